using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Gateway.Store;

/// <param name="Figures">Null if it has changed since it was summed up, or never was.</param>
internal sealed record SummarisedSession(StoredSession Session, SessionFigures? Figures);

/// <summary>
/// The table <c>session_summaries</c>. Whatever changes a session marks its summary stale in the same transaction, and
/// a stale one is never read.
/// </summary>
internal static class SummaryTable
{
    // Each takes some milliseconds. Only a store from an earlier release has more than a shift's worth waiting.
    private const int MostMadeForOneReader = 200;
    private const int AskedAtOnce = 100;

    public static void MarkStale(Connection db, long sessionId) => MarkStale(db, $"id = {sessionId}");

    public static void MarkStale(Connection db, ChairId chair, string session) =>
        MarkStale(db, SessionTable.Named(chair, session));

    /// <summary>Those that started in a span of time, oldest first.</summary>
    public static List<SummarisedSession> Between(Connection db, SessionSpan span) =>
        Where(db, $"{span.On($"started_ms")} order by started_ms, id");

    /// <summary>In the order given.</summary>
    public static List<SummarisedSession> Of(Connection db, IReadOnlyList<StoredSession> sessions)
    {
        Dictionary<long, SessionFigures?> kept = sessions
            .Chunk(AskedAtOnce)
            .SelectMany(some => Where(db, $"id in ({Sql.List(some.Select(session => session.Id))})"))
            .ToDictionary(each => each.Session.Id, each => each.Figures);
        return [.. sessions.Select(session => new SummarisedSession(session, kept.GetValueOrDefault(session.Id)))];
    }

    /// <summary>Sums up those that are stale and wanted, newest first, as far as a reader can wait.</summary>
    public static List<SummarisedSession> Completed(
        Connection db, List<SummarisedSession> sessions, Func<StoredSession, bool> isWanted)
    {
        Dictionary<long, SessionFigures> made = sessions
            .Where(each => each.Figures is null && isWanted(each.Session))
            .OrderByDescending(each => each.Session.Started)
            .Take(MostMadeForOneReader)
            .ToDictionary(each => each.Session.Id, each => SessionStory.Figures(db, each.Session));
        return sessions.ConvertAll(each =>
            made.TryGetValue(each.Session.Id, out SessionFigures? figures) ? each with { Figures = figures } : each);
    }

    /// <summary>Stale sessions that are over, newest first.</summary>
    public static List<StoredSession> Due(Connection db, DateTimeOffset now, IReadOnlyList<string> units, int limit)
    {
        Sql isOver = $"(ended_ms is not null or received_ms < {now - StoredSession.AbandonedAfter})";
        Sql ofUnits = SessionTable.AmongUnits(units);
        return SessionTable.Where(db, $"stale = 1 and {isOver} {ofUnits} order by id desc limit {limit}");
    }

    /// <summary>Call it in a transaction.</summary>
    /// <param name="session">As it was read before the figures were made.</param>
    /// <returns>False if it has changed or gone since.</returns>
    public static bool TryKeep(Connection db, StoredSession session, SessionFigures figures)
    {
        if (db.Execute($"update sessions set stale = 0 where id = {session.Id} and revision = {session.Revision}") == 0)
            return false;

        string json = JsonSerializer.Serialize(figures, StoreJson.Default.SessionFigures);
        db.Execute($"""
            insert into session_summaries (session_id, figures) values ({session.Id}, {json})
            on conflict (session_id) do update set figures = excluded.figures
            """);
        return true;
    }

    private static void MarkStale(Connection db, Sql which) =>
        db.Execute($"update sessions set stale = 1, revision = revision + 1 where {which}");

    private static List<SummarisedSession> Where(Connection db, Sql condition) => db.Query(
        $"""
        select {SessionTable.Columns}, figures
        from sessions left join session_summaries on session_id = id and stale = 0 where {condition}
        """,
        row => new SummarisedSession(SessionTable.Read(row), ReadFigures(row)));

    private static SessionFigures? ReadFigures(Row row) => row.TextOrNull("figures") is { } json
        ? JsonSerializer.Deserialize(json, StoreJson.Default.SessionFigures)
        : null;
}
