using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <param name="StoredSeq">The highest that is stored with none missing before it.</param>
/// <param name="IsDelivered">The session has ended, and its chair has nothing more to send.</param>
/// <param name="Repeats">Those that the store had already.</param>
/// <param name="Conflicts">Those that were stored beside other content under the same number.</param>
internal sealed record Written(long StoredSeq, bool IsDelivered, int Repeats, int Conflicts);

/// <summary>
/// Stores a session's messages, each once, and discards none that says anything new. It remembers nothing between
/// calls, so a store that was restored misleads nobody.
/// </summary>
/// <param name="skew">How far <paramref name="now"/> is ahead of the <see cref="StoreClock"/>.</param>
internal sealed class SessionWriter(
    Connection db, IEnumerable<IStoreFollower> followers, DateTimeOffset now, TimeSpan skew = default)
{
    public Written Write(ChairId chair, string session, IReadOnlyList<SessionMessage> messages)
    {
        StoredSession? found = SessionTable.FindAndLock(db, chair, session);
        if (found is null && SessionTable.LastSeqOfDeleted(db, chair, session) is { } deletedSeq)
        {
            // Its chair is told that it is stored, so that the chair lets go of it too.
            long seq = Math.Max(deletedSeq, messages.Max(message => message.Content.Seq));
            return new Written(seq, IsDelivered: true, Repeats: messages.Count, Conflicts: 0);
        }

        StoredSession before = found ?? SessionTable.Create(db, chair, session, messages[0].Content.Time ?? now, now);
        var batch = new MessageBatch(db, before);
        foreach (SessionMessage message in messages)
            batch.Add(message);

        StoredSession after = batch.Finish();
        if (batch.Repeats < messages.Count)
        {
            after = WithFacts(after, batch.Events) with { Received = now };
            SessionTable.Update(db, after, skew);
            Follow(after, batch.Events);
        }

        return new Written(
            after.StoredSeq, after.IsDelivered, batch.Repeats, (int)(after.Conflicts - before.Conflicts));
    }

    private static AccessType? AccessIn(SessionEvent happened) => happened switch
    {
        SessionStarted started => started.Access,
        AccessRestated restated => restated.Access,
        _ => null,
    };

    /// <summary>
    /// Events come in any order, so the facts are read from all of them whenever one may have changed.
    /// </summary>
    private StoredSession WithFacts(StoredSession session, IReadOnlyList<StoredEvent> added)
    {
        if (!added.Any(each => each.Event is SessionStarted or SessionEnded or AccessRestated))
            return session;

        List<StoredEvent> all = MessageTable.Events(db, session.Id);

        // After a fault of its disk, a chair may say again that the session has started.
        if (all.Find(each => each.Event is SessionStarted) is { Event: SessionStarted started } start)
        {
            DateTimeOffset? time = SessionStart.Of(start, all);
            session = session with { Started = time ?? session.Started, SourceKind = started.SourceKind };
        }

        if (all.Select(each => AccessIn(each.Event)).LastOrDefault(access => access is not null) is { } latest)
            session = session with { Access = latest.Name() };

        if (all.FindLast(each => each.Event is SessionEnded) is { } end)
            session = session with { Ended = end.Time ?? session.Ended ?? now, EndedBy = null };
        return session;
    }

    private void Follow(StoredSession session, IReadOnlyList<StoredEvent> added)
    {
        if (added.Count == 0)
            return;

        foreach (StoredEvent each in added)
            AlarmEntry.Of(session.Chair, session.Session, each.Time ?? now, each.Event)?.Store(db);
        foreach (IStoreFollower follower in followers)
            follower.EventsStored(db, session, added);
    }
}
