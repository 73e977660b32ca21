using EdgeIdh.Chair.Sessions;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging.Delivery;

namespace EdgeIdh.Chair;

/// <summary>
/// Keeps a chair's retained topics up to date. A session's state goes out through its journal, behind its inputs.
/// </summary>
/// <param name="moreHealth">Members of <c>health</c> that the engine knows nothing of.</param>
internal sealed class StatePublisher(ChairServices chair, Func<IEnumerable<Field>> moreHealth)
{
    // Health is also the heartbeat: its acknowledgement is what shows a dead link.
    private static readonly TimeSpan HealthEvery = TimeSpan.FromSeconds(5);

    private bool _hasPosted;
    private string? _sessionId;
    private AlarmPanel _alarms = AlarmPanel.Quiet;
    private long _alarmsRevision;
    private SessionInfo? _info;
    private long _healthAt;

    /// <summary>Posts whatever has changed or is due.</summary>
    /// <param name="session">Null when idle.</param>
    public void Update(LiveSession? session)
    {
        bool isAllDue = !_hasPosted || session?.Id != _sessionId;
        _hasPosted = true;
        _sessionId = session?.Id;

        // A source that ran out leaves its alarms showing.
        AlarmPanel alarms = session?.Alarms ?? _alarms;
        if (isAllDue || !ReferenceEquals(alarms, _alarms))
            PostAlarms(session, alarms);

        SessionInfo? info = session?.Info;
        if (isAllDue || info != _info)
            PostInfo(session, info);
        if (isAllDue || chair.Time.GetElapsedTime(_healthAt) >= HealthEvery)
            PostHealth(session);
    }

    /// <summary>Drops the alarms of a session that turned out to have ended already.</summary>
    public void ForgetAlarms() => _alarms = AlarmPanel.Quiet;

    public void PostHealth(LiveSession? session)
    {
        _healthAt = chair.Time.GetTimestamp();
        Backlog backlog = chair.Outbox.Backlog;
        Field[] fields =
        [
            new("instance", chair.Instance),
            new("uptime_s", chair.UptimeS),
            new("session", session?.Id),
            new("time_s", session?.TimeS),
            new("alarms_revision", _alarmsRevision),
            new("sample_rate_hz", session?.Pacer?.AchievedRateHz),
            new("lost_samples", session?.Pacer?.LostSamples ?? 0),
            new("backlog", backlog.Undelivered),
            new("dropped_messages", backlog.Dropped),
            new("disk_free_mb", chair.Budget?.FreeMb),
            new("removed_sessions", chair.Budget?.Removed.Sessions ?? 0),
            new("removed_undelivered_sessions", chair.Budget?.Removed.UndeliveredSessions ?? 0),
            new("temperature_c", chair.Computer.TemperatureC()),
            new("clock_error_s", chair.Clock.Error is { } error ? Math.Round(error.TotalSeconds) : null),
            new("network_time", chair.Clock.NetworkNow is { } networkNow ? Wire.Text(networkNow) : null),
            new("jitter_ms", chair.Settings.Source.Instruments?.Sensors.JitterMs),
            .. moreHealth(),
        ];
        Post(session, Payloads.Health(chair.Clock.Now, fields));
    }

    /// <summary>Posts a message once all that a session has been given so far is safe, or at once when idle.</summary>
    public void Post(LiveSession? session, Message message)
    {
        if (session is null)
            chair.Outbox.Post(message);
        else
            session.Post(message);
    }

    private void PostAlarms(LiveSession? session, AlarmPanel alarms)
    {
        _alarms = alarms;
        _alarmsRevision++;
        DateTimeOffset now = chair.Clock.Now;
        Post(session, Payloads.Alarms(now, _alarmsRevision, session?.Id, session?.TimeS, alarms, chair.Instance));
    }

    private void PostInfo(LiveSession? session, SessionInfo? info)
    {
        _info = info;
        ChairSettings settings = chair.Settings;
        string sourceKind = (session?.SourceKind ?? settings.Source.Kind).Name();
        Message message = Payloads.Info(
            chair.Clock.Now, settings.Name, sourceKind, settings.Speed, info, chair.Instance, settings.Source.IsHosted);
        Post(session, message);
    }
}
