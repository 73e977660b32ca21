using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Monitoring.Safety.Gauges;

/// <summary>
/// Reads an arterial wave: the level of its peaks at any pulse rate, or the level that it has sunk to.
/// </summary>
internal sealed class WaveGauge : IPressureGauge
{
    private const double PulseLostAfterS = 8;
    private const double DisturbedAfterS = 0.5;
    private const double OffScaleAfterS = 5;

    private readonly Decimator _decimator;
    private readonly PulseFinder _finder = new();
    private readonly Plausibility _plausibility = new();
    private readonly RecentSystolics _recent = new(weakShare: 0.75, neighbourWithinS: PulseLostAfterS, fewest: 3);
    private readonly CollapseDetector _collapse = new();
    private readonly DampingCheck _damping;
    private long _steps;
    private double _lastPulseS = double.NegativeInfinity;
    private double _lastDoubtedPulseS = double.NegativeInfinity;
    private double _lastLevelS = double.NegativeInfinity;
    private double _lastUndisturbedS;
    private double _lastOnScaleS;

    public WaveGauge(double rateHz)
    {
        _decimator = new Decimator(rateHz, wantedRateHz: 50);
        _damping = new DampingCheck(_decimator.RateHz);
    }

    public PressureLevel? Level { get; private set; }

    public bool IsImplausible { get; private set; }

    public void Push(ReadOnlySpan<double> samples)
    {
        while (!samples.IsEmpty)
        {
            foreach (double mmHg in _decimator.Take(ref samples))
                Step(_steps++ / _decimator.RateHz, mmHg);
        }
    }

    public void Tick(double timeS)
    {
        if (timeS - _lastPulseS > PulseLostAfterS)
            _recent.Clear();

        double mmHg = _recent.LevelMmHg(timeS);
        bool isSettling = _plausibility.IsSettling(timeS);
        PressureLevel? collapse = isSettling ? null : _collapse.LevelAt(timeS);
        Level = collapse;
        if (!double.IsNaN(mmHg))
        {
            // Old pulses must not hide a collapse, but one that still has pulses is told by those.
            _lastLevelS = _lastPulseS;
            PressureKind kind = _damping.IsDamped ? PressureKind.DampedBeats : PressureKind.Beats;
            if (collapse is null || (_lastPulseS > collapse.Value.TimeS && mmHg < CollapseDetector.CollapsedMmHg))
                Level = new PressureLevel(mmHg, _lastPulseS, kind);
        }

        bool doubtsPulses = _lastDoubtedPulseS > _lastPulseS && timeS - _lastDoubtedPulseS <= PulseLostAfterS;
        IsImplausible = Level is null && (doubtsPulses || timeS - _lastOnScaleS >= OffScaleAfterS);
    }

    private void Step(double timeS, double mmHg)
    {
        bool isOffScale = mmHg < _plausibility.LowestMmHg || mmHg > Plausibility.HighestMmHg;
        if (!isOffScale)
            _lastOnScaleS = timeS;

        if (mmHg is not (< CollapseDetector.ZeroedMmHg or >= Plausibility.FlushMmHg))
        {
            _lastUndisturbedS = timeS;
        }
        else if (timeS - _lastUndisturbedS >= DisturbedAfterS)
        {
            _plausibility.NoteDisturbance();
            _recent.Clear();
        }

        _collapse.Step(timeS, mmHg, _lastLevelS);
        _damping.Step(mmHg);
        if (_finder.Step(timeS, mmHg) is { } pulse)
            Take(pulse);
    }

    private void Take(Pulse pulse)
    {
        if (!_plausibility.Believes(pulse.TimeS, pulse.PeakMmHg))
        {
            _lastDoubtedPulseS = pulse.TimeS;
            return;
        }

        _lastPulseS = pulse.TimeS;
        _recent.Add(pulse.TimeS, pulse.PeakMmHg, pulse.HeightMmHg);
    }
}
