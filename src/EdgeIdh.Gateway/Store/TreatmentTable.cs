using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Gateway.Store;

/// <summary>The table <c>treatment_amendments</c>. Each row reads as the event that a chair would have sent.</summary>
internal static class TreatmentTable
{
    /// <summary>Oldest first. Each is placed at the session's end.</summary>
    public static List<StoredEvent> Amendments(Connection db, long sessionId) => db.Query(
        $"""
        select a.*, duration_s from treatment_amendments a join sessions s on s.id = a.session_id
        where session_id = {sessionId} order by a.id
        """,
        Read);

    public static void Add(Connection db, long sessionId, Treatment all, string? by, DateTimeOffset now)
    {
        SummaryTable.MarkStale(db, sessionId);
        db.Execute($"""
            insert into treatment_amendments (
                session_id, time_ms, by_whom, weight_kg, target_weight_kg, weight_after_kg,
                uf_goal_ml, uf_removed_ml, standing_systolic_mmhg, standing_diastolic_mmhg)
            values (
                {sessionId}, {now}, {by}, {all.WeightKg}, {all.TargetWeightKg}, {all.WeightAfterKg},
                {all.UfGoalMl}, {all.UfRemovedMl}, {all.StandingSystolicMmHg}, {all.StandingDiastolicMmHg})
            """);
    }

    /// <summary>From the columns that this table and <c>imported_sessions</c> share.</summary>
    public static Treatment ReadWeightsAndFluid(Row row) => new(
        row.NumberOrNull("weight_kg"),
        row.NumberOrNull("target_weight_kg"),
        row.NumberOrNull("weight_after_kg"),
        row.NumberOrNull("uf_goal_ml"),
        row.NumberOrNull("uf_removed_ml"));

    private static StoredEvent Read(Row row)
    {
        TreatmentStated stated = TreatmentStated.Of(row.Number("duration_s"), ReadWeightsAndFluid(row)) with
        {
            StandingSystolicMmHg = row.NumberOrNull("standing_systolic_mmhg"),
            StandingDiastolicMmHg = row.NumberOrNull("standing_diastolic_mmhg"),
            By = row.TextOrNull("by_whom"),
        };
        return new StoredEvent(MessageKey.OfAmendment(row.Whole("id")), row.Time("time_ms"), stated);
    }
}
