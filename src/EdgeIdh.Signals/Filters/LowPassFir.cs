using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EdgeIdh.Signals.Filters;

/// <summary>A symmetric low-pass filter (a Hann-windowed sinc). Unlike a recursive one, it moves no peak.</summary>
public sealed class LowPassFir
{
    private readonly double[] _taps;

    /// <param name="cutoffHz">Where the gain is one half.</param>
    /// <param name="lobes">Its reach on each side, in periods of the cutoff. More make the cut sharper.</param>
    public LowPassFir(double rateHz, double cutoffHz, double lobes = 1)
        : this(WindowedSinc(Math.Min(cutoffHz / rateHz, 0.45), lobes))
    {
    }

    private LowPassFir(double[] weights)
    {
        double sum = weights.Sum();
        _taps = [.. weights.Select(weight => weight / sum)];
        Reach = weights.Length / 2;
    }

    /// <summary>How many samples the filter needs on each side.</summary>
    public int Reach { get; }

    /// <summary>The plain mean of a sample and its neighbours.</summary>
    public static LowPassFir Mean(int reach) => new([.. Enumerable.Repeat(1.0, 2 * reach + 1)]);

    public double At(History input, long index)
    {
        double output = 0;
        Apply(input, index, new Span<double>(ref output));
        return output;
    }

    /// <summary>
    /// Gives the outputs from an index on. Each has a lane to itself, so its bits do not depend on how many are wanted.
    /// </summary>
    [SkipLocalsInit]
    public void Apply(History input, long first, Span<double> outputs)
    {
        int lanes = Vector<double>.Count;
        int atOnce = 8 * lanes;
        Span<Vector<double>> spare = stackalloc Vector<double>[8];
        for (int done = 0; done < outputs.Length; done += atOnce)
        {
            // Eight sums at once, since each addition waits for the one before.
            ReadOnlySpan<double> window = input.Window(first + done - Reach, _taps.Length + atOnce);
            ref double sample = ref MemoryMarshal.GetReference(window);
            Vector<double> a = default;
            Vector<double> b = default;
            Vector<double> c = default;
            Vector<double> d = default;
            Vector<double> e = default;
            Vector<double> f = default;
            Vector<double> g = default;
            Vector<double> h = default;
            foreach (double weight in _taps)
            {
                var tap = new Vector<double>(weight);
                a = Add(a, tap, ref sample, 0);
                b = Add(b, tap, ref sample, 1);
                c = Add(c, tap, ref sample, 2);
                d = Add(d, tap, ref sample, 3);
                e = Add(e, tap, ref sample, 4);
                f = Add(f, tap, ref sample, 5);
                g = Add(g, tap, ref sample, 6);
                h = Add(h, tap, ref sample, 7);
                sample = ref Unsafe.Add(ref sample, 1);
            }

            bool fits = outputs.Length - done >= atOnce;
            Span<Vector<double>> sums = fits ? MemoryMarshal.Cast<double, Vector<double>>(outputs[done..]) : spare;
            sums[7] = h;
            sums[6] = g;
            sums[5] = f;
            sums[4] = e;
            sums[3] = d;
            sums[2] = c;
            sums[1] = b;
            sums[0] = a;
            if (!fits)
                MemoryMarshal.Cast<Vector<double>, double>(spare)[..(outputs.Length - done)].CopyTo(outputs[done..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Add(Vector<double> sum, Vector<double> tap, ref double samples, int vector) =>
        Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref samples, (nuint)(vector * Vector<double>.Count)), tap, sum);

    private static double[] WindowedSinc(double cycles, double lobes)
    {
        int reach = (int)Math.Ceiling(lobes / cycles);
        return [.. Enumerable.Range(-reach, 2 * reach + 1).Select(i => Sinc(i) * Hann(i))];

        double Sinc(int i) => i == 0 ? 1 : Math.Sin(Math.Tau * cycles * i) / (Math.Tau * cycles * i);
        double Hann(int i) => 1 + Math.Cos(Math.PI * i / (reach + 1));
    }
}
