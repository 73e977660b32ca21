namespace EdgeIdh.Gateway.Store;

/// <summary>A line of the action log.</summary>
/// <param name="By">Null if nobody was signed in.</param>
/// <param name="Address">Null for a change of accounts, which is made at the gateway itself.</param>
internal sealed record ActionEntry(
    long Id, DateTimeOffset Time, string? By, string? Address, string Action, string Outcome)
    : INote
{
    public const string Done = "done";

    public void Store(Connection db) => db.Execute($"""
        insert into action_log (time_ms, by_whom, address, action, outcome)
        values ({Time}, {By}, {Address}, {Action}, {Outcome})
        """);
}

/// <summary>The table <c>action_log</c>, which the database itself keeps append-only.</summary>
internal static class ActionLogTable
{
    /// <summary>Newest first.</summary>
    public static Page<ActionEntry> Page(Connection db, long? afterId, int limit)
    {
        List<ActionEntry> rows = db.Query(
            $"""
            select id, time_ms, by_whom, address, action, outcome from action_log
            where id < {afterId ?? long.MaxValue} order by id desc limit {limit + 1}
            """,
            row => new ActionEntry(
                row.Whole("id"),
                row.Time("time_ms"),
                row.TextOrNull("by_whom"),
                row.TextOrNull("address"),
                row.Text("action"),
                row.Text("outcome")));
        return Paging.PageOf(rows, limit, entry => Paging.Cursor(entry.Id));
    }
}
