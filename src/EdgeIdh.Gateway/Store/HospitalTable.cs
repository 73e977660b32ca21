using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>An HL7 message, which reports one event of a session.</summary>
/// <param name="Result">Names what it is about, such as <c>cuff 3</c> or <c>alarm 41</c>.</param>
/// <param name="IsRetraction">It takes an earlier message back.</param>
internal sealed record HospitalMessage(
    long SessionId,
    MessageKey Event,
    string Result,
    string? PatientCode,
    bool IsRetraction,
    string ControlId,
    DateTimeOffset Queued)
{
    public long Id { get; init; }

    public long Tries { get; init; }

    /// <summary>It may have arrived, though no acknowledgement did.</summary>
    public bool IsInDoubt { get; init; }

    public bool IsParked { get; init; }

    /// <summary>The receiver's refusal, or why no answer came.</summary>
    public string? Failure { get; init; }
}

/// <summary>The table <c>hospital_messages</c>: those that wait, and those that the hospital has accepted.</summary>
internal static class HospitalTable
{
    // Messages about one result and patient keep their order. Nothing else waits for a message that is refused.
    private static readonly Sql SameResult = $"""
        other.session_id = h.session_id and other.result = h.result
        and coalesce(other.patient_code, '') = coalesce(h.patient_code, '')
        """;

    /// <summary>Oldest first.</summary>
    public static List<HospitalMessage> OfSession(Connection db, long sessionId) =>
        Select(db, $"from hospital_messages h where session_id = {sessionId} order by id");

    /// <summary>Those that are parked, and then the oldest.</summary>
    public static List<(HospitalMessage Message, ChairId Chair, string Session)> Waiting(
        Connection db, IReadOnlyList<string> units, int limit) => db.Query(
        $"select h.*, unit, chair, session {FromWaiting(units)} order by parked desc, h.id limit {limit}",
        row => (Read(row), row.Chair(), row.Text("session")));

    public static long CountWaiting(Connection db, IReadOnlyList<string> units) =>
        db.QueryWhole($"select count(*) {FromWaiting(units)}") ?? 0;

    public static long CountParked(Connection db, IReadOnlyList<string> units) =>
        db.QueryWhole($"select count(*) {FromWaiting(units)} and parked = 1") ?? 0;

    /// <param name="tooLate">A message due after this was dated by a clock that has since been put back.</param>
    public static HospitalMessage? NextDue(
        Connection db, IReadOnlyList<string> units, DateTimeOffset now, DateTimeOffset tooLate) =>
        Select(db, $"""
            {FromWaiting(units)} and parked = 0 and (due_ms <= {now} or due_ms > {tooLate})
            and not exists (
                select 1 from hospital_messages other where {SameResult} and other.id < h.id and other.sent_ms is null)
            order by due_ms, h.id limit 1
            """).SingleOrDefault();

    public static bool AnyWaitsFor(Connection db, long sessionId) =>
        db.HasRows(
            $"select 1 from hospital_messages where session_id = {sessionId} and sent_ms is null and parked = 0");

    /// <summary>Under the patient's code, or under one that a session of theirs had by mistake.</summary>
    public static bool AnyRetractionWaits(Connection db, Patient patient, DateTimeOffset queuedSince) => db.HasRows($"""
        select 1 from hospital_messages h join sessions s on s.id = h.session_id
        where sent_ms is null and status = 'W' and queued_ms >= {queuedSince}
        and unit = {patient.Unit} and {patient.Code} in (h.patient_code, s.patient_code)
        """);

    public static void Add(Connection db, HospitalMessage message, DateTimeOffset due) => db.Execute($"""
        insert into hospital_messages
            (session_id, seq, variant, result, patient_code, status, control_id, queued_ms, due_ms)
        values ({message.SessionId}, {message.Event.Seq}, {message.Event.Variant}, {message.Result},
            {message.PatientCode}, {(message.IsRetraction ? "W" : "F")}, {message.ControlId}, {message.Queued}, {due})
        """);

    public static void MakeUntriedDue(Connection db, long sessionId) =>
        db.Execute($"update hospital_messages set due_ms = 0 where session_id = {sessionId} and tries = 0");

    /// <summary>Counting the try is what makes it ours: if another gateway counted it first, no row changes.</summary>
    public static bool TryClaim(Connection db, HospitalMessage message, DateTimeOffset until) => db.Execute($"""
        update hospital_messages set tries = tries + 1, in_doubt = 1, due_ms = {until}
        where id = {message.Id} and tries = {message.Tries}
        """) == 1;

    public static int MarkAccepted(Connection db, long id, DateTimeOffset now) =>
        db.Execute($"update hospital_messages set sent_ms = {now}, in_doubt = 0, failure = null where id = {id}");

    /// <returns>False if another gateway has claimed it since.</returns>
    public static bool TryMarkFailed(Connection db, HospitalMessage message, DateTimeOffset due) => db.Execute($"""
        update hospital_messages
        set failure = {message.Failure}, in_doubt = {message.IsInDoubt}, parked = {message.IsParked}, due_ms = {due}
        where id = {message.Id} and tries = {message.Tries}
        """) == 1;

    /// <returns>False if no such message is parked.</returns>
    public static bool TryUnpark(Connection db, IReadOnlyList<string> units, string controlId) => db.Execute($"""
        update hospital_messages set parked = 0, due_ms = 0
        where id in (select h.id {FromWaiting(units)} and parked = 1 and control_id = {controlId})
        """) > 0;

    /// <returns>False if it has arrived, or may have.</returns>
    public static bool TryDeleteUnsent(Connection db, long id) =>
        db.Execute($"delete from hospital_messages where id = {id} and sent_ms is null and in_doubt = 0") > 0;

    /// <summary>Deletes a message together with its retraction, if it has one.</summary>
    public static void DeleteIfRetracted(Connection db, long id)
    {
        long? retraction = db.QueryWhole($"""
            select min(other.id) from hospital_messages h, hospital_messages other
            where h.id = {id} and other.id > h.id and {SameResult}
            """);
        if (retraction is not null)
            db.Execute($"delete from hospital_messages where id in ({id}, {retraction})");
    }

    public static void DeleteFiledUnder(Connection db, Patient patient) => db.Execute($"""
        delete from hospital_messages
        where patient_code = {patient.Code} and session_id in (select id from sessions where unit = {patient.Unit})
        """);

    private static Sql FromWaiting(IReadOnlyList<string> units) => $"""
        from hospital_messages h join sessions s on s.id = h.session_id
        where h.sent_ms is null {Sql.AndUnitIn(units)}
        """;

    private static List<HospitalMessage> Select(Connection db, Sql from) => db.Query($"select h.* {from}", Read);

    private static HospitalMessage Read(Row row) => new(
        row.Whole("session_id"),
        new MessageKey(row.Whole("seq"), row.Whole("variant")),
        row.Text("result"),
        row.TextOrNull("patient_code"),
        IsRetraction: row.Text("status") == "W",
        row.Text("control_id"),
        row.Time("queued_ms"))
    {
        Id = row.Whole("id"),
        Tries = row.Whole("tries"),
        IsInDoubt = row.Flag("in_doubt"),
        IsParked = row.Flag("parked"),
        Failure = row.TextOrNull("failure"),
    };
}
