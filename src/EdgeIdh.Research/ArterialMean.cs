using EdgeIdh.Signals;

namespace EdgeIdh.Research;

/// <summary>Averages an arterial wave for the report, so that a collapse is drawn though it leaves no beats.</summary>
/// <param name="emit">Takes each time in seconds, and the mean in mmHg.</param>
internal sealed class ArterialMean(SignalLayout layout, Action<double, double> emit)
{
    private const double WindowS = 3;

    // Under this a line is open to the air, and over it the line is being flushed.
    private const double LowestMmHg = 10;
    private const double HighestMmHg = 250;

    private readonly int _channel = layout.IndexOf(Role.Abp);
    private readonly long _windowSamples = (long)Math.Ceiling(WindowS * layout.RateHz);
    private long _samples;
    private long _samplesInWindow;
    private double _sumMmHg;

    public void Push(SampleBlock block)
    {
        if (_channel < 0 || block.Length == 0)
            return;

        if (block.IsGap)
        {
            _samples += block.Length;
            StartWindow();
            return;
        }

        foreach (double mmHg in block[_channel])
        {
            _samples++;
            _samplesInWindow++;
            _sumMmHg += mmHg;
            if (_samplesInWindow == _windowSamples)
                EndWindow();
        }
    }

    /// <summary>A missing sample makes its window's mean unknown.</summary>
    private void EndWindow()
    {
        double meanMmHg = _sumMmHg / _windowSamples;
        if (meanMmHg is >= LowestMmHg and <= HighestMmHg)
            emit((_samples - _windowSamples / 2.0) / layout.RateHz, meanMmHg);
        StartWindow();
    }

    private void StartWindow()
    {
        _samplesInWindow = 0;
        _sumMmHg = 0;
    }
}
