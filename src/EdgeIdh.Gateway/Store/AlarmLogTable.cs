using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;

namespace EdgeIdh.Gateway.Store;

/// <summary>A line of the alarm log: a change of an alarm, or of what can quiet one.</summary>
/// <param name="Alarm">Null for a pause or a new limit.</param>
/// <param name="Withdrawn">
/// The alarm ended because the reading that raised it was withdrawn, so it counts for nothing.
/// </param>
internal sealed record AlarmEntry(
    long Id,
    DateTimeOffset Time,
    string Unit,
    string Chair,
    string? Session,
    double? TimeS,
    string? Alarm,
    string? Priority,
    string State,
    string Reason,
    string? By,
    bool Withdrawn = false) : INote
{
    /// <returns>Null for an event that has no place in the log.</returns>
    public static AlarmEntry? Of(ChairId chair, string? session, DateTimeOffset time, SessionEvent happened)
    {
        double? timeS = double.IsFinite(happened.TimeS) ? happened.TimeS : null;
        AlarmEntry Entry(string state, string reason) =>
            new(Id: 0, time, chair.Unit, chair.Chair, session, timeS, null, null, state, reason, happened.By);

        return happened switch
        {
            AlarmChanged alarm => Entry(alarm.State.Name(), alarm.Reason ?? "") with
            {
                Alarm = alarm.Name,
                Priority = alarm.Priority.Name(),
                Withdrawn = alarm.Withdrawn,
            },
            LimitChanged limit =>
                Entry(
                    "limit_changed",
                    $"The low limit was set to {limit.SystolicMmHg:0.#} mmHg. {limit.Reason}".TrimEnd()),
            AudioPaused { DurationS: > 0 } pause => Entry("paused", $"The sound was paused for {pause.DurationS:0} s."),
            AudioPaused => Entry("paused", "The pause was ended."),
            _ => null,
        };
    }

    public void Store(Connection db)
    {
        db.Execute($"""
            insert into alarm_log
                (time_ms, unit, chair, session, time_s, alarm, priority, state, reason, by_whom, withdrawn)
            values (
                {Time}, {Unit}, {Chair}, {Session}, {TimeS}, {Alarm}, {Priority}, {State}, {Reason}, {By}, {Withdrawn})
            """);
        if (Session is not null)
            SummaryTable.MarkStale(db, new ChairId(Unit, Chair), Session);
    }
}

/// <summary>The table <c>alarm_log</c>, which the database itself keeps append-only.</summary>
internal static class AlarmLogTable
{
    /// <summary>Newest first.</summary>
    public static Page<AlarmEntry> Page(Connection db, Filter filter, string? after, int limit) =>
        PageWhere(db, $"true", filter, after, limit);

    /// <summary>Only the lines that raise an alarm, newest first.</summary>
    /// <param name="priority">Null for all.</param>
    public static Page<AlarmEntry> Raisings(
        Connection db, Filter filter, AlarmPriority? priority, string? after, int limit)
    {
        Sql ofPriority = Sql.If(priority is not null, $"and priority = {priority?.Name()}");
        return PageWhere(db, $"state = 'raised' {ofPriority}", filter, after, limit);
    }

    /// <summary>Oldest first.</summary>
    /// <param name="session">Null for the lines of the chair that had none.</param>
    public static List<AlarmEntry> OfSession(Connection db, ChairId chair, string? session)
    {
        // Were the chair in the query, SQLite would read all of its years by that index.
        Sql ofSession = session is null ? (Sql)$"session is null" : (Sql)$"session = {session}";
        return Where(db, $"{ofSession} order by time_ms, id")
            .FindAll(line => line.Unit == chair.Unit && line.Chair == chair.Chair);
    }

    private static Page<AlarmEntry> PageWhere(Connection db, Sql condition, Filter filter, string? after, int limit)
    {
        List<AlarmEntry> rows = Where(db, $"{condition} {Paging.NewestFirst(filter, $"time_ms", after, limit)}");
        return Paging.PageOf(rows, limit, entry => Paging.Cursor(entry.Time, entry.Id));
    }

    private static List<AlarmEntry> Where(Connection db, Sql condition) => db.Query(
        $"""
        select id, time_ms, unit, chair, session, time_s, alarm, priority, state, reason, by_whom, withdrawn
        from alarm_log where {condition}
        """,
        row => new AlarmEntry(
            row.Whole("id"),
            row.Time("time_ms"),
            row.Text("unit"),
            row.Text("chair"),
            row.TextOrNull("session"),
            row.NumberOrNull("time_s"),
            row.TextOrNull("alarm"),
            row.TextOrNull("priority"),
            row.Text("state"),
            row.Text("reason"),
            row.TextOrNull("by_whom"),
            row.Flag("withdrawn")));
}
