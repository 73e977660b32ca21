using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>A session's messages, wherever they lie: as they came, packed, or in conflict with another.</summary>
internal static class MessageTable
{
    private const int ReadAtOnce = Packing.RowsPerPack;

    /// <summary>By number. Messages that share one are never parted, so a page may run over its limit.</summary>
    public static Page<StoredMessage> Page(Connection db, long sessionId, Topic topic, long afterSeq, int limit)
    {
        Sql wanted = $"session_id = {sessionId} and {OfTopic(topic)} and seq > {afterSeq}";
        IEnumerable<StoredMessage> firsts = Firsts(db, $"{wanted} order by seq limit {limit + 1L}");

        // Read second: rows that are packed between the two reads are then seen twice, not missed.
        if (topic == Topic.Features)
        {
            IEnumerable<PackedRow> packed = PackTable.Rows(db, sessionId, afterSeq).Take(limit + 1);
            firsts = firsts.UnionBy(packed.Select(StoredMessage.Of), message => message.Key);
        }

        List<StoredMessage> all = InOrder(firsts.Concat(Conflicting(db, wanted)));
        if (all.Count <= limit)
            return new Page<StoredMessage>(all, Next: null);

        long lastSeq = all[limit - 1].Key.Seq;
        return new Page<StoredMessage>(all.FindAll(message => message.Key.Seq <= lastSeq), Paging.Cursor(lastSeq));
    }

    /// <summary>Every message by number. Features are read a page at a time, as a long session has very many.</summary>
    public static IEnumerable<StoredMessage> All(Connection db, long sessionId)
    {
        var events = new Queue<StoredMessage>(EventPayloads(db, sessionId));
        long afterSeq = 0;
        Page<StoredMessage> page;
        do
        {
            page = Page(db, sessionId, Topic.Features, afterSeq, ReadAtOnce);
            foreach (StoredMessage row in page.Items)
            {
                while (events.Count > 0 && events.Peek().Key.Seq < row.Key.Seq)
                    yield return events.Dequeue();
                afterSeq = row.Key.Seq;
                yield return row;
            }
        }
        while (page.Next is not null);

        foreach (StoredMessage last in events)
            yield return last;
    }

    /// <summary>
    /// By number: every event, the row of features that follows each, and the last row. A summary needs no more, and a
    /// session has thousands of rows.
    /// </summary>
    public static List<StoredMessage> Outline(Connection db, long sessionId)
    {
        List<StoredMessage> events = EventPayloads(db, sessionId);
        Sql rows = $"session_id = {sessionId} and {OfTopic(Topic.Features)}";
        Sql following =
            $"select seq + 1 from loose_messages where session_id = {sessionId} and {OfTopic(Topic.Events)}";
        List<StoredMessage> found = Firsts(db, $"{rows} and seq in ({following})");
        found.AddRange(Firsts(db, $"{rows} order by seq desc limit 1"));

        HashSet<long> afterEvents = [.. events.Select(message => message.Key.Seq + 1)];
        PackedRow? lastPacked = null;
        foreach (PackedRow row in PackTable.Rows(db, sessionId, afterSeq: 0))
        {
            if (afterEvents.Contains(row.Seq))
                found.Add(StoredMessage.Of(row));
            lastPacked = row;
        }

        if (lastPacked is not null)
            found.Add(StoredMessage.Of(lastPacked));
        return InOrder(events.Concat(found.DistinctBy(row => row.Key)));
    }

    /// <summary>By number.</summary>
    /// <param name="type">Null for all.</param>
    public static List<StoredEvent> Events(Connection db, long sessionId, string? type = null) =>
        [.. EventPayloads(db, sessionId, type).Select(message => message.DecodeEvent()).OfType<StoredEvent>()];

    /// <inheritdoc cref="Events"/>
    public static List<StoredMessage> EventPayloads(Connection db, long sessionId, string? type = null)
    {
        // The condition on the topic lets the index of events be used.
        Sql ofType = Sql.If(type is not null, $"and type = {type}");
        Sql wanted = $"session_id = {sessionId} and {OfTopic(Topic.Events)} {ofType}";
        return InOrder(Firsts(db, wanted).Concat(Conflicting(db, wanted)));
    }

    /// <returns>Null if there is none, or it has been packed.</returns>
    public static StoredMessage? Find(Connection db, long sessionId, MessageKey key)
    {
        List<StoredMessage> found = key.Variant == 0
            ? Firsts(db, $"session_id = {sessionId} and seq = {key.Seq}")
            : Conflicting(db, $"id = {key.Variant}");
        return found.SingleOrDefault();
    }

    /// <returns>False if its number is taken.</returns>
    public static bool TryAdd(Connection db, long sessionId, SessionMessage message)
    {
        NumberedMessage content = message.Content;
        return db.Execute($"""
            insert into loose_messages (session_id, seq, type, time_ms, time_s, payload)
            values ({sessionId}, {content.Seq}, {content.Type}, {content.Time}, {content.TimeS}, {message.Payload})
            on conflict do nothing
            """) > 0;
    }

    /// <summary>Puts a message in the place of the one that has its number.</summary>
    public static void Replace(Connection db, long sessionId, SessionMessage message)
    {
        db.Execute($"delete from loose_messages where session_id = {sessionId} and seq = {message.Content.Seq}");
        TryAdd(db, sessionId, message);
    }

    /// <returns>Null if one with that number and digest is kept already.</returns>
    public static MessageKey? TryAddConflicting(Connection db, long sessionId, SessionMessage message, string digest)
    {
        NumberedMessage content = message.Content;
        long? id = db.QueryWhole($"""
            insert into conflicting_messages (session_id, seq, type, digest, payload)
            values ({sessionId}, {content.Seq}, {content.Type}, {digest}, {message.Payload})
            on conflict do nothing returning id
            """);
        return id is { } variant ? new MessageKey(content.Seq, variant) : null;
    }

    public static void SetPayload(Connection db, long sessionId, MessageKey key, RawJson payload)
    {
        Sql first = $"session_id = {sessionId} and seq = {key.Seq}";
        if (key.Variant == 0)
            db.Execute($"update loose_messages set payload = {payload} where {first}");
        else
            db.Execute($"update conflicting_messages set payload = {payload} where id = {key.Variant}");
    }

    /// <summary>The first stored number, from one that is stored, whose next is missing.</summary>
    public static long EndOfRun(Connection db, long sessionId, long fromSeq) => db.QueryWhole($"""
        select seq from loose_messages m where session_id = {sessionId} and seq >= {fromSeq}
        and not exists (select 1 from loose_messages n where n.session_id = m.session_id and n.seq = m.seq + 1)
        order by seq limit 1
        """)!.Value;

    /// <summary>Rows of <c>loose_messages</c>: each the first to take its number, and not packed.</summary>
    public static List<StoredMessage> Firsts(Connection db, Sql condition) =>
        db.Query($"select seq, type, payload from loose_messages where {condition}", row => Read(row, variant: 0));

    private static StoredMessage Read(Row row, long variant)
    {
        Topic topic = row.Text("type") == NumberedMessage.Features ? Topic.Features : Topic.Events;
        return new StoredMessage(new MessageKey(row.Whole("seq"), variant), topic, row.Json("payload"));
    }

    private static List<StoredMessage> Conflicting(Connection db, Sql condition) => db.Query(
        $"select id, seq, type, payload from conflicting_messages where {condition}",
        row => Read(row, row.Whole("id")));

    private static List<StoredMessage> InOrder(IEnumerable<StoredMessage> messages) =>
        [.. messages.OrderBy(message => (message.Key.Seq, message.Key.Variant))];

    private static Sql OfTopic(Topic topic) =>
        topic == Topic.Features ? (Sql)$"type = 'features'" : (Sql)$"type <> 'features'";
}
