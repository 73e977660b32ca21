using EdgeIdh.Contracts.Alarms;

namespace EdgeIdh.Gateway.Live;

/// <summary>The alarms about a chair that only the gateway can raise. They behave as a chair's own of medium priority do.</summary>
/// <param name="log">Told of each change, and who made it.</param>
internal sealed class GatewayAlarms(Action<AlarmView, string?> log, TimeProvider time)
{
    public const string Offline = "chair_offline", DuplicateId = "duplicate_id";

    private static readonly TimeSpan QuietFor = TimeSpan.FromMinutes(15);

    private readonly Dictionary<string, (AlarmView Alarm, long Since)> _active = [];
    private (long Since, TimeSpan For) _pause;

    public IEnumerable<AlarmView> Active => _active.Values.Select(entry => entry.Alarm);

    /// <summary>Null with no pause.</summary>
    public TimeSpan? PausedFor => _pause.For > TimeSpan.Zero && _pause.For - time.GetElapsedTime(_pause.Since) is { Ticks: > 0 } left ? left : null;

    /// <summary>States whether an alarm's cause holds.</summary>
    public void Review(string alarm, bool holds, string reason, string ended, double? timeS)
    {
        bool isActive = _active.TryGetValue(alarm, out (AlarmView Alarm, long Since) entry);
        if (holds && (!isActive || (entry.Alarm.State == AlarmState.Acknowledged && time.GetElapsedTime(entry.Since) >= QuietFor)))
        {
            _pause = default;
            Change(new AlarmView(alarm, AlarmPriority.Medium, AlarmState.Raised, reason, timeS, Latched: false), by: null);
        }
        else if (isActive && !holds)
        {
            Change(entry.Alarm with { State = AlarmState.Cleared, Reason = ended, SinceS = timeS }, by: null);
        }
    }

    /// <param name="only">Null for all.</param>
    public void Acknowledge(string? only, string? by, double? timeS)
    {
        foreach (AlarmView alarm in Active.Where(alarm => alarm.State == AlarmState.Raised && (only ?? alarm.Alarm) == alarm.Alarm).ToArray())
            Change(alarm with { State = AlarmState.Acknowledged, SinceS = timeS }, by);
    }

    public void Pause(TimeSpan duration) => _pause = (time.GetTimestamp(), duration);

    private void Change(AlarmView alarm, string? by)
    {
        if (alarm.State == AlarmState.Cleared)
            _active.Remove(alarm.Alarm);
        else
            _active[alarm.Alarm] = (alarm, time.GetTimestamp());
        log(alarm, by);
    }
}
