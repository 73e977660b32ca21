using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>A reading, or a change of an alarm, as the store now has it.</summary>
/// <param name="Name">The same in every message about it.</param>
/// <param name="Events">Those that speak of it. The last one holds.</param>
/// <param name="Stands">False once it has been withdrawn.</param>
internal sealed record SessionResult(string Name, Hl7Content Kind, IReadOnlyList<MessageKey> Events, bool Stands);

/// <summary>What a hospital's record should hold of a session.</summary>
internal static class SessionResults
{
    public static List<SessionResult> Of(Connection db, long sessionId) =>
        [.. Readings(db, sessionId).Concat(Alarms(db, sessionId)).OrderBy(result => result.Events[^1].Seq)];

    private static IEnumerable<SessionResult> Readings(Connection db, long sessionId)
    {
        HashSet<int> numbers = [];
        foreach (StoredReading reading in StoredReadings.All(db, sessionId))
        {
            CuffJudged latest = reading.Latest;
            string name = numbers.Add(latest.Number)
                ? $"cuff {latest.Number}"
                : $"cuff {latest.Number} {latest.ToReading()}";
            MessageKey[] events = [.. reading.Events.Select(each => each.Key)];
            yield return new SessionResult(name, Hl7Content.Readings, events, Stands: !latest.IsWithdrawn);
        }
    }

    /// <summary>Read from the end, since only the change that clears an alarm says that it was withdrawn.</summary>
    private static IEnumerable<SessionResult> Alarms(Connection db, long sessionId)
    {
        Dictionary<string, bool> isWithdrawn = [];
        foreach (StoredEvent stored in Enumerable.Reverse(MessageTable.Events(db, sessionId, "alarm")))
        {
            if (stored.Event is not AlarmChanged change)
                continue;
            if (change.State == AlarmState.Cleared)
                isWithdrawn[change.Name] = change.Withdrawn;

            bool stands = !isWithdrawn.GetValueOrDefault(change.Name);
            yield return new SessionResult(AlarmName(stored.Key), Hl7Content.Alarms, [stored.Key], stands);
        }
    }

    private static string AlarmName(MessageKey key) =>
        key.Variant == 0 ? $"alarm {key.Seq}" : $"alarm {key.Seq}.{key.Variant}";
}
