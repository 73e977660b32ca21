using System.Numerics;
using System.Runtime.Intrinsics;

namespace EdgeIdh.Signals.Filters;

/// <summary>A pacemaker's spike in an ECG.</summary>
internal readonly record struct Spike(long Index, double Height);

/// <summary>
/// Cuts a pacemaker's spikes out of an ECG, so that only the heart's answer to them can be a beat. A spike is over
/// within 10 ms on each side of its tip, where the sharpest QRS complex still has half its height.
/// </summary>
internal sealed class SpikeRemover(double rateHz)
{
    /// <summary>Under this rate a QRS complex may be one sample wide too.</summary>
    public const double LowestRateHz = 100;

    private const double HalfWidthS = 0.0105;
    private const double LeastDropShare = 0.8;
    private const double LeastUnevennesses = 3;
    private const double LeastUsualSteps = 5;

    private readonly int _halfWidth = (int)(HalfWidthS * rateHz);
    private readonly double[] _steps = new double[(int)(0.2 * rateHz)];

    /// <summary>The number of newest samples that may yet be changed.</summary>
    public int Lag => 3 * _halfWidth;

    public Recent<Spike> Spikes { get; } = new(128);

    /// <summary>Call for each run of samples, in order, once it is in <paramref name="signal"/>.</summary>
    public void Clean(History signal, long first, int count)
    {
        long index = first - 2 * _halfWidth;
        long end = index + count;
        while (index < end)
        {
            uint tips = NarrowTips(signal.Window(index - Lag, Lag + _halfWidth + 4));
            if (tips == 0)
            {
                index += 4;
                continue;
            }

            // A removal changes the samples after it, so the search goes on from the very next one.
            index += BitOperations.TrailingZeroCount(tips);
            if (index < end)
                RemoveIfAboveNoise(signal, index);
            index++;
        }
    }

    /// <summary>The height of the tallest spike from one index to another, or 0.</summary>
    public double TallestBetween(long first, long last)
    {
        double tallest = 0;
        for (int age = 0; age < Spikes.Count && Spikes[age].Index >= first; age++)
        {
            if (Spikes[age].Index <= last)
                tallest = Math.Max(tallest, Spikes[age].Height);
        }

        return tallest;
    }

    /// <summary>A bit for each of four samples, set where it is the tip of a narrow wave on a level line.</summary>
    private uint NarrowTips(ReadOnlySpan<double> around)
    {
        var earliest = Vector256.Create(around);
        var earlier = Vector256.Create(around[_halfWidth..]);
        var before = Vector256.Create(around[(2 * _halfWidth)..]);
        var tip = Vector256.Create(around[Lag..]);
        var after = Vector256.Create(around[(Lag + _halfWidth)..]);
        Vector256<double> above = tip - Vector256.MaxNative(before, after);
        Vector256<double> below = Vector256.MinNative(before, after) - tip;
        var drop = Vector256.MaxNative(above, below);
        var height = Vector256.MaxNative(Vector256.Abs(tip - earlier), Vector256.Abs(tip - earliest));
        Vector256<double> unevenness = Vector256.Abs(before - earlier) + Vector256.Abs(earlier - earliest);
        var least = Vector256.MaxNative(LeastDropShare * height, LeastUnevennesses * unevenness);
        return Vector256.GreaterThan(drop, least).ExtractMostSignificantBits();
    }

    private void RemoveIfAboveNoise(History signal, long index)
    {
        double before = signal[index - _halfWidth];
        double height = Math.Abs(signal[index] - before);
        signal.Steps(index - _halfWidth - _steps.Length, over: 1, _steps);
        if (height * height <= LeastUsualSteps * LeastUsualSteps * Statistics.Variance(_steps))
            return;

        // The cut is longer after the tip, where the amplifier swings back.
        double slope = (signal[index + 2 * _halfWidth] - before) / Lag;
        for (int i = 1; i < Lag; i++)
            signal[index - _halfWidth + i] = before + slope * i;
        Spikes.Add(new Spike(index, height));
    }
}
