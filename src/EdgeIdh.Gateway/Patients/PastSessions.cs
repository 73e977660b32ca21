using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Patients;

/// <summary>One of a patient's earlier sessions.</summary>
/// <param name="Source">The chair's <c>source_kind</c>, or <c>imported</c>, which has no chair or session.</param>
public sealed record SessionSummary(DateTimeOffset Started, double LowestMmhg, double HighestMmhg, string? Source, string? Chair, string? Session);

/// <summary>A patient's history. It is summed up afresh from the stored readings, so no withdrawal, correction or erasure can leave a stale copy.</summary>
internal static class PastSessions
{
    public static readonly TimeSpan Oldest = TimeSpan.FromDays(PatientHistory.OldestDays);

    // A table gives a date, in a zone that we don't know.
    public static readonly TimeSpan DateDoubt = TimeSpan.FromDays(1);

    // Longer than any session, so its chair is not coming back to it.
    public static readonly TimeSpan Abandoned = TimeSpan.FromHours(8);

    /// <summary>A condition on <c>sessions</c>: nothing of it has come for hours.</summary>
    public static Sql IsAbandoned(DateTimeOffset now) => $"received_ms < {now - Abandoned}";

    /// <summary>A condition on <c>sessions</c>. One that is still running under the same code may be somebody else's, by a slip that is yet to be noticed.</summary>
    public static Sql IsOver(DateTimeOffset now) => $"(ended_ms is not null or {IsAbandoned(now)})";

    /// <summary>A chair's clock may have been ahead, and nothing starts after it is received.</summary>
    public static DateTimeOffset Started(Row row, int startedColumn, int receivedColumn) =>
        DateTimeOffset.FromUnixTimeMilliseconds(Math.Min(row.Whole(startedColumn)!.Value, row.Whole(receivedColumn)!.Value));

    /// <summary>What a chair is told for a session that starts at a time.</summary>
    /// <param name="sourceKind">The chair's.</param>
    public static PatientHistory HistoryOf(Connection db, Patient patient, DateTimeOffset start, string? sourceKind) => new(
        patient.Code,
        Before(db, patient, start, onlyReal: SourceKinds.IsReal(sourceKind)).Select(past => new PastSession(Math.Round(Math.Max(0, (start - past.Started).TotalDays), 3), past.LowestMmhg, past.HighestMmhg)));

    /// <summary>Those of the 60 days before a time that have a reading, oldest first.</summary>
    public static List<SessionSummary> Before(Connection db, Patient patient, DateTimeOffset start, bool onlyReal)
    {
        List<SessionSummary> recorded = [];
        foreach ((long id, DateTimeOffset started, string? source, string? chair, string? session) in db.Query(
            $"""
            select id, started_ms, received_ms, source_kind, chair, session from sessions
            where patient_code = {patient.Code} and unit = {patient.Unit} and started_ms >= {start - Oldest} and received_ms >= {start - Oldest} and {IsOver(start)} order by id
            """,
            row => (row.Whole(0)!.Value, Started(row, 1, 2), row.Text(3), row.Text(4), row.Text(5))))
        {
            if (started <= start && (!onlyReal || SourceKinds.IsReal(source)) && StoredReadings.Of(db, id) is { Length: > 0 } readings)
                recorded.Add(new SessionSummary(started, readings.Min(reading => reading.SystolicMmHg), readings.Max(reading => reading.SystolicMmHg), source, chair, session));
        }

        List<SessionSummary> imported = db.Query(
            $"""
            select day_ms, lowest_mmhg, highest_mmhg from imported_sessions
            where unit = {patient.Unit} and patient_code = {patient.Code} and day_ms >= {start - Oldest} and day_ms < {start + DateDoubt}
            """,
            row => new SessionSummary(row.Time(0)!.Value, row.Number(1)!.Value, row.Number(2)!.Value, "imported", null, null));
        imported.RemoveAll(twin => recorded.Exists(session => SourceKinds.IsReal(session.Source) && (session.Started - twin.Started).Duration() < DateDoubt));
        return [.. imported.Concat(recorded).OrderBy(session => session.Started)];
    }
}
