namespace EdgeIdh.Hardware.Converters;

/// <summary>How evenly a converter without a clock has been read.</summary>
/// <param name="JitterMs">The standard deviation of the time between reads.</param>
internal sealed record ReadTiming(double ReadsHz, double JitterMs, double LongestMs);

internal sealed class ReadTimer
{
    private long _count;
    private double _sumMs, _sumMs2, _longestMs;

    public ReadTiming? Timing
    {
        get
        {
            if (_count < 2)
                return null;

            double meanMs = _sumMs / _count;
            double varianceMs2 = Math.Max(0, _sumMs2 / _count - meanMs * meanMs);
            return new ReadTiming(1000 / meanMs, Math.Sqrt(varianceMs2), _longestMs);
        }
    }

    public void Add(double intervalMs)
    {
        _count++;
        _sumMs += intervalMs;
        _sumMs2 += intervalMs * intervalMs;
        _longestMs = Math.Max(_longestMs, intervalMs);
    }
}
