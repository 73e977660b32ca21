using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>What is kept of a session from a cuff table.</summary>
/// <param name="Day">Noon, UTC, of its date.</param>
/// <param name="Number">In a table that has no dates; empty from one that has; null if that was not recorded.</param>
internal sealed record ImportedSession(DateTimeOffset Day, double LowestMmHg, double HighestMmHg, string? Number)
{
    public Treatment Treatment { get; init; } = Treatment.None;

    public double? UfMeanRateMlH { get; init; }
}

/// <summary>The table <c>imported_sessions</c>.</summary>
internal static class ImportTable
{
    /// <summary>Oldest first.</summary>
    public static List<ImportedSession> OfPatient(Connection db, Patient patient) =>
        db.Query($"select * from imported_sessions where {Of(patient)} order by day_ms", Read);

    /// <param name="skew">How far the system's clock is ahead of the <see cref="StoreClock"/>.</param>
    public static void Add(Connection db, Patient patient, ImportedSession session, TimeSpan skew)
    {
        Treatment all = session.Treatment;
        db.Execute($"""
            insert into imported_sessions (
                unit, patient_code, day_ms, lowest_mmhg, highest_mmhg, number, skew_ms,
                weight_kg, target_weight_kg, weight_after_kg, uf_goal_ml, uf_removed_ml, uf_mean_rate_ml_h)
            values (
                {patient.Unit}, {patient.Code}, {session.Day}, {session.LowestMmHg}, {session.HighestMmHg},
                {session.Number}, {skew}, {all.WeightKg}, {all.TargetWeightKg}, {all.WeightAfterKg},
                {all.UfGoalMl}, {all.UfRemovedMl}, {session.UfMeanRateMlH})
            """);
    }

    public static void Delete(Connection db, Patient patient, DateTimeOffset day) =>
        db.Execute($"delete from imported_sessions where {Of(patient)} and day_ms = {day}");

    public static int DeleteAll(Connection db, Patient patient) =>
        db.Execute($"delete from imported_sessions where {Of(patient)}");

    /// <param name="before">By the <see cref="StoreClock"/>.</param>
    public static int DeleteOlder(Connection db, DateTimeOffset before, IReadOnlyList<string> units) =>
        db.Execute($"delete from imported_sessions where day_ms - skew_ms < {before} {Sql.AndUnitIn(units)}");

    private static ImportedSession Read(Row row) =>
        new(row.Time("day_ms"), row.Number("lowest_mmhg"), row.Number("highest_mmhg"), row.TextOrNull("number"))
        {
            Treatment = TreatmentTable.ReadWeightsAndFluid(row),
            UfMeanRateMlH = row.NumberOrNull("uf_mean_rate_ml_h"),
        };

    private static Sql Of(Patient patient) => $"unit = {patient.Unit} and patient_code = {patient.Code}";
}
