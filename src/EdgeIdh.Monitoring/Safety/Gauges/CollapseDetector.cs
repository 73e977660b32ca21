namespace EdgeIdh.Monitoring.Safety.Gauges;

/// <summary>
/// Sees an arterial wave that has sunk and stays low, whether or not it has beats. A zeroed line is lower still, a
/// flushed one is high, and a missing one is neither.
/// </summary>
internal sealed class CollapseDetector
{
    public const double ZeroedMmHg = 10;
    public const double CollapsedMmHg = 60;

    private const double CollapsedForS = 8;
    private const double PulseWithinS = 60;

    // NaN while it has not sunk.
    private double _sunkAtS = double.NaN;
    private double _levelMmHg;
    private bool _followedPulse;

    /// <param name="lastPulseS">
    /// When the wave last gave a level. A line that never had a pulse is a fault, not a collapse.
    /// </param>
    public void Step(double timeS, double mmHg, double lastPulseS)
    {
        _levelMmHg = mmHg;
        if (mmHg is not (>= ZeroedMmHg and < CollapsedMmHg))
        {
            _sunkAtS = double.NaN;
        }
        else if (double.IsNaN(_sunkAtS))
        {
            _sunkAtS = timeS;
            _followedPulse = timeS - lastPulseS <= PulseWithinS;
        }
    }

    public PressureLevel? LevelAt(double timeS) => _followedPulse && timeS - _sunkAtS >= CollapsedForS
        ? new PressureLevel(_levelMmHg, _sunkAtS, PressureKind.Pulseless)
        : null;
}
