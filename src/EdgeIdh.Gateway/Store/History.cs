using System.Globalization;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <param name="Next">What to pass as <c>after</c> for the following page; null on the last.</param>
internal sealed record Page<T>(IReadOnlyList<T> Items, string? Next);

/// <param name="Complete">It has ended, and nothing of it is missing.</param>
internal sealed record SessionView(
    string Unit, string Chair, string Session, DateTimeOffset Started, DateTimeOffset? Ended, double DurationS,
    string? PatientCode, string? Access, string? SourceKind, long StoredSeq, bool Complete);

/// <summary>Which sessions or alarms are wanted. Each part that is null allows all; <paramref name="To"/> is not itself included.</summary>
internal sealed record Filter(string? Unit = null, string? Chair = null, string? Session = null, DateTimeOffset? From = null, DateTimeOffset? To = null);

/// <summary>Reads the store. Every list is paged along an index, so it takes no longer as the years add up.</summary>
internal sealed class History(Database database)
{
    private static readonly Sql SessionColumns = $"id, unit, chair, session, started_ms, ended_ms, duration_s, patient_code, access, source_kind, stored_seq, last_seq";

    /// <summary>Newest first.</summary>
    public Task<Page<SessionView>> SessionsAsync(Filter filter, string? patientCode, string? after, int limit, CancellationToken cancellation = default)
    {
        Sql sql = $"select {SessionColumns} from sessions where true {Sql.If(patientCode is not null, $"and patient_code = {patientCode}")} {NewestFirst(filter, $"started_ms", after, limit)}";
        return database.ReadAsync(db => PageOf(db.Query(sql, row => (Cursor(row.Whole(4), row.Whole(0)), ReadSession(row))), limit), cancellation);
    }

    public async Task<SessionView?> SessionAsync(ChairId chair, string session, CancellationToken cancellation = default) =>
        (await SessionsAsync(new Filter(chair.Unit, chair.Chair, session), null, null, 1, cancellation)).Items is [var found] ? found : null;

    /// <summary>A session's features or events, by <c>seq</c>.</summary>
    /// <returns>Null if there is no such session.</returns>
    public Task<Page<RawJson>?> MessagesAsync(ChairId chair, string session, Topic topic, long afterSeq, int limit, CancellationToken cancellation = default) => database.ReadAsync(
        db => db.Query($"select id from sessions where unit = {chair.Unit} and chair = {chair.Chair} and session = {session}", row => row.Whole(0)!.Value) is [var id]
            ? PageOf([.. Messages(db, id, topic, afterSeq, limit + 1).Select(each => (each.Seq.ToString(CultureInfo.InvariantCulture), each.Payload))], limit)
            : null,
        cancellation);

    /// <summary>Newest first.</summary>
    public Task<Page<AlarmEntry>> AlarmsAsync(Filter filter, string? after, int limit, CancellationToken cancellation = default)
    {
        Sql sql = $"select id, time_ms, unit, chair, session, time_s, alarm, priority, state, reason, by_whom from alarm_log where true {NewestFirst(filter, $"time_ms", after, limit)}";
        return database.ReadAsync(
            db => PageOf(
                db.Query(sql, row => (Cursor(row.Whole(1), row.Whole(0)), new AlarmEntry(
                    row.Whole(0)!.Value, row.Time(1)!.Value, row.Text(2)!, row.Text(3)!, row.Text(4), row.Number(5), row.Text(6), row.Text(7), row.Text(8)!, row.Text(9)!, row.Text(10)))),
                limit),
            cancellation);
    }

    /// <summary>A session's features or events, for work that already has a connection.</summary>
    public static List<(long Seq, RawJson Payload)> Messages(Connection db, long sessionId, Topic topic, long afterSeq = 0, int limit = int.MaxValue)
    {
        Sql ofType = topic == Topic.Features ? (Sql)$"type = 'features'" : (Sql)$"type <> 'features'";
        List<(long Seq, RawJson Payload)> rows = db.Query(
            $"select seq, payload from messages where session_id = {sessionId} and {ofType} and seq > {afterSeq} order by seq limit {limit}",
            row => (row.Whole(0)!.Value, new RawJson(row.Text(1)!)));

        // Read second: rows that are packed between the two reads are then seen twice, not missed.
        return topic == Topic.Features ? [.. Packing.Read(db, sessionId, afterSeq).Concat(rows).DistinctBy(row => row.Seq).Take(limit)] : rows;
    }

    private static Sql NewestFirst(Filter filter, Sql time, string? after, int limit)
    {
        (long TimeMs, long Id)? before = after is null ? null
            : after.Split('_') is [var first, var second] && long.TryParse(first, CultureInfo.InvariantCulture, out long timeMs) && long.TryParse(second, CultureInfo.InvariantCulture, out long id) ? (timeMs, id)
            : throw new BadInputException("\"after\" is not a place in this list. Pass what the last page gave as \"next\".");
        return $"""
            {Sql.If(filter.Unit is not null, $"and unit = {filter.Unit}")} {Sql.If(filter.Chair is not null, $"and chair = {filter.Chair}")}
            {Sql.If(filter.Session is not null, $"and session = {filter.Session}")}
            {Sql.If(filter.From is not null, $"and {time} >= {filter.From}")} {Sql.If(filter.To is not null, $"and {time} < {filter.To}")}
            {Sql.If(before is not null, $"and ({time}, id) < ({before?.TimeMs}, {before?.Id})")} order by {time} desc, id desc limit {limit + 1}
            """;
    }

    private static string Cursor(long? timeMs, long? id) => string.Create(CultureInfo.InvariantCulture, $"{timeMs}_{id}");

    /// <param name="rows">One more than the limit, if there is another page.</param>
    private static Page<T> PageOf<T>(List<(string Cursor, T Item)> rows, int limit) => new([.. rows.Take(limit).Select(row => row.Item)], rows.Count > limit ? rows[limit - 1].Cursor : null);

    private static SessionView ReadSession(Row row) => new(
        row.Text(1)!, row.Text(2)!, row.Text(3)!, row.Time(4)!.Value, row.Time(5), row.Number(6)!.Value, row.Text(7), row.Text(8), row.Text(9),
        row.Whole(10)!.Value, row.Time(5) is not null && row.Whole(10) == row.Whole(11));
}
