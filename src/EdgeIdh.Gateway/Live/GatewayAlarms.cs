using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Gateway.Live;

/// <summary>The alarms about a chair that only the gateway can raise. They behave as a chair's own do.</summary>
/// <param name="changed">Told of each change, and who made it.</param>
internal sealed class GatewayAlarms(Action<PublishedAlarm, string?> changed, TimeProvider time)
{
    private readonly Dictionary<Alarm, Entry> _active = [];
    private long _pausedAt;
    private TimeSpan _pauseLength;

    public IEnumerable<PublishedAlarm> Active => _active.Values.Select(entry => entry.Alarm);

    /// <summary>What is left of a pause; null with none.</summary>
    public TimeSpan? PausedFor
    {
        get
        {
            if (_pauseLength == TimeSpan.Zero)
                return null;

            TimeSpan left = _pauseLength - time.GetElapsedTime(_pausedAt);
            return left > TimeSpan.Zero ? left : null;
        }
    }

    /// <summary>Call it for as long as the cause holds. An acknowledged alarm is raised again after a while.</summary>
    public void Raise(Alarm alarm, string reason, double? timeS)
    {
        if (!_active.TryGetValue(alarm, out Entry? entry) || IsReminderDue(entry))
            RaiseAnew(alarm, reason, timeS);
    }

    /// <summary>For a new cause, which must sound even if the last was acknowledged.</summary>
    public void RaiseAnew(Alarm alarm, string reason, double? timeS)
    {
        Pause(TimeSpan.Zero);
        var raised = new PublishedAlarm(alarm.Name(), alarm.Definition().Priority, AlarmState.Raised, reason, timeS);
        Change(alarm, raised, by: null);
    }

    public bool IsAcknowledged(Alarm alarm) => _active.GetValueOrDefault(alarm)?.Alarm.State == AlarmState.Acknowledged;

    public void Clear(Alarm alarm, string reason, double? timeS, string? by = null)
    {
        if (_active.Remove(alarm, out Entry? entry))
            changed(entry.Alarm with { State = AlarmState.Cleared, Reason = reason, SinceS = timeS }, by);
    }

    public void ClearAll(string reason, double? timeS, string? by)
    {
        foreach (Alarm alarm in _active.Keys.ToArray())
            Clear(alarm, reason, timeS, by);
    }

    /// <param name="only">Null for all.</param>
    public void Acknowledge(Alarm? only, string? by, double? timeS)
    {
        foreach ((Alarm alarm, Entry entry) in _active.ToArray())
        {
            if (entry.Alarm.State == AlarmState.Raised && (only is null || only == alarm))
                Change(alarm, entry.Alarm with { State = AlarmState.Acknowledged, SinceS = timeS }, by);
        }
    }

    /// <param name="length">Zero ends a pause.</param>
    public void Pause(TimeSpan length)
    {
        _pausedAt = time.GetTimestamp();
        _pauseLength = length;
    }

    private bool IsReminderDue(Entry entry)
    {
        var quietFor = TimeSpan.FromMinutes(entry.Alarm.Priority == AlarmPriority.High ? 5 : 15);
        return entry.Alarm.State == AlarmState.Acknowledged && time.GetElapsedTime(entry.ChangedAt) >= quietFor;
    }

    private void Change(Alarm alarm, PublishedAlarm state, string? by)
    {
        _active[alarm] = new Entry(state, time.GetTimestamp());
        changed(state, by);
    }

    private sealed record Entry(PublishedAlarm Alarm, long ChangedAt);
}
