using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EdgeIdh.Signals.Filters;

/// <summary>The latest values of a stream, addressed by their position in the whole stream.</summary>
public sealed class History
{
    // Each value is stored twice, a lap apart, so that any window is one contiguous span.
    private readonly double[] _values;
    private readonly int _mask;

    public History(int capacity)
    {
        int lap = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(capacity, 1));
        _values = new double[2 * lap];
        _mask = lap - 1;
    }

    public int Capacity => _mask + 1;

    public double this[long index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _values[(int)index & _mask];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            int place = (int)index & _mask;
            _values[place + _mask + 1] = value;
            _values[place] = value;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<double> Window(long first, int length) => _values.AsSpan((int)(first & _mask), length);

    /// <summary>Sets the values from an index on. They must fit in the capacity.</summary>
    public void Write(long first, ReadOnlySpan<double> values)
    {
        int start = (int)first & _mask;
        int lap = _mask + 1;
        int untilLap = Math.Min(values.Length, lap - start);
        values.CopyTo(_values.AsSpan(start));
        values[..untilLap].CopyTo(_values.AsSpan(start + lap));
        if (untilLap < values.Length)
            values[untilLap..].CopyTo(_values);
    }

    public void Fill(double value) => Array.Fill(_values, value);

    /// <summary>The value between samples, on the Catmull-Rom cubic through the four nearest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Interpolate(double index)
    {
        double floor = Math.Floor(index);
        double t = index - floor;
        ReadOnlySpan<double> y = Window(double.ConvertToIntegerNative<long>(floor) - 1, 4);
        double linear = y[2] - y[0];
        double square = 2 * y[0] - 5 * y[1] + 4 * y[2] - y[3];
        double cube = 3 * (y[1] - y[2]) + y[3] - y[0];
        return y[1] + 0.5 * t * (linear + t * (square + t * cube));
    }

    /// <summary>
    /// How much that cubic rises over some whole number of samples, up to each of a run of indices that are one apart.
    /// They share their fraction, and so their four weights.
    /// </summary>
    [SkipLocalsInit]
    public void Rises(double first, int over, Span<double> rises)
    {
        double floor = Math.Floor(first);
        double t = first - floor;
        double w0 = t * (t * (1 - 0.5 * t) - 0.5);
        double w1 = 1 + t * t * (1.5 * t - 2.5);
        double w2 = t * (0.5 + t * (2 - 1.5 * t));
        double w3 = 0.5 * t * t * (t - 1);
        Span<double> steps = stackalloc double[rises.Length + 3];
        Steps((long)floor - 1, over, steps);
        ref double step = ref steps[0];
        int i = 0;
        for (; i + 4 <= rises.Length; i += 4)
        {
            Vector256<double> early = w0 * Vector256.LoadUnsafe(ref step) + w1 * Vector256.LoadUnsafe(ref step, 1);
            Vector256<double> late = w2 * Vector256.LoadUnsafe(ref step, 2) + w3 * Vector256.LoadUnsafe(ref step, 3);
            (early + late).CopyTo(rises[i..]);
            step = ref Unsafe.Add(ref step, 4);
        }

        for (; i < rises.Length; i++)
            rises[i] = w0 * steps[i] + w1 * steps[i + 1] + (w2 * steps[i + 2] + w3 * steps[i + 3]);
    }

    /// <summary>By how much each of a run of values is above the one some samples before it.</summary>
    internal void Steps(long first, int over, Span<double> steps)
    {
        ReadOnlySpan<double> now = Window(first, steps.Length);
        ReadOnlySpan<double> before = Window(first - over, steps.Length);
        Span<Vector256<double>> fours = MemoryMarshal.Cast<double, Vector256<double>>(steps);
        ReadOnlySpan<Vector256<double>> nows = Statistics.Fours(now);
        ReadOnlySpan<Vector256<double>> befores = Statistics.Fours(before);
        for (int i = 0; i < fours.Length; i++)
            fours[i] = nows[i] - befores[i];
        for (int i = steps.Length & ~3; i < steps.Length; i++)
            steps[i] = now[i] - before[i];
    }
}
