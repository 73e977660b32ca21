using EdgeIdh.Contracts;

namespace EdgeIdh.Gateway.Store;

/// <summary>One spell in which an alarm sounds unanswered.</summary>
/// <param name="Reason">As it may leave the gateway, with no patient code.</param>
/// <param name="SinceS">The alarm's own <c>since_s</c>, which tells this spell from its others.</param>
/// <param name="Sounding">When the spell began, by the gateway's clock.</param>
internal sealed record StoredEscalation(
    string Id,
    ChairId Chair,
    string? Session,
    string Alarm,
    string Priority,
    string Reason,
    double? SinceS,
    DateTimeOffset Sounding) : INote
{
    /// <summary>Filled only when it is read.</summary>
    public IReadOnlyList<EscalationPost> Posts { get; init; } = [];

    public void Store(Connection db) => db.Execute($"""
        insert into escalations (id, unit, chair, session, alarm, priority, reason, since_s, sounding_ms)
        values ({Id}, {Chair.Unit}, {Chair.Chair}, {Session}, {Alarm}, {Priority}, {Reason}, {SinceS}, {Sounding})
        on conflict (id) do update set reason = excluded.reason, since_s = excluded.since_s
        """);
}

/// <summary>What came of the last try at one receiver.</summary>
/// <param name="Receiver">Its place in the order, from 1.</param>
/// <param name="Failure">Null if it was delivered.</param>
internal sealed record EscalationPost(
    string Escalation, int Receiver, string Name, DateTimeOffset Time, string? Failure) : INote
{
    public void Store(Connection db) => db.Execute($"""
        insert into escalation_posts (escalation, receiver, name, time_ms, failure)
        values ({Escalation}, {Receiver}, {Name}, {Time}, {Failure})
        on conflict (escalation, receiver) do update set time_ms = excluded.time_ms, failure = excluded.failure
        """);
}

/// <summary>The alarm has been answered, or has ended.</summary>
/// <param name="WasTried">If no receiver was, nothing needs to be kept.</param>
internal sealed record EscalationEnd(string Escalation, bool WasTried) : INote
{
    public void Store(Connection db)
    {
        if (WasTried)
            db.Execute($"update escalations set ended = 1 where id = {Escalation}");
        else
            db.Execute($"delete from escalations where id = {Escalation}");
    }
}

/// <summary>The tables <c>escalations</c> and <c>escalation_posts</c>.</summary>
internal static class EscalationTable
{
    /// <param name="units">Empty for all.</param>
    public static List<StoredEscalation> Open(Connection db, IReadOnlyList<string> units) =>
        Where(db, $"ended = 0 {Sql.AndUnitIn(units)}");

    /// <param name="session">Null for those of the chair that had none.</param>
    public static List<StoredEscalation> OfSession(Connection db, ChairId chair, string? session)
    {
        Sql ofSession = session is null ? (Sql)$"session is null" : (Sql)$"session = {session}";
        return Where(db, $"unit = {chair.Unit} and chair = {chair.Chair} and {ofSession}");
    }

    /// <summary>Oldest first.</summary>
    private static List<StoredEscalation> Where(Connection db, Sql condition)
    {
        List<StoredEscalation> found = db.Query(
            $"""
            select id, unit, chair, session, alarm, priority, reason, since_s, sounding_ms
            from escalations where {condition} order by sounding_ms
            """,
            row => new StoredEscalation(
                row.Text("id"),
                row.Chair(),
                row.TextOrNull("session"),
                row.Text("alarm"),
                row.Text("priority"),
                row.Text("reason"),
                row.NumberOrNull("since_s"),
                row.Time("sounding_ms")));
        return found.ConvertAll(escalation => escalation with { Posts = PostsOf(db, escalation.Id) });
    }

    private static List<EscalationPost> PostsOf(Connection db, string id) => db.Query(
        $"select receiver, name, time_ms, failure from escalation_posts where escalation = {id} order by receiver",
        row => new EscalationPost(
            id, (int)row.Whole("receiver"), row.Text("name"), row.Time("time_ms"), row.TextOrNull("failure")));
}
