namespace EdgeIdh.Monitoring.Safety;

/// <summary>
/// Picks the beats out of an <c>sbp</c> channel: lone values, or values that are held until the next.
/// </summary>
internal sealed class SystolicChannel(double rateHz)
{
    private const double FastestBeatHz = 4;

    private long _count;
    private double _last = double.NaN;

    public void Push(ReadOnlySpan<double> samples, List<BeatPressure> values)
    {
        foreach (double sample in samples)
        {
            if (!double.IsNaN(sample) && (sample != _last || rateHz <= FastestBeatHz))
                values.Add(new BeatPressure(_count / rateHz, sample));
            _last = sample;
            _count++;
        }
    }
}
