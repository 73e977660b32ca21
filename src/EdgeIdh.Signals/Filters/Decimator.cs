using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EdgeIdh.Signals.Filters;

/// <summary>
/// Lowers a rate by a whole factor, to no less than a wanted rate, by averaging each group of samples. The average's
/// nulls fall on the frequencies that would alias to 0 Hz, which is what slow signals need.
/// </summary>
public sealed class Decimator
{
    public const int MostAtOnce = 64;

    private readonly int _factor;
    private readonly double[] _means = new double[MostAtOnce];
    private int _taken;
    private int _present;
    private double _sum;

    public Decimator(double inputRateHz, double wantedRateHz)
    {
        _factor = Math.Max(1, (int)(inputRateHz / wantedRateHz + 1e-3));
        RateHz = inputRateHz / _factor;
        FirstTimeS = (_factor - 1) / (2 * inputRateHz);
    }

    public double RateHz { get; }

    /// <summary>The time of the first output: the middle of the first group.</summary>
    public double FirstTimeS { get; }

    /// <summary>
    /// Consumes samples until they run out, or have given some number of means. A group with no sample gives NaN.
    /// </summary>
    /// <returns>The means, in a buffer that is the caller's until the next call.</returns>
    public Span<double> Take(scoped ref ReadOnlySpan<double> samples, int most = MostAtOnce)
    {
        Span<double> means = _means.AsSpan(0, most);
        ReadOnlySpan<double> rest = samples;
        int count = 0;
        while (count < means.Length && !rest.IsEmpty)
        {
            int whole = _taken == 0 ? TakeWhole(rest, means[count..]) : 0;
            if (whole > 0)
            {
                rest = rest[(whole * _factor)..];
                count += whole;
                continue;
            }

            int part = Math.Min(rest.Length, _factor - _taken);
            Accumulate(rest[..part]);
            rest = rest[part..];
            if (_taken == _factor)
            {
                means[count] = CloseGroup();
                count++;
            }
        }

        samples = rest;
        return means[..count];
    }

    private void Accumulate(ReadOnlySpan<double> samples)
    {
        // Locals, since the compiler would store each field at every sample.
        double sum = _sum;
        int present = _present;
        foreach (double sample in samples)
        {
            if (!double.IsFinite(sample))
                continue;

            sum += sample;
            present++;
        }

        _sum = sum;
        _present = present;
        _taken += samples.Length;
    }

    private double CloseGroup()
    {
        double mean = _sum / _present;
        _sum = 0;
        _present = 0;
        _taken = 0;
        return mean;
    }

    /// <summary>
    /// The usual case: groups that are all here, with no sample missing. It takes four at once, and adds in the same
    /// order as <see cref="Accumulate"/>.
    /// </summary>
    private int TakeWhole(ReadOnlySpan<double> samples, Span<double> means)
    {
        int factor = _factor;
        int groups = Math.Min(samples.Length / factor, means.Length) & ~3;
        var divisor = Vector256.Create((double)factor);
        for (int group = 0; group < groups; group += 4)
        {
            ref double sample = ref MemoryMarshal.GetReference(samples.Slice(group * factor, 4 * factor));
            Vector256<double> sums = default;
            for (int i = 0; i < factor; i++)
            {
                sums += Vector256.Create(
                    sample,
                    Unsafe.Add(ref sample, factor),
                    Unsafe.Add(ref sample, 2 * factor),
                    Unsafe.Add(ref sample, 3 * factor));
                sample = ref Unsafe.Add(ref sample, 1);
            }

            if (!Vector256.AllWhereAllBitsSet(Vector256.IsFinite(sums)))
                return group;
            (sums / divisor).CopyTo(means[group..]);
        }

        return groups;
    }
}
