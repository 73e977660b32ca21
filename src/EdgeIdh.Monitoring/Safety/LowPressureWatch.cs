using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Monitoring.Safety.Gauges;

namespace EdgeIdh.Monitoring.Safety;

/// <summary>
/// Raises <c>low_pressure</c> on a measured pressure under the patient's limit, from the cuff or from a channel.
/// </summary>
internal sealed class LowPressureWatch(
    AlarmBoard board, ReadingLog readings, PressureLimit limit, IEnumerable<IPressureGauge> gauges)
{
    private readonly LowSignal[] _signals = [.. gauges.Select(gauge => new LowSignal(gauge, readings, limit))];

    // All that has kept the present alarm raised, so that a withdrawal can tell whether any of it was real.
    private readonly List<Cause> _causes = [];
    private int _readingsSeen;

    public bool IsLow => IsCuffLow || Array.Exists(_signals, signal => signal.IsLow);

    public bool IsCuffLow => readings.Latest?.SystolicMmHg < limit.MmHg;

    public void Tick()
    {
        foreach (LowSignal signal in _signals)
        {
            LowSignal.Change change = signal.Review(board.TimeS);
            if (change != LowSignal.Change.None)
                Announce(isNews: change == LowSignal.Change.Fell, signal.Recovery);
        }
    }

    /// <summary>Call after any change to the readings or the limit.</summary>
    /// <param name="withdrawn">The reading that the change withdrew, if any.</param>
    public void Review(string? by, LoggedReading? withdrawn = null)
    {
        bool isNewLow = readings.Latest?.Number > _readingsSeen && IsCuffLow;
        _readingsSeen = readings.All.Count;
        if (withdrawn is not null && board.IsActive(Alarm.LowPressure))
            ForgetSlip(withdrawn, by);

        Tick();
        if (IsLow)
            Announce(isNewLow, recovery: "");
        else
            board.Release(Alarm.LowPressure, NotLowReason(withdrawn));
    }

    private string NotLowReason(LoggedReading? withdrawn) => readings.Latest is { } latest && withdrawn is null
        ? limit.DescribeNotLow(latest)
        : "No reading that stands is under the limit now.";

    /// <summary>
    /// An alarm that only a slip raised ends at once. One that had a real cause too goes back to naming that.
    /// </summary>
    private void ForgetSlip(LoggedReading slip, string? by)
    {
        // A mistyped pre-dialysis reading raises the limit, and so can make a true reading look low.
        bool CameOfSlip(Cause cause) => cause.ReadingNumber == slip.Number
            || (cause.LimitFromNumber == slip.Number && cause.MmHg >= limit.MmHg);

        if (_causes.RemoveAll(CameOfSlip) == 0)
            return;

        if (_causes.Count == 0)
            board.Withdraw(Alarm.LowPressure, $"The reading of {slip.Reading} was withdrawn.", by);
        else
            board.Restate(Alarm.LowPressure, _causes[^1].Reason);
    }

    private void Announce(bool isNews, string recovery)
    {
        if (PresentCause() is not { } cause)
        {
            board.Release(Alarm.LowPressure, recovery);
            return;
        }

        if (!board.IsActive(Alarm.LowPressure))
            _causes.Clear();

        // A channel's fall is real even while a reading is what the alarm names.
        if (cause.ReadingNumber is not null && SignalCause() is { } alsoLow)
            Remember(alsoLow);
        Remember(cause);
        board.Set(Alarm.LowPressure, cause.Reason, isNews && board.IsSilenced(Alarm.LowPressure));
    }

    private void Remember(Cause cause)
    {
        if (_causes.Count == 0 || _causes[^1] != cause)
            _causes.Add(cause);
    }

    private Cause? PresentCause()
    {
        if (!IsCuffLow)
            return SignalCause();

        LoggedReading low = readings.Latest!;
        string reason = $"Cuff reading {low.Reading} is under the limit of {limit.MmHg:0} mmHg. Go to the patient.";
        return new Cause(reason, low.SystolicMmHg, low.Number, limit.FromReadingNumber);
    }

    private Cause? SignalCause() => Array.Find(_signals, signal => signal.IsLow) is { } low
        ? new Cause(low.Reason!, low.MmHg, ReadingNumber: null, limit.FromReadingNumber)
        : null;

    /// <param name="LimitFromNumber">The reading that the limit then rested on, if any.</param>
    private sealed record Cause(string Reason, double MmHg, int? ReadingNumber, int? LimitFromNumber);
}
