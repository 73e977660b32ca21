using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>A time that a patient's own settings were restated.</summary>
/// <param name="Revision">It rises with each, and a chair says which it has.</param>
internal sealed record SettingsRow(
    int Revision, string Code, DateTimeOffset Time, string? By, PatientSettings Settings);

/// <summary>The start of a patient's last session from one kind of source.</summary>
internal sealed record LastSession(string Code, string? SourceKind, DateTimeOffset Started);

/// <summary>A unit's patients: the codes that its sessions have, and the table <c>patient_settings</c>.</summary>
internal static class PatientTable
{
    /// <param name="code">Null for everybody's.</param>
    public static List<LastSession> LastSessions(Connection db, string unit, string? code) => db.Query(
        $"""
        select patient_code, source_kind, max(started_ms) as last_ms from sessions
        where {Of(unit, code)} and patient_code is not null group by patient_code, source_kind
        union all
        select patient_code, {SourceKinds.Imported}, max(day_ms) from imported_sessions
        where {Of(unit, code)} group by patient_code
        """,
        row => new LastSession(row.Text("patient_code"), row.TextOrNull("source_kind"), row.Time("last_ms")));

    /// <summary>The row that holds for each patient who has any.</summary>
    /// <param name="code">Null for everybody's.</param>
    public static List<SettingsRow> Standing(Connection db, string unit, string? code) =>
        Where(db, $"id in (select max(id) from patient_settings where {Of(unit, code)} group by patient_code)");

    public static SettingsRow? Standing(Connection db, Patient patient) =>
        Standing(db, patient.Unit, patient.Code).SingleOrDefault();

    /// <summary>Newest first.</summary>
    public static List<SettingsRow> Changes(Connection db, Patient patient) =>
        Where(db, $"{Of(patient.Unit, patient.Code)} order by id desc");

    /// <param name="skew">How far <paramref name="now"/> is ahead of the <see cref="StoreClock"/>.</param>
    public static void Add(
        Connection db, Patient patient, PatientSettings settings, string by, DateTimeOffset now, TimeSpan skew) =>
        db.Execute($"""
            insert into patient_settings
                (unit, patient_code, time_ms, skew_ms, by_whom, limit_mmhg, access, target_weight_kg)
            values (
                {patient.Unit}, {patient.Code}, {now}, {skew}, {by},
                {settings.LimitMmHg}, {settings.Access?.Name()}, {settings.TargetWeightKg})
            """);

    public static int Delete(Connection db, Patient patient) =>
        db.Execute($"delete from patient_settings where {Of(patient.Unit, patient.Code)}");

    /// <summary>Forgets the patients who have no session left, and no change of settings since a time.</summary>
    /// <param name="before">By the <see cref="StoreClock"/>.</param>
    public static int DeleteUnused(Connection db, DateTimeOffset before, IReadOnlyList<string> units)
    {
        Sql isSame = $"o.unit = patient_settings.unit and o.patient_code = patient_settings.patient_code";
        return db.Execute($"""
            delete from patient_settings
            where not exists (select 1 from sessions o where {isSame})
            and not exists (select 1 from imported_sessions o where {isSame})
            and not exists (select 1 from patient_settings o where {isSame} and o.time_ms - o.skew_ms >= {before})
            {Sql.AndUnitIn(units)}
            """);
    }

    private static Sql Of(string unit, string? code) =>
        $"unit = {unit} {Sql.If(code is not null, $"and patient_code = {code}")}";

    private static List<SettingsRow> Where(Connection db, Sql condition) =>
        db.Query($"select * from patient_settings where {condition}", Read);

    private static SettingsRow Read(Row row)
    {
        var settings = new PatientSettings(
            row.NumberOrNull("limit_mmhg"),
            Names.Find<AccessType>(row.TextOrNull("access") ?? ""),
            row.NumberOrNull("target_weight_kg"));
        return new SettingsRow(
            (int)row.Whole("id"), row.Text("patient_code"), row.Time("time_ms"), row.TextOrNull("by_whom"), settings);
    }
}
