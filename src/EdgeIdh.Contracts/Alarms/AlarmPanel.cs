namespace EdgeIdh.Contracts.Alarms;

/// <param name="SinceS">When it took this state.</param>
/// <param name="Latched">Its cause has gone, and it waits to be acknowledged.</param>
public sealed record ActiveAlarm(
    Alarm Alarm, AlarmPriority Priority, AlarmState State, string Reason, double SinceS, bool Latched = false);

/// <summary>All that is active, most urgent first.</summary>
/// <param name="AudioPausedUntilS">Session time at which a pause ends, or null with none.</param>
public sealed record AlarmPanel(IReadOnlyList<ActiveAlarm> Active, double? AudioPausedUntilS)
{
    public static AlarmPanel Quiet { get; } = new([], null);

    /// <summary>The priority whose sound should be heard now, or null for silence.</summary>
    public AlarmPriority? Sounding => AudioPausedUntilS is null
        ? Active.FirstOrDefault(alarm => alarm.State == AlarmState.Raised)?.Priority
        : null;
}
