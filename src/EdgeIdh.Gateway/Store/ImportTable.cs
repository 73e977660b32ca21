using System.Text.Json;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Gateway.Store;

/// <summary>What is kept of a session from a cuff table.</summary>
/// <param name="Day">Noon, UTC, of its date; a millisecond later for each earlier session of that date.</param>
/// <param name="Number">In a table that has no dates; empty from one that has; null if that was not recorded.</param>
internal sealed record ImportedSession(DateTimeOffset Day, double LowestMmHg, double HighestMmHg, string? Number)
{
    public Treatment Treatment { get; init; } = Treatment.None;

    public double? UfMeanRateMlH { get; init; }

    /// <summary>In time order. Null from an earlier release, which kept only the lowest and highest.</summary>
    public CuffReading[]? Readings { get; init; }

    public DateOnly Date => DateOnly.FromDateTime(Day.UtcDateTime);

    /// <summary>Nothing of it can change, and it has few readings, so its summary is not stored.</summary>
    public SessionFigures Figures()
    {
        SessionFigures pressures =
            Readings is null ? SessionFigures.OfExtremes(LowestMmHg, HighestMmHg) : SessionFigures.OfTable(Readings);
        return pressures.WithFluid(new FluidSummary
        {
            WeightKg = Treatment.WeightKg,
            TargetWeightKg = Treatment.TargetWeightKg,
            WeightAfterKg = Treatment.WeightAfterKg,
            UfGoalMl = Treatment.UfGoalMl,
            UfRemovedMl = Treatment.UfRemovedMl,
            UfMeanRateMlH = UfMeanRateMlH,
        });
    }
}

/// <summary>The table <c>imported_sessions</c>.</summary>
internal static class ImportTable
{
    /// <summary>Oldest first.</summary>
    public static List<ImportedSession> OfPatient(Connection db, Patient patient) =>
        db.Query($"select * from imported_sessions where {Of(patient)} order by day_ms", Read);

    /// <summary>Oldest first.</summary>
    public static List<(string Code, ImportedSession Session)> Between(Connection db, SessionSpan span) => db.Query(
        $"select * from imported_sessions where {span.On($"day_ms")} order by day_ms",
        row => (row.Text("patient_code"), Read(row)));

    /// <param name="skew">How far the system's clock is ahead of the <see cref="StoreClock"/>.</param>
    public static void Add(Connection db, Patient patient, ImportedSession session, TimeSpan skew)
    {
        Treatment all = session.Treatment;
        db.Execute($"""
            insert into imported_sessions (
                unit, patient_code, day_ms, lowest_mmhg, highest_mmhg, number, skew_ms, readings,
                weight_kg, target_weight_kg, weight_after_kg, uf_goal_ml, uf_removed_ml, uf_mean_rate_ml_h)
            values (
                {patient.Unit}, {patient.Code}, {session.Day}, {session.LowestMmHg}, {session.HighestMmHg},
                {session.Number}, {skew}, {ToJson(session.Readings)},
                {all.WeightKg}, {all.TargetWeightKg}, {all.WeightAfterKg},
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
            Readings = row.TextOrNull("readings") is { } json ? FromJson(json) : null,
        };

    private static string? ToJson(CuffReading[]? readings)
    {
        static double?[] Cells(CuffReading reading) => [reading.TimeS, reading.SystolicMmHg, reading.DiastolicMmHg];

        return readings is null
            ? null
            : JsonSerializer.Serialize(Array.ConvertAll(readings, Cells), StoreJson.Default.Readings);
    }

    private static CuffReading[] FromJson(string json) => Array.ConvertAll(
        JsonSerializer.Deserialize(json, StoreJson.Default.Readings)!,
        cells => new CuffReading(cells[0]!.Value, cells[1]!.Value, cells[2]));

    private static Sql Of(Patient patient) => $"unit = {patient.Unit} and patient_code = {patient.Code}";
}
