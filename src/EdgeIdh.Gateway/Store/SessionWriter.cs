using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>A session's row, for those who keep tables beside it.</summary>
internal sealed record SessionKey(long Id, ChairId Chair, string Session);

/// <summary>Keeps other tables in step with what is stored. It is called inside the transaction, once for each thing, and must not throw on any payload.</summary>
internal interface IStoreFollower
{
    /// <summary>Events may come out of order.</summary>
    void EventStored(Connection db, SessionKey session, SessionMessage message);

    /// <summary>The session has ended, and nothing of it is missing.</summary>
    void SessionCompleted(Connection db, SessionKey session);
}

/// <param name="StoredSeq">The highest that is stored with none missing before it.</param>
/// <param name="Conflicts">Of the repeats, those whose content differs from what is stored.</param>
internal sealed record Written(long StoredSeq, bool IsComplete, int Repeats, int Conflicts);

/// <summary>Stores one session's messages, each once. It remembers nothing between calls, so a store that was restored misleads nobody.</summary>
internal sealed class SessionWriter(Connection db, IEnumerable<IStoreFollower> followers, DateTimeOffset now)
{
    public Written Write(ChairId chair, string session, IReadOnlyList<SessionMessage> messages)
    {
        // The chair of an erased session is told that it is stored, so that it lets go of it too.
        Head? found = Find(chair, session);
        if (found is null && ErasedSeq(chair, session) is { } erasedSeq)
            return new Written(Math.Max(erasedSeq, messages.Max(message => message.Content.Seq)), IsComplete: true, messages.Count, Conflicts: 0);

        Head before = found ?? Create(chair, messages[0]);
        var key = new SessionKey(before.Id, chair, session);
        (long storedSeq, long lastSeq, bool ended, double durationS, int repeats, int conflicts) = (before.StoredSeq, before.LastSeq, before.HasEnded, before.DurationS, 0, 0);
        foreach (SessionMessage message in messages)
        {
            if (message.Content.Seq <= storedSeq || !Insert(key, message))
            {
                (repeats, conflicts) = (repeats + 1, conflicts + (Conflicts(key, message) ? 1 : 0));
                continue;
            }

            (lastSeq, ended, durationS) = (Math.Max(lastSeq, message.Content.Seq), ended || message.Content.Event is SessionEnded, Math.Max(durationS, message.Content.TimeS ?? 0));
            storedSeq += message.Content.Seq == storedSeq + 1 ? 1 : 0;
        }

        if (storedSeq < lastSeq && storedSeq > before.StoredSeq)
            storedSeq = EndOfRun(key, storedSeq);
        if (repeats < messages.Count)
            db.Execute($"update sessions set stored_seq = {storedSeq}, last_seq = {lastSeq}, duration_s = {durationS}, received_ms = {now} where id = {key.Id}");

        bool complete = ended && storedSeq == lastSeq;
        foreach (IStoreFollower follower in complete && !(before.HasEnded && before.StoredSeq == before.LastSeq) ? followers : [])
            follower.SessionCompleted(db, key);
        return new Written(storedSeq, complete, repeats, conflicts);
    }

    private long? ErasedSeq(ChairId chair, string session) =>
        db.Query($"select last_seq from erased_sessions where unit = {chair.Unit} and chair = {chair.Chair} and session = {session}", row => row.Whole(0)).SingleOrDefault();

    private Head? Find(ChairId chair, string session) => db.Query(
        $"select id, stored_seq, last_seq, ended_ms, duration_s from sessions where unit = {chair.Unit} and chair = {chair.Chair} and session = {session} {Locking}",
        row => new Head(row.Whole(0)!.Value, row.Whole(1)!.Value, row.Whole(2)!.Value, row.Whole(3) is not null, row.Number(4)!.Value)).SingleOrDefault();

    // Two gateways may be serving one unit, by mistake or while one takes over from the other.
    private Sql Locking => Sql.If(!db.IsSqlite, $"for no key update");

    private Head Create(ChairId chair, SessionMessage first)
    {
        db.Execute($"""
            insert into sessions (unit, chair, session, started_ms, received_ms) values ({chair.Unit}, {chair.Chair}, {first.Content.Session}, {first.Content.Time ?? now}, {now})
            on conflict do nothing
            """);
        return Find(chair, first.Content.Session)!;
    }

    private bool Insert(SessionKey key, SessionMessage message)
    {
        int inserted = db.Execute($"""
            insert into messages (session_id, seq, type, time_ms, time_s, payload)
            values ({key.Id}, {message.Content.Seq}, {message.Content.Type}, {message.Content.Time}, {message.Content.TimeS}, {message.Payload}) on conflict do nothing
            """);
        if (inserted > 0 && message.Content.Event is { } happened)
            Follow(key, message, happened);
        return inserted > 0;
    }

    private void Follow(SessionKey key, SessionMessage message, SessionEvent happened)
    {
        DateTimeOffset time = message.Content.Time ?? now;
        if (happened is SessionStarted details)
        {
            // A correction may have come first.
            db.Execute($"""
                update sessions set started_ms = {time}, patient_code = coalesce(patient_code, {details.PatientCode}), access = {details.Access?.Name()}, source_kind = {details.SourceKind}
                where id = {key.Id}
                """);
        }
        else if (message.Content.Event is SessionEnded)
        {
            db.Execute($"update sessions set ended_ms = {time} where id = {key.Id}");
        }

        AlarmEntry.Of(key.Chair, key.Session, time, happened)?.Store(db);
        foreach (IStoreFollower follower in followers)
            follower.EventStored(db, key, message);
    }

    private bool Conflicts(SessionKey key, SessionMessage message) => message.Content.Type != "lost"
        && db.Query($"select 1 from messages where session_id = {key.Id} and seq = {message.Content.Seq} and payload <> {message.Payload}", _ => true).Count > 0;

    /// <summary>The first stored number, from one that is stored, whose next is missing.</summary>
    private long EndOfRun(SessionKey key, long from) => db.Query(
        $"""
        select seq from messages m where session_id = {key.Id} and seq >= {from}
        and not exists (select 1 from messages n where n.session_id = m.session_id and n.seq = m.seq + 1) order by seq limit 1
        """,
        row => row.Whole(0)!.Value).Single();

    private sealed record Head(long Id, long StoredSeq, long LastSeq, bool HasEnded, double DurationS);
}
