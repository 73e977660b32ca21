namespace EdgeIdh.Signals.Beats;

/// <summary>One signal's beats, and the heart rate that they show while they can be trusted.</summary>
public sealed class PulseTracker(Role role, double rateHz)
{
    private const double WindowS = 12;
    private const double LatelyS = 4.5;

    private readonly BeatDetector _detector = new(role, rateHz);
    private readonly Recent<Beat> _recent = new(64);
    private readonly List<Beat> _fresh = [];
    private double _rateBpm;
    private double _goodUntilS = double.NegativeInfinity;

    public Role Role => role;

    /// <summary>Null at once when the pulse vanishes or is mostly noise: never the last value.</summary>
    public double? RateBpmAt(double timeS) => timeS <= _goodUntilS ? _rateBpm : null;

    public void Push(ReadOnlySpan<double> samples) => _detector.Push(samples, _fresh);

    public void Finish() => _detector.Finish(_fresh);

    /// <summary>Hands over each beat found since the last call.</summary>
    public void Drain(Action<Role, Beat> take)
    {
        foreach (Beat beat in _fresh)
        {
            _recent.Add(beat);
            if (beat.IsGood)
                Measure(beat);
            take(role, beat);
        }

        _fresh.Clear();
    }

    private void Measure(Beat newest)
    {
        Span<double> intervalsS = stackalloc double[_recent.Count];
        int count = 0;
        int lately = 0;
        int goodLately = 0;
        for (int i = 0; i < _recent.Count && newest.TimeS - _recent[i].TimeS < WindowS; i++)
        {
            if (newest.TimeS - _recent[i].TimeS < LatelyS)
            {
                lately = lately + 1;
                goodLately = goodLately + (_recent[i].IsGood ? 1 : 0);
            }

            if (i > 0 && _recent[i].IsGood && _recent[i - 1].IsGood && _recent[i - 1].RiseS - _recent[i].RiseS is > 0 and <= Beat.LongestIntervalS and var intervalS)
                intervalsS[count++] = intervalS;
        }

        if (count < 2 || 2 * goodLately < lately)
            return;

        // The mean is the true rate of an irregular rhythm; only an interval that spans a missed beat is left out.
        double medianS = Statistics.MedianInPlace(intervalsS[..count]);
        while (intervalsS[count - 1] > 1.8 * medianS)
            count--;
        double meanS = Statistics.Mean(intervalsS[..count]);
        _rateBpm = 60 / meanS;
        _goodUntilS = newest.TimeS + BeatDetector.DelayS + Math.Max(2, 2 * meanS);
    }
}
