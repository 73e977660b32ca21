using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Monitoring.Safety;

/// <summary>
/// Sees an arterial wave that has sunk and stays low, whether or not it has beats. A zeroed line is lower still, a
/// flushed one is high, and a missing one is neither.
/// </summary>
internal sealed class CollapseDetector(double rateHz)
{
    private const double ZeroedMmHg = 10;
    private const double CollapsedMmHg = 60;
    private const double CollapsedForS = 8;
    private const double PulseWithinS = 60;

    private readonly Decimator _decimator = new(rateHz, wantedRateHz: 10);
    private long _lowInARow;
    private double _levelMmHg;
    private bool _followedPulse;

    public void Push(ReadOnlySpan<double> samples)
    {
        while (!samples.IsEmpty)
        {
            foreach (double mmHg in _decimator.Take(ref samples))
            {
                _lowInARow = mmHg is >= ZeroedMmHg and < CollapsedMmHg ? _lowInARow + 1 : 0;
                _levelMmHg = mmHg;
            }
        }
    }

    /// <summary>
    /// The pressure that it has sunk to, or NaN. A line that never had a pulse is a fault, not a collapse.
    /// </summary>
    public double LevelMmHg(double sinceBeatS)
    {
        bool hasSunk = _lowInARow >= CollapsedForS * _decimator.RateHz;
        _followedPulse = hasSunk && (_followedPulse || sinceBeatS <= PulseWithinS);
        return _followedPulse ? _levelMmHg : double.NaN;
    }
}
