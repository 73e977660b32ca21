using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Patients;

/// <summary>A stored session's cuff readings, as its chair's <c>cuff_risk</c> counted them.</summary>
internal static class StoredReadings
{
    /// <summary>In time order. A reading's last event holds, and one that was withdrawn was never measured.</summary>
    public static CuffReading[] Of(Connection db, long sessionId)
    {
        Dictionary<long, CuffReading?> readings = [];

        // The second condition lets the index of events be used.
        foreach ((long seq, string payload) in db.Query(
            $"select seq, payload from messages where session_id = {sessionId} and type = 'cuff' and type <> 'features' order by seq", row => (row.Whole(0)!.Value, row.Text(1)!)))
        {
            try
            {
                var json = new JsonMembers(JsonElement.Parse(payload));
                readings[json.WholeNumber("reading", 1, int.MaxValue) ?? -seq] = json.Text("override") == CuffOverride.Withdraw.Name() ? null : Read(json);
            }
            catch (BadInputException)
            {
                // No chair of ours sent it, and it must not cost the patient the rest of their history.
            }
        }

        return [.. readings.Values.OfType<CuffReading>().OrderBy(reading => reading.TimeS)];
    }

    private static CuffReading? Read(JsonMembers json) => json.Number("systolic_mmhg", CuffReading.LowestSystolicMmHg, CuffReading.HighestSystolicMmHg) is { } systolicMmHg
        ? new CuffReading(json.Number("time_s") ?? 0, systolicMmHg, json.Number("diastolic_mmhg"))
        : null;
}
