using EdgeIdh.Chair.Sessions;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Monitoring.Outputs;

namespace EdgeIdh.Chair;

/// <summary>Keeps a chair's retained topics up to date. A session's state goes out through its journal, behind its inputs.</summary>
internal sealed class Announcer(Surroundings chair, DiskBudget? budget)
{
    // Health is also the heartbeat: its acknowledgement is what shows a dead link.
    private static readonly TimeSpan HealthEvery = TimeSpan.FromSeconds(5);

    private (string? Session, AlarmPanel? Panel) _alarms;
    private SessionInfo? _info;
    private long _revision;
    private long? _healthAt;

    /// <summary>Posts whatever has changed or is due.</summary>
    /// <param name="session">Null when idle.</param>
    public void Update(LiveSession? session)
    {
        // A source that ran out leaves its alarms showing.
        AlarmPanel panel = session?.Alarms ?? _alarms.Panel ?? AlarmPanel.Quiet;
        bool isFirst = _healthAt is null, isNew = session?.Id != _alarms.Session;
        if (isNew || !ReferenceEquals(panel, _alarms.Panel))
            Post(session, Payloads.Alarms(chair.Clock.Now, ++_revision, session?.Id, session?.TimeS, panel));
        _alarms = (session?.Id, panel);

        SessionInfo? info = session is null ? null : new SessionInfo(session.Id, session.Layout.Describe(), session.Facts, session.IsRecovering);
        if (isFirst || info != _info)
            Post(session, Payloads.Info(chair.Clock.Now, chair.Settings.Name, chair.Settings.Source.Kind.Name(), chair.Settings.Speed, _info = info));
        if (isFirst || isNew || chair.Time.GetElapsedTime(_healthAt!.Value) >= HealthEvery)
            PostHealth(session);
    }

    public void PostHealth(LiveSession? session)
    {
        _healthAt = chair.Time.GetTimestamp();
        Backlog backlog = chair.Outbox.Backlog;
        Field[] fields =
        [
            new("session", session?.Id), new("time_s", session?.TimeS), new("alarms_revision", _revision),
            new("sample_rate_hz", session?.Playhead?.AchievedRateHz), new("lost_samples", session?.Playhead?.LostSamples ?? 0),
            new("backlog", backlog.Undelivered), new("dropped_messages", backlog.Dropped),
            new("disk_free_mb", budget?.FreeMb), new("removed_sessions", budget?.RemovedSessions ?? 0),
            new("temperature_c", Board.TemperatureC), new("jitter_ms", chair.Settings.Source.Instruments?.Sensors.JitterMs),
            .. chair.MoreHealth(),
        ];
        Post(session, Payloads.Health(chair.Clock.Now, fields));
    }

    private void Post(LiveSession? session, Message message)
    {
        if (session is null)
            chair.Outbox.Post(message);
        else
            session.Post(message);
    }
}
