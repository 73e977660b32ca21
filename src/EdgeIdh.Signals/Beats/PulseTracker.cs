namespace EdgeIdh.Signals.Beats;

/// <summary>One signal's beats, and the heart rate that they show while they can be trusted.</summary>
public sealed class PulseTracker(Role role, double rateHz)
{
    private const double LatelyS = 4.5;

    // 15 a minute.
    private const double SlowestIntervalS = 4;

    private readonly BeatDetector _detector = new(role, rateHz);
    private readonly Recent<Beat> _recent = new(64);
    private readonly List<Beat> _fresh = [];
    private double _cleanUntilS = double.NegativeInfinity;

    public Role Role => role;

    /// <summary>Null at once when the beats vanish or their count is in doubt: never the last value.</summary>
    public double? RateBpmAt(double timeS) => _detector.Meter.RateBpmAt(timeS);

    /// <summary>Whether the sensor is giving clean beats. Their rate may still be unknown.</summary>
    public bool IsCleanAt(double timeS) => timeS <= _cleanUntilS || (role == Role.Ecg && RateBpmAt(timeS) is not null);

    /// <summary>Whether a pacemaker's spikes are in an ECG, and whether beats follow them.</summary>
    public Pacing PacingAt(double timeS) => PacingCheck.At(timeS, _detector.Trace, _recent);

    internal bool IsSteadyAt(double timeS) => _detector.Meter.IsSteadyAt(timeS);

    public void Push(ReadOnlySpan<double> samples) => _detector.Push(samples, _fresh);

    public void Finish() => _detector.Finish(_fresh);

    /// <summary>Hands over each beat found since the last call.</summary>
    public void Drain(Action<Role, Beat> take)
    {
        _detector.Preview();
        foreach (Beat beat in _fresh)
        {
            _recent.Add(beat);
            if (beat.IsGood && IsMostlyGoodLately())
                ExtendCleanTime();
            take(role, beat);
        }

        _fresh.Clear();
    }

    private bool IsMostlyGoodLately()
    {
        int goodLessPoor = 0;
        for (int i = 0; i < _recent.Count && _recent[0].TimeS - _recent[i].TimeS < LatelyS; i++)
            goodLessPoor += _recent[i].IsGood ? 1 : -1;
        return goodLessPoor >= 0;
    }

    /// <summary>Given two intervals between good beats, the signal is clean until two more beats are overdue.</summary>
    private void ExtendCleanTime()
    {
        int count = 0;
        double totalS = 0;
        for (int i = 1; i < _recent.Count && _recent[0].TimeS - _recent[i].TimeS < RateMeter.WindowS; i++)
        {
            double intervalS = _recent[i - 1].RiseS - _recent[i].RiseS;
            if (!_recent[i].IsGood || !_recent[i - 1].IsGood || intervalS > SlowestIntervalS)
                continue;

            count++;
            totalS += intervalS;
        }

        if (count >= 2)
            _cleanUntilS = _recent[0].TimeS + BeatDetector.DelayS + Math.Max(2, 2 * totalS / count);
    }
}
