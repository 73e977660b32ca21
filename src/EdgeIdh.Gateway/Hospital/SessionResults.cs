using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Reports.Clinical;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>A reading, a note, a weight or a change of an alarm, as the store now has it.</summary>
/// <param name="Name">The same in every message about it.</param>
/// <param name="Events">Those that speak of it. The last one holds.</param>
/// <param name="Stands">False once it has been withdrawn.</param>
internal sealed record SessionResult(string Name, Hl7Content Kind, IReadOnlyList<MessageKey> Events, bool Stands);

/// <summary>What a hospital's record should hold of a session.</summary>
internal static class SessionResults
{
    public static bool AreChangedBy(SessionEvent happened) =>
        happened is CuffJudged or AlarmChanged or CareNote or TreatmentStated or MachineAccounted;

    public static List<SessionResult> Of(Connection db, long sessionId)
    {
        IEnumerable<SessionResult> inOrder = Readings(db, sessionId)
            .Concat(Alarms(db, sessionId))
            .Concat(Notes(db, sessionId))
            .OrderBy(result => result.Events[^1].Seq);
        return [.. inOrder, .. Measures(StoredTreatment.Of(db, sessionId))];
    }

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

    private static IEnumerable<SessionResult> Notes(Connection db, long sessionId)
    {
        IEnumerable<IGrouping<string, StoredEvent>> notes = MessageTable.Events(db, sessionId, "symptom")
            .Concat(MessageTable.Events(db, sessionId, "action"))
            .Where(each => each.Event is SymptomNoted or ActionNoted { IsSaline: true })
            .GroupBy(NoteName);
        foreach (IGrouping<string, StoredEvent> note in notes)
        {
            var latest = (CareNote)note.Last().Event;
            Hl7Content kind = latest is SymptomNoted ? Hl7Content.Symptoms : Hl7Content.Fluid;
            MessageKey[] events = [.. note.Select(each => each.Key)];
            yield return new SessionResult(note.Key, kind, events, Stands: !latest.Withdrawn);
        }
    }

    /// <summary>Each is a result of its own, so that correcting one takes back no other.</summary>
    private static IEnumerable<SessionResult> Measures(StoredTreatment treatment)
    {
        StoredEvent[] all = [.. treatment.Statements.Append(treatment.Account).OfType<StoredEvent>()];
        foreach (TreatmentMeasure measure in TreatmentMeasure.All)
        {
            double? standing = measure.ValueIn(treatment.Standing);
            IEnumerable<MessageKey> agreeing = all
                .Where(each => measure.ValueIn(StoredTreatment.ValuesOf(each.Event)) == standing)
                .Select(each => each.Key);
            yield return new SessionResult(measure.Name, Hl7Content.Fluid, [.. agreeing], Stands: standing is not null);
        }
    }

    /// <summary>An older chair gives its notes no number, and never withdraws one.</summary>
    private static string NoteName(StoredEvent stored) => stored.Event is CareNote { Number: > 0 } note
        ? $"{note.Type} {note.Number}"
        : $"{stored.Event.Type} at {stored.Key.Seq}";

    private static string AlarmName(MessageKey key) =>
        key.Variant == 0 ? $"alarm {key.Seq}" : $"alarm {key.Seq}.{key.Variant}";
}
