using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// The table <c>sessions</c>. Whatever else belongs to a session goes with its row, by a foreign key.
/// </summary>
internal static class SessionTable
{
    public static Sql Columns => $"""
        id, unit, chair, session, started_ms, ended_ms, received_ms, duration_s, patient_code, access,
        source_kind, stored_seq, last_seq, lost, conflicts, ended_by, revision
        """;

    public static StoredSession? Find(Connection db, ChairId chair, string session) =>
        Where(db, Named(chair, session)).SingleOrDefault();

    /// <exception cref="NotFoundException">There is no such session.</exception>
    public static StoredSession Get(Connection db, ChairId chair, string session) =>
        Find(db, chair, session) ?? throw new NotFoundException("such session");

    public static StoredSession? Find(Connection db, long id) => Where(db, $"id = {id}").SingleOrDefault();

    /// <summary>Holds the row until the transaction ends: two gateways may be serving one unit.</summary>
    public static StoredSession? FindAndLock(Connection db, ChairId chair, string session) =>
        Where(db, $"{Named(chair, session)} {Locking(db)}").SingleOrDefault();

    /// <summary>Holds the row until the transaction ends.</summary>
    /// <returns>False if it has gone.</returns>
    public static bool TryLock(Connection db, long id) =>
        db.HasRows($"select 1 from sessions where id = {id} {Locking(db)}");

    /// <summary>Newest first.</summary>
    public static Page<StoredSession> Page(Connection db, Filter filter, string? patientCode, string? after, int limit)
    {
        Sql ofPatient = Sql.If(patientCode is not null, $"and patient_code = {patientCode}");
        List<StoredSession> rows =
            Where(db, $"true {ofPatient} {Paging.NewestFirst(filter, $"started_ms", after, limit)}");
        return Paging.PageOf(rows, limit, row => Paging.Cursor(row.Started, row.Id));
    }

    public static List<StoredSession> OfPatient(Connection db, Patient patient) =>
        Where(db, $"{Of(patient)} order by started_ms, id");

    public static List<StoredSession> OfPatientAndLock(Connection db, Patient patient) =>
        Where(db, $"{Of(patient)} order by id {Locking(db)}");

    /// <summary>Those that had the patient's code at any time.</summary>
    public static List<StoredSession> EverGivenTo(Connection db, Patient patient) => Where(db, $"""
        unit = {patient.Unit} and id in (select session_id from session_patients where patient_code = {patient.Code})
        order by id
        """);

    /// <summary>By patient, and each patient's oldest first.</summary>
    public static List<StoredSession> WithCodes(Connection db, string unit) =>
        Where(db, $"unit = {unit} and patient_code is not null order by patient_code, started_ms");

    /// <param name="patient">Null for everybody's.</param>
    public static List<StoredSession> Open(Connection db, Patient? patient) =>
        Where(db, $"ended_ms is null {Sql.If(patient is not null, $"and {Of(patient ?? default)}")}");

    /// <param name="before">By the <see cref="StoreClock"/>.</param>
    public static List<StoredSession> ReceivedBefore(
        Connection db, DateTimeOffset before, IReadOnlyList<string> units) =>
        Where(db, $"{HeardBefore(before)} {Sql.AndUnitIn(units)}");

    /// <summary>Newest first: those that are over, and those that go on and have a whole pack's worth.</summary>
    /// <param name="now">By the <see cref="StoreClock"/>.</param>
    /// <param name="wait">How long a session must have been silent.</param>
    public static List<StoredSession> DueForPacking(
        Connection db, DateTimeOffset now, TimeSpan wait, IReadOnlyList<string> units, int limit)
    {
        Sql isDelivered = $"ended_ms is not null and ended_by is null and stored_seq = last_seq";
        Sql isAbandoned = HeardBefore(now - StoredSession.AbandonedAfter);
        Sql isLong = $"stored_seq - packed_seq >= {Packing.RowsPerPack}";
        Sql hasWaited = Sql.If(wait > TimeSpan.Zero, $"and {HeardBefore(now - wait)}");
        return Where(db, $"""
            unpacked = 1 and ({isDelivered} or {isAbandoned} or {isLong}) {hasWaited} {AmongUnits(units)}
            order by id desc limit {limit}
            """);
    }

    /// <param name="session">As it was read before it was packed. If it has changed since, it is packed again.</param>
    public static int MarkPacked(Connection db, StoredSession session) =>
        db.Execute($"update sessions set unpacked = 0 where id = {session.Id} and revision = {session.Revision}");

    /// <param name="since">By the <see cref="StoreClock"/>.</param>
    public static bool WasHeardSince(Connection db, long id, DateTimeOffset since) =>
        db.HasRows($"select 1 from sessions where id = {id} and not {HeardBefore(since)}");

    /// <summary>Whether a chair of any unit is in a session and sending.</summary>
    /// <param name="since">By the <see cref="StoreClock"/>.</param>
    public static bool AnyOpenHeardSince(Connection db, DateTimeOffset since) =>
        db.HasRows($"select 1 from sessions where ended_ms is null and not {HeardBefore(since)} limit 1");

    /// <summary>Every unit that has a chair, a session, an import or a patient.</summary>
    public static List<string> KnownUnits(Connection db) => db.Query(
        $"""
        select unit from chairs union select unit from sessions union select unit from imported_sessions
        union select unit from patient_settings order by unit
        """,
        row => row.Text("unit"));

    public static StoredSession Create(
        Connection db, ChairId chair, string session, DateTimeOffset started, DateTimeOffset now)
    {
        db.Execute($"""
            insert into sessions (unit, chair, session, started_ms, received_ms)
            values ({chair.Unit}, {chair.Chair}, {session}, {started}, {now}) on conflict do nothing
            """);
        return FindAndLock(db, chair, session)!;
    }

    /// <summary>Writes all that follows from its messages, but the patient's code. Its summary is then stale.</summary>
    /// <param name="skew">Of the clock that gave <see cref="StoredSession.Received"/>.</param>
    public static void Update(Connection db, StoredSession session, TimeSpan skew) => db.Execute($"""
        update sessions set
            started_ms = {session.Started}, ended_ms = {session.Ended}, duration_s = {session.DurationS},
            received_ms = {session.Received}, skew_ms = {skew},
            access = {session.Access}, source_kind = {session.SourceKind},
            stored_seq = {session.StoredSeq}, last_seq = {session.LastSeq},
            ended_by = {session.EndedBy}, lost = {session.Lost}, conflicts = {session.Conflicts},
            stale = 1, unpacked = 1, revision = revision + 1
        where id = {session.Id}
        """);

    public static void SetPatientCode(Connection db, long id, string? code) =>
        db.Execute($"update sessions set patient_code = {code} where id = {id}");

    public static int Delete(Connection db, long id) => db.Execute($"delete from sessions where id = {id}");

    /// <summary>Deletes it, and keeps its id alone, so that its chair cannot bring it back.</summary>
    /// <param name="by">Null if it passed its retention.</param>
    public static int DeleteForGood(Connection db, long id, string? by, DateTimeOffset now)
    {
        db.Execute($"""
            insert into erased_sessions (unit, chair, session, last_seq, erased_ms, by_whom)
            select unit, chair, session, last_seq, {now}, {by} from sessions where id = {id} on conflict do nothing
            """);
        return Delete(db, id);
    }

    /// <returns>The last number that a session had when it was deleted for good, or null if it was not.</returns>
    public static long? LastSeqOfDeleted(Connection db, ChairId chair, string session) =>
        db.QueryWhole($"select last_seq from erased_sessions where {Named(chair, session)}");

    public static List<StoredSession> Where(Connection db, Sql condition) =>
        db.Query($"select {Columns} from sessions where {condition}", Read);

    /// <summary>From the <see cref="Columns"/>.</summary>
    public static StoredSession Read(Row row) => new(row.Whole("id"), row.Chair(), row.Text("session"))
    {
        Started = row.Time("started_ms"),
        Ended = row.TimeOrNull("ended_ms"),
        EndedBy = row.TextOrNull("ended_by"),
        Received = row.Time("received_ms"),
        DurationS = row.Number("duration_s"),
        PatientCode = row.TextOrNull("patient_code"),
        Access = row.TextOrNull("access"),
        SourceKind = row.TextOrNull("source_kind"),
        StoredSeq = row.Whole("stored_seq"),
        LastSeq = row.Whole("last_seq"),
        Lost = row.Whole("lost"),
        Conflicts = row.Whole("conflicts"),
        Revision = row.Whole("revision"),
    };

    public static Sql Named(ChairId chair, string session) =>
        $"unit = {chair.Unit} and chair = {chair.Chair} and session = {session}";

    /// <summary>Its newest message came before a time by the <see cref="StoreClock"/>.</summary>
    public static Sql HeardBefore(DateTimeOffset time) => $"(received_ms - skew_ms < {time})";

    /// <summary>As <see cref="Sql.AndUnitIn"/>, but it cannot draw SQLite away from a smaller index.</summary>
    public static Sql AmongUnits(IReadOnlyList<string> units) =>
        Sql.If(units.Count > 0, $"and unit || '' in ({Sql.List(units)})");

    private static Sql Of(Patient patient) => $"unit = {patient.Unit} and patient_code = {patient.Code}";

    private static Sql Locking(Connection db) => Sql.If(!db.IsSqlite, $"for no key update");
}
