using EdgeIdh.Contracts.Alarms;

namespace EdgeIdh.Monitoring.Safety;

/// <summary>
/// Raises <c>low_pressure</c> on a measured pressure under the patient's limit, from the cuff or from beats.
/// </summary>
internal sealed class LowPressureWatch(AlarmBoard board, ReadingLog readings, PressureLimit limit)
{
    private const double RecoveredByMmHg = 3;

    private string? _lowBeats;
    private int _latestNumber;

    public bool IsLow => _lowBeats is not null || IsCuffLow;

    public bool IsCuffLow => readings.Latest?.SystolicMmHg < limit.MmHg;

    /// <summary>Call after any change to the readings or the limit.</summary>
    public void ReviewReadings()
    {
        int latestNumber = readings.Latest?.Number ?? 0;
        bool isNewLow = latestNumber > _latestNumber && IsCuffLow;
        _latestNumber = latestNumber;
        Announce(isNews: isNewLow && board.IsAcknowledged(Alarm.LowPressure));
    }

    /// <summary>
    /// Takes the continuous measurements, each NaN if there is none. Losing the signal ends no alarm.
    /// </summary>
    public void ReviewBeats(double beatMmHg, double collapsedMmHg)
    {
        bool hasCollapsed = !double.IsNaN(collapsedMmHg);
        if (_lowBeats is null && (beatMmHg < limit.MmHg || hasCollapsed))
        {
            _lowBeats = beatMmHg < limit.MmHg
                ? $"Beat pressure {Math.Floor(beatMmHg)} is under the limit of {limit.MmHg:0} mmHg."
                : $"The arterial wave has lost its pulse and sunk to {collapsedMmHg:0} mmHg.";
            Announce(isNews: board.IsAcknowledged(Alarm.LowPressure));
        }
        else if (_lowBeats is not null && beatMmHg >= limit.MmHg + RecoveredByMmHg && !hasCollapsed)
        {
            _lowBeats = null;
            Announce(isNews: false, $"Beat pressure is back to {beatMmHg:0} mmHg.");
        }
    }

    private void Announce(bool isNews, string? recovery = null)
    {
        string? cause = IsCuffLow
            ? $"Cuff reading {readings.Latest!.Reading} is under the limit of {limit.MmHg:0} mmHg."
            : _lowBeats;
        if (cause is null)
            board.Release(Alarm.LowPressure, recovery ?? CuffRecovery());
        else
            board.Set(Alarm.LowPressure, $"{cause} Go to the patient.", isNews);
    }

    private string CuffRecovery() => readings.Latest is { } latest
        ? $"Cuff reading {latest.Reading} is not under the limit of {limit.MmHg:0} mmHg."
        : "The reading was withdrawn.";
}
