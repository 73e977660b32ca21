using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;

namespace EdgeIdh.Monitoring.Safety;

/// <summary>
/// What becomes of an alarm once its cause is known, modelled on IEC 60601-1-8. A high one latches until it is
/// acknowledged; acknowledging quiets only for a while; and whatever is raised breaks a pause.
/// </summary>
internal sealed class AlarmBoard(Action<Output> emit)
{
    private readonly ActiveAlarm?[] _alarms = new ActiveAlarm?[Enum.GetValues<Alarm>().Length];
    private double? _pausedUntilS;

    /// <summary>A new object whenever anything in it changes.</summary>
    public AlarmPanel Panel { get; private set; } = AlarmPanel.Quiet;

    /// <summary>The time that changes are stamped with. It never goes back.</summary>
    public double TimeS { get; private set; }

    public void AdvanceTo(double timeS) => TimeS = Math.Max(TimeS, timeS);

    /// <summary>States an alarm's cause, at the alarm's usual priority.</summary>
    public void Set(Alarm alarm, string reason, bool isNews = false) =>
        Set(alarm, alarm.Definition().Priority, reason, isNews);

    /// <summary>It sounds if the alarm is new, was latched, has risen in priority, or the cause is news.</summary>
    public void Set(Alarm alarm, AlarmPriority priority, string reason, bool isNews = false)
    {
        if (_alarms[(int)alarm] is { Latched: false } active && !isNews && priority <= active.Priority)
        {
            if (active.Priority != priority || active.Reason != reason)
                Store(alarm, active with { Priority = priority, Reason = reason });
            return;
        }

        _pausedUntilS = null;
        Announce(new ActiveAlarm(alarm, priority, AlarmState.Raised, reason, TimeS));
    }

    public bool IsActive(Alarm alarm) => _alarms[(int)alarm] is not null;

    /// <summary>True if it would not be heard: it has been acknowledged, or all sound is paused.</summary>
    public bool IsSilenced(Alarm alarm) => IsAcknowledged(alarm) || _pausedUntilS is not null;

    public bool IsAcknowledged(Alarm alarm) => _alarms[(int)alarm]?.State == AlarmState.Acknowledged;

    /// <summary>The cause has gone.</summary>
    public void Release(Alarm alarm, string reason)
    {
        if (_alarms[(int)alarm] is not { Latched: false } active)
            return;

        if (active is { Priority: AlarmPriority.High, State: AlarmState.Raised })
            Store(alarm, active with { Latched = true, Reason = $"{active.Reason} Since then: {reason}" });
        else
            Announce(active with { State = AlarmState.Cleared, Reason = reason });
    }

    /// <summary>The cause was never real, so the alarm ends at once, latched or not, and counts for nothing.</summary>
    public void Withdraw(Alarm alarm, string reason, string? by)
    {
        if (_alarms[(int)alarm] is { } active)
            Announce(active with { State = AlarmState.Cleared, Reason = reason }, by, isWithdrawn: true);
    }

    /// <summary>Gives an active alarm another reason, and changes nothing else.</summary>
    public void Restate(Alarm alarm, string reason)
    {
        if (_alarms[(int)alarm] is { } active)
            Store(alarm, active with { Reason = reason });
    }

    /// <param name="only">Null for all.</param>
    public void Acknowledge(Alarm? only, string? by)
    {
        foreach (ActiveAlarm active in Panel.Active)
        {
            bool isMeant = only is null || only == active.Alarm;
            if (!isMeant || active.State != AlarmState.Raised)
                continue;

            Announce(active with { State = AlarmState.Acknowledged, SinceS = TimeS }, by);
            if (active.Latched)
                Announce(active with { State = AlarmState.Cleared }, by);
        }
    }

    /// <param name="durationS">Zero ends a pause.</param>
    public void PauseAudio(double durationS)
    {
        _pausedUntilS = durationS > 0 ? TimeS + durationS : null;
        RefreshPanel();
    }

    public void ClearAll(string reason, string? by)
    {
        foreach (ActiveAlarm active in Panel.Active)
            Announce(active with { State = AlarmState.Cleared, Reason = reason }, by);
        PauseAudio(0);
    }

    /// <summary>Ends a pause that has run out, and sounds again each alarm that has been quiet long enough.</summary>
    public void Tick()
    {
        if (TimeS >= _pausedUntilS)
            PauseAudio(0);

        foreach (ActiveAlarm? active in _alarms)
        {
            if (active is { State: AlarmState.Acknowledged } && TimeS - active.SinceS >= QuietForS(active.Priority))
                Set(active.Alarm, active.Priority, active.Reason, isNews: true);
        }
    }

    // Five minutes is the usual interval for rechecking a low pressure. The others are our choice.
    private static double QuietForS(AlarmPriority priority) => priority switch
    {
        AlarmPriority.High => 300,
        AlarmPriority.Medium => 900,
        _ => 1800,
    };

    private void Announce(ActiveAlarm alarm, string? by = null, bool isWithdrawn = false)
    {
        Store(alarm.Alarm, alarm.State == AlarmState.Cleared ? null : alarm);
        emit(new AlarmChanged(TimeS, alarm.Alarm, alarm.Priority, alarm.State, alarm.Reason)
        {
            By = by,
            Withdrawn = isWithdrawn,
        });
    }

    private void Store(Alarm alarm, ActiveAlarm? state)
    {
        _alarms[(int)alarm] = state;
        RefreshPanel();
    }

    private void RefreshPanel()
    {
        ActiveAlarm[] mostUrgentFirst = [.. _alarms.OfType<ActiveAlarm>().OrderByDescending(alarm => alarm.Priority)];
        Panel = new AlarmPanel(mostUrgentFirst, _pausedUntilS);
    }
}
