using EdgeIdh.Monitoring.Safety.Gauges;

namespace EdgeIdh.Monitoring.Safety;

/// <summary>
/// Whether one channel has shown a pressure under the limit that nothing has answered since. Losing the signal is no
/// answer. A recovery is, and so is a good cuff reading that is newer than the channel's last word.
/// </summary>
internal sealed class LowSignal(IPressureGauge gauge, ReadingLog readings, PressureLimit limit)
{
    private const double RecoveredByMmHg = 3;
    private const double WorseByMmHg = 10;

    // A channel that has measured more lately than this is still measuring, and a cuff reading does not outrank it.
    private const double StillMeasuringS = 10;

    // The level that the alarm names; null while it is not low.
    private PressureLevel? _named;
    private PressureLevel _last;
    private double _answeredUntilS = double.NegativeInfinity;
    private double _limitMmHg = limit.MmHg;
    private bool _isLost;

    public enum Change
    {
        None,

        /// <summary>Only the reason is new.</summary>
        Restated,

        /// <summary>It has gone under the limit, or fallen well below what the alarm named.</summary>
        Fell,
        Ended,
    }

    public bool IsLow => _named is not null;

    /// <summary>The level that <see cref="Reason"/> names.</summary>
    public double MmHg => _named?.MmHg ?? double.NaN;

    /// <summary>Why it is no longer low, once it has <see cref="Change.Ended"/>.</summary>
    public string Recovery { get; private set; } = "";

    /// <summary>Null while it is not low.</summary>
    public string? Reason => _named is { } named
        ? $"{Describe(named)}{(_isLost ? " Its signal has since been lost, so take a cuff reading." : "")}"
        : null;

    /// <summary>Call at each tick, and after any change to the readings or the limit.</summary>
    public Change Review(double timeS)
    {
        bool hasNewLimit = limit.MmHg != _limitMmHg;
        bool wasLost = _isLost;
        _limitMmHg = limit.MmHg;
        _isLost = !(gauge.Level?.TimeS > _answeredUntilS);
        if (!_isLost)
            _last = gauge.Level!.Value;

        if (_named is not { } named)
            return !_isLost && _last.MmHg < _limitMmHg ? Name(Change.Fell) : Change.None;
        if (_last.MmHg >= _limitMmHg + RecoveredByMmHg && !hasNewLimit)
            return End($"{Subject(_last)} is back to {_last.MmHg:0} mmHg.");
        if (_last.MmHg >= _limitMmHg && hasNewLimit)
            return End($"{Subject(_last)} {_last.MmHg:0} is not under the new limit of {_limitMmHg:0} mmHg.");
        if (readings.Latest is { } cuff && Answers(cuff, timeS))
        {
            _answeredUntilS = _last.TimeS;
            return End(limit.DescribeNotLow(cuff));
        }

        if (_last.MmHg <= named.MmHg - WorseByMmHg)
            return Name(Change.Fell);

        // The wide pulse that showed the damping is forgotten in time, and the advice must not be.
        bool hasForgotten = named.Kind == PressureKind.DampedBeats && _last.Kind == PressureKind.Beats;
        bool hasNewKind = _last.Kind != named.Kind && !hasForgotten;
        if (_last.MmHg < _limitMmHg && (hasNewKind || hasNewLimit))
            return Name(Change.Restated);
        return _isLost == wasLost ? Change.None : Change.Restated;
    }

    private static string Subject(PressureLevel level) =>
        level.Kind == PressureKind.Systolic ? "Systolic pressure" : "Beat pressure";

    private bool Answers(LoggedReading cuff, double timeS) =>
        cuff.SystolicMmHg >= _limitMmHg && cuff.Reading.TimeS >= _last.TimeS && timeS - _last.TimeS > StillMeasuringS;

    private Change Name(Change change)
    {
        _named = _last;
        return change;
    }

    private Change End(string recovery)
    {
        _named = null;
        Recovery = recovery;
        return Change.Ended;
    }

    private string Describe(PressureLevel level)
    {
        string low = $"{Subject(level)} {Math.Floor(level.MmHg)} is under the limit of {_limitMmHg:0} mmHg.";
        return level.Kind switch
        {
            PressureKind.Pulseless =>
                $"The arterial wave has lost its pulse and sunk to {level.MmHg:0} mmHg. Go to the patient.",
            PressureKind.DampedBeats => $"{low} The mean has held, so the line may be damped. "
                + "Go to the patient, check the line and take a cuff reading.",
            _ => $"{low} Go to the patient.",
        };
    }
}
