using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>A time that a session was said to be somebody's, or nobody's.</summary>
/// <param name="Seq">The chair's event that said so; null for a correction that only the gateway knows of.</param>
/// <param name="HistorySessions">
/// How many earlier sessions the chair then knew of; null once those have changed.
/// </param>
internal sealed record CodeRow(
    long Id, long? Seq, DateTimeOffset Time, string? PatientCode, long? HistorySessions, string? By)
{
    /// <summary>Which of the patient's own settings the chair then had; null for none.</summary>
    public long? SettingsRevision { get; init; }
}

/// <summary>The table <c>session_patients</c>: every code that a session was given.</summary>
internal static class PatientCodeTable
{
    /// <summary>
    /// Oldest first, so the last one holds. A chair's events go by their numbers, in whatever order they came, and a
    /// correction at the gateway is later than any.
    /// </summary>
    public static List<CodeRow> OfSession(Connection db, long sessionId) => db.Query(
        $"""
        select id, seq, time_ms, patient_code, history_sessions, by_whom, settings_revision from session_patients
        where session_id = {sessionId} order by seq is null, seq, id
        """,
        row => new CodeRow(
            row.Whole("id"),
            row.WholeOrNull("seq"),
            row.Time("time_ms"),
            row.TextOrNull("patient_code"),
            row.WholeOrNull("history_sessions"),
            row.TextOrNull("by_whom"))
        {
            SettingsRevision = row.WholeOrNull("settings_revision"),
        });

    public static void Add(Connection db, long sessionId, CodeRow row) => db.Execute($"""
        insert into session_patients
            (session_id, seq, time_ms, patient_code, history_sessions, by_whom, settings_revision)
        values (
            {sessionId}, {row.Seq}, {row.Time}, {row.PatientCode}, {row.HistorySessions}, {row.By},
            {row.SettingsRevision})
        """);

    /// <summary>
    /// Gives the gateway's corrections a place among the chair's events, ahead of one yet to be added.
    /// </summary>
    public static void PlaceCorrectionsAt(Connection db, long sessionId, long seq) =>
        db.Execute($"update session_patients set seq = {seq} where session_id = {sessionId} and seq is null");

    /// <summary>Notes that what the patient's open sessions were told of their past no longer holds.</summary>
    public static void OutdateHistories(Connection db, Patient patient) => db.Execute($"""
        update session_patients set history_sessions = null where session_id in (
            select id from sessions where unit = {patient.Unit} and patient_code = {patient.Code} and ended_ms is null)
        """);

    public static void Blank(Connection db, long sessionId, string code) => db.Execute(
        $"update session_patients set patient_code = null where session_id = {sessionId} and patient_code = {code}");
}
