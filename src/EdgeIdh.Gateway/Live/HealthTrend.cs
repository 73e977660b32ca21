using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Gateway.Live;

/// <summary>How a device's heartbeats have changed, which no single one shows.</summary>
/// <param name="InUpdateStateFor">Time in a session is not counted, since an update waits for its end.</param>
/// <param name="DroppedAgo">Since it last gave up a message; null if it is not known to have.</param>
/// <param name="RemovedAgo">Since it last removed a session that no gateway had stored.</param>
internal sealed record HealthAges(
    TimeSpan InUpdateStateFor, TimeSpan AtUpdatePercentFor, TimeSpan? DroppedAgo, TimeSpan? RemovedAgo);

/// <summary>Follows one device's live heartbeats, so that a warning starts with its cause and ends after it.</summary>
internal sealed class HealthTrend(TimeProvider time)
{
    private long _stateSince = time.GetTimestamp();
    private long _percentSince = time.GetTimestamp();
    private long? _droppedAt;
    private long? _removedAt;

    /// <summary>Null until one has been heard.</summary>
    public HealthMessage? Last { get; private set; }

    public HealthAges Ages => new(
        time.GetElapsedTime(_stateSince), time.GetElapsedTime(_percentSince), Ago(_droppedAt), Ago(_removedAt));

    public void Hear(HealthMessage health)
    {
        long now = time.GetTimestamp();
        bool isNewState = health.UpdateState != Last?.UpdateState || health.UpdateVersion != Last?.UpdateVersion;
        if (isNewState || health.Session is not null)
            _stateSince = now;
        if (isNewState || health.UpdatePercent != Last?.UpdatePercent)
            _percentSince = now;

        // This count starts again with each run of the program, so a first sight of it is recent news.
        if (health.DroppedMessages > (Last?.DroppedMessages ?? 0))
            _droppedAt = now;

        // This one is kept for the life of the card, so only a rise is.
        if (health.RemovedUndeliveredSessions > Last?.RemovedUndeliveredSessions)
            _removedAt = now;
        Last = health;
    }

    private TimeSpan? Ago(long? at) => at is null ? null : time.GetElapsedTime(at.Value);
}
