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
    private const double LeastUsualSteps = 6;

    // Keeps the running mean of a flat line out of the subnormal numbers, which are slow.
    private const double TinyStep = 1e-100;

    private readonly int _halfWidth = (int)(HalfWidthS * rateHz);
    private readonly double _newShare = 2 / rateHz;
    private double _usualStep;

    /// <summary>The number of newest samples that may yet be changed.</summary>
    public int Lag => 3 * _halfWidth;

    public Recent<Spike> Spikes { get; } = new(128);

    /// <summary>Call for each run of samples, in order, once it is in <paramref name="signal"/>.</summary>
    public void Clean(History signal, long first, int count)
    {
        long firstTip = first - 2 * _halfWidth;
        double usualStep = _usualStep;
        double keptShare = 1 - _newShare;
        for (long index = firstTip; index < firstTip + count; index++)
        {
            double step = Math.Abs(signal[index] - signal[index - 1]);
            if (step > 2 * usualStep)
                RemoveIfSpike(signal, index, usualStep);
            usualStep = keptShare * usualStep + (_newShare * step + TinyStep);
        }

        _usualStep = usualStep;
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

    private void RemoveIfSpike(History signal, long index, double usualStep)
    {
        double tip = signal[index];
        double before = signal[index - _halfWidth];
        double after = signal[index + _halfWidth];
        double drop = Math.Max(tip - Math.Max(before, after), Math.Min(before, after) - tip);
        if (drop <= LeastUsualSteps * usualStep)
            return;

        double height = Math.Max(Math.Abs(tip - signal[index - 2 * _halfWidth]), Math.Abs(tip - signal[index - Lag]));
        if (drop < LeastDropShare * height)
            return;

        // The cut is longer after the tip, where the amplifier swings back.
        double slope = (signal[index + 2 * _halfWidth] - before) / Lag;
        for (int i = 1; i < Lag; i++)
            signal[index - _halfWidth + i] = before + slope * i;
        Spikes.Add(new Spike(index, height));
    }
}
