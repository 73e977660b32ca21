using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Gateway.Store;

/// <summary>A cuff reading, with every event that speaks of it.</summary>
/// <param name="Events">By number, so the last one holds.</param>
internal sealed record StoredReading(IReadOnlyList<StoredEvent> Events)
{
    public CuffJudged Latest => (CuffJudged)Events[^1].Event;
}

internal static class StoredReadings
{
    /// <summary>
    /// In the order of their first events. A reading's pressures never change, so two that share a number and differ in
    /// them are two readings, from a chair that forgot its count.
    /// </summary>
    public static List<StoredReading> All(Connection db, long sessionId) =>
    [
        .. MessageTable.Events(db, sessionId, "cuff")
            .Where(each => each.Event is CuffJudged)
            .GroupBy(each => Identity((CuffJudged)each.Event), (_, events) => new StoredReading([.. events])),
    ];

    /// <summary>
    /// As its chair's <c>cuff_risk</c> counted them: in time order, without those that were withdrawn.
    /// </summary>
    public static CuffReading[] Standing(Connection db, long sessionId) =>
    [
        .. All(db, sessionId)
            .Where(reading => !reading.Latest.IsWithdrawn)
            .Select(reading => reading.Latest.ToReading())
            .OrderBy(reading => reading.TimeS),
    ];

    private static (int Number, double SystolicMmHg, double? DiastolicMmHg) Identity(CuffJudged reading) =>
        (reading.Number, reading.SystolicMmHg, reading.DiastolicMmHg);
}
