using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>The size at which a study is to be evaluated, fixed before it starts.</summary>
public sealed record StudySize(int Patients, int Sessions, int Falls);

/// <param name="Ended">Null while it runs.</param>
internal sealed record StoredStudy(string Unit, StudyTerms Terms, StudySize Planned, DateTimeOffset? Ended = null);

/// <summary>The table <c>studies</c>, and the sessions that took part in each.</summary>
internal static class StudyTable
{
    public static List<StoredStudy> Running(Connection db) => Where(db, $"ended_ms is null");

    /// <summary>The one that runs or, failing that, the last that did.</summary>
    public static StoredStudy? Latest(Connection db, string unit) =>
        Where(db, $"unit = {unit} order by id desc limit 1").SingleOrDefault();

    public static StoredStudy? Find(Connection db, string unit, string study) =>
        Where(db, $"unit = {unit} and study = {study}").SingleOrDefault();

    /// <returns>False if the unit has one running already.</returns>
    public static bool TryAdd(Connection db, StoredStudy study)
    {
        StudyTerms terms = study.Terms;
        StudySize planned = study.Planned;
        return db.Execute($"""
            insert into studies
                (unit, study, reading_every_s, started_ms, planned_patients, planned_sessions, planned_falls)
            values ({study.Unit}, {terms.Id}, {terms.ReadingEveryS}, {terms.Started},
                {(long)planned.Patients}, {(long)planned.Sessions}, {(long)planned.Falls})
            on conflict do nothing
            """) > 0;
    }

    /// <returns>False if the unit has none running.</returns>
    public static bool TryEnd(Connection db, string unit, DateTimeOffset now) =>
        db.Execute($"update studies set ended_ms = {now} where unit = {unit} and ended_ms is null") > 0;

    /// <summary>The last that each session's chair has said of its part in a study, by the session's row.</summary>
    public static Dictionary<long, StudyChanged> Parts(Connection db, StoredStudy study)
    {
        // The first condition on the type lets the index of events be used.
        List<(long SessionId, RawJson Payload)> rows = db.Query(
            $"""
            select m.session_id, m.payload from sessions s join loose_messages m on m.session_id = s.id
            where s.unit = {study.Unit} and s.received_ms >= {study.Terms.Started}
            and m.type <> 'features' and m.type = {StudyChanged.TypeName}
            order by m.session_id, m.seq
            """,
            row => (row.Whole("session_id"), row.Json("payload")));

        Dictionary<long, StudyChanged> parts = [];
        foreach ((long sessionId, RawJson payload) in rows)
        {
            var message = new StoredMessage(default, Topic.Events, payload);
            if (message.DecodeEvent()?.Event is StudyChanged part && part.Study == study.Terms.Id)
                parts[sessionId] = part;
        }

        return parts;
    }

    private static List<StoredStudy> Where(Connection db, Sql condition) => db.Query(
        $"""
        select unit, study, reading_every_s, started_ms, ended_ms, planned_patients, planned_sessions, planned_falls
        from studies where {condition}
        """,
        row => new StoredStudy(row.Text("unit"), TermsIn(row), PlanIn(row), row.TimeOrNull("ended_ms")));

    private static StudyTerms TermsIn(Row row) =>
        new(row.Text("study"), row.Number("reading_every_s"), row.Time("started_ms"));

    private static StudySize PlanIn(Row row) =>
        new((int)row.Whole("planned_patients"), (int)row.Whole("planned_sessions"), (int)row.Whole("planned_falls"));
}
