using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Safety;

/// <summary>
/// A session's only clock: its count of samples. Signals meet one another only at fixed ticks, so the same inputs give
/// the same outputs to the bit however they are cut into blocks.
/// </summary>
internal sealed class SessionClock(SignalLayout layout)
{
    public const double TickS = 0.25;

    private readonly double[] _missing = [.. Enumerable.Repeat(double.NaN, (int)layout.SamplesBefore(TickS) + 1)];
    private long _nextTickSample = layout.SamplesBefore(TickS);

    public long Samples { get; private set; }

    public long Ticks { get; private set; }

    public double TimeS => Samples / layout.RateHz;

    /// <summary>The time of the latest tick.</summary>
    public double TickTimeS => Ticks * TickS;

    /// <summary>Takes from the front of a block as much as comes before the next tick, and counts it.</summary>
    public SampleBlock TakeUntilTick(ref SampleBlock block)
    {
        int length = (int)Math.Min(block.Length, _nextTickSample - Samples);
        SampleBlock part = block.Slice(0, length);
        block = block.Slice(length, block.Length - length);
        Samples += length;
        return part;
    }

    /// <summary>One channel of such a part. A gap reads as missing samples.</summary>
    public ReadOnlySpan<double> SamplesOf(SampleBlock part, int channel) =>
        part.IsGap ? _missing.AsSpan(0, part.Length) : part[channel];

    /// <summary>Counts a tick if one is due. A slow signal has many for each sample.</summary>
    public bool TryTick()
    {
        if (Samples < _nextTickSample)
            return false;

        Ticks++;
        _nextTickSample = layout.SamplesBefore((Ticks + 1) * TickS);
        return true;
    }
}
