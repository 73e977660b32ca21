namespace EdgeIdh.Methods.Ring;

/// <summary>
/// The ring's default sign: the pulse's late waves have faded against this patient's own start. It is the paper's
/// finding, measured with no fit and no classifier. It starts afresh when the ring has been refitted.
/// </summary>
internal sealed class RingSign
{
    // All of these are our choices. docs/methods.md says how they were made.
    private const double LossWorthAReading = 1 / 3.0;
    private const double LeastLateWaves = 0.2;
    private const double StartS = 180;
    private const double MemoryS = 60;
    private const int LeastRecentPulses = 15;

    // A hand that is moved or a cuff breaks the run of pulses. No cuff stays up as long as a ring that is off.
    private const double BreakS = 4;
    private const double RingOffS = 150;
    private const int PulsesToJudgeBreak = 20;
    private const double RefitHeightRatio = 1.35;

    private readonly MeanPulse _start = new();
    private readonly MeanPulse _recent = new();
    private readonly MeanPulse _sinceBreak = new();
    private double _startSeenS;
    private double _latestS;
    private double? _heightBeforeBreak;

    public void Add(in RingCycle cycle)
    {
        double gapS = cycle.TimeS - cycle.LengthS - _latestS;
        _recent.Fade(Math.Exp((_latestS - cycle.TimeS) / MemoryS));
        _latestS = cycle.TimeS;
        if (gapS > RingOffS)
            StartAfresh();
        else if (gapS > BreakS && _recent.Count > 0)
            NoteBreak();

        if (cycle.IsPremature || !(cycle.Height > 0))
            return;

        _recent.Add(cycle);
        if (_startSeenS < StartS)
        {
            _start.Add(cycle);
            _startSeenS += cycle.LengthS;
        }

        if (_heightBeforeBreak is { } heightBefore)
            JudgeBreak(cycle, heightBefore);
    }

    /// <summary>
    /// Null until the start is known, without recent clean pulses, or if they had no late waves to lose.
    /// </summary>
    public Sign? At(double timeS)
    {
        double recentPulses = _recent.Count * Math.Exp((_latestS - timeS) / MemoryS);
        if (_startSeenS < StartS || recentPulses < LeastRecentPulses)
            return null;

        (double now, double atStart) = _recent.LateWavesBeside(_start);
        if (!(atStart >= LeastLateWaves && double.IsFinite(now + atStart)))
            return null;

        double share = now / atStart;
        string side = share < 1 ? "down to" : "at";
        return new Sign((1 - share) / LossWorthAReading, $"pulse reflections {side} {100 * share:0}% of the start");
    }

    private void NoteBreak()
    {
        _heightBeforeBreak ??= _recent.Height;
        _sinceBreak.Fade(0);
    }

    /// <summary>
    /// Vessels take minutes to change the pulse's size this much, so across a break it is the ring's doing.
    /// </summary>
    private void JudgeBreak(in RingCycle cycle, double heightBefore)
    {
        _sinceBreak.Add(cycle);
        if (_sinceBreak.Count < PulsesToJudgeBreak)
            return;

        _heightBeforeBreak = null;
        if (_sinceBreak.Height / heightBefore is > RefitHeightRatio or < 1 / RefitHeightRatio)
            StartAfresh();
    }

    private void StartAfresh()
    {
        _start.Fade(0);
        _recent.Fade(0);
        _startSeenS = 0;
        _heightBeforeBreak = null;
    }
}
