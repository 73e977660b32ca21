using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Escalations;

/// <summary>
/// Which alarms are sounding unanswered, and since when. It goes by each chair's present state and never by its
/// events, so a backlog of old alarms starts nothing. It is for one thread.
/// </summary>
/// <param name="keep">Stores what must outlast a restart. It never waits.</param>
internal sealed class EscalationBook(Action<INote> keep, TimeProvider time)
{
    private static readonly string ChairOffline = Alarm.ChairOffline.Name();

    private readonly Dictionary<Key, Escalation> _open = [];

    /// <summary>Red alarms before lost chairs, and the oldest of each first.</summary>
    public IEnumerable<Escalation> Open => _open.Values
        .OrderByDescending(escalation => escalation.IsRed)
        .ThenByDescending(escalation => escalation.Unanswered);

    public static bool Escalates(PublishedAlarm alarm) =>
        alarm.State == AlarmState.Raised && (alarm.Priority == AlarmPriority.High || alarm.Alarm == ChairOffline);

    public HashSet<(string Unit, string Chair)> ChairsConcerned() =>
        [.. _open.Keys.Select(key => (key.Chair.Unit, key.Chair.Chair))];

    /// <summary>Takes up those that were open when the gateway last stopped, unless one has been begun anew.</summary>
    public void Restore(IEnumerable<StoredEscalation> saved)
    {
        foreach (StoredEscalation stored in saved.Reverse())
        {
            var key = new Key(stored.Chair, stored.Session, stored.Alarm);
            if (!_open.TryAdd(key, new Escalation(stored, time)) && _open[key].Stored.Id != stored.Id)
                keep(new EscalationEnd(stored.Id, WasTried: stored.Posts.Count > 0));
        }
    }

    /// <param name="chairs">At least every device of each chair that has an open escalation, or should have.</param>
    /// <param name="knowsChairs">False while the gateway has yet to read its chairs from the store.</param>
    public void Review(IReadOnlyList<WatchedChair> chairs, bool knowsChairs)
    {
        HashSet<Key> sounding = [];
        foreach (WatchedChair chair in chairs)
        {
            foreach (PublishedAlarm alarm in chair.Alarms.Where(Escalates))
            {
                // The gateway and the chair can each raise low_pressure, and a receiver is told once.
                var key = new Key(chair.Id, chair.Session, alarm.Alarm);
                if (sounding.Add(key))
                    Follow(key, chair, alarm);
            }
        }

        ILookup<ChairId, WatchedChair> devices = chairs.ToLookup(chair => chair.Id);
        foreach (Key key in _open.Keys.Except(sounding).ToArray())
            ReviewSilent(key, [.. devices[key.Chair]], knowsChairs);
    }

    /// <summary>An alarm is raised anew without an answer when a second low reading breaks a pause.</summary>
    private static bool IsSameSpell(Escalation open, WatchedChair chair, PublishedAlarm alarm)
    {
        bool hasJustReturned = chair.IsCurrent && !open.IsChairCurrent;
        return alarm.SinceS == open.Stored.SinceS || (open.IsSounding && !hasJustReturned);
    }

    private void Follow(Key key, WatchedChair chair, PublishedAlarm alarm)
    {
        if (_open.TryGetValue(key, out Escalation? earlier) && !IsSameSpell(earlier, chair, alarm))
            End(key);

        string? code = chair.Info?.PatientCode;
        string reason = Discretion.Reason(alarm.Reason, code);
        Escalation open = _open.GetValueOrDefault(key) ?? Begin(key, chair, alarm, reason);
        open.IsSounding = true;
        open.IsChairCurrent = chair.IsCurrent;
        open.AlarmName = Discretion.Name(alarm.Alarm, code, otherwise: NameIfKnown(alarm.Alarm));
        Describe(open, chair);

        // A reason is kept as it was first judged, since a code in it may have been corrected meanwhile.
        StoredEscalation stored = alarm.SinceS == open.Stored.SinceS
            ? open.Stored with { Reason = Discretion.Reason(open.Stored.Reason, code) }
            : open.Stored with { SinceS = alarm.SinceS, Reason = reason };
        if (stored != open.Stored)
            keep(stored);
        open.Stored = stored;
    }

    private static string NameIfKnown(string alarm) => Names.Find<Alarm>(alarm)?.Name() ?? "alarm";

    private static void Describe(Escalation open, WatchedChair chair)
    {
        open.ChairName = Discretion.Name(chair.Info?.Name, chair.Info?.PatientCode, $"chair {chair.Id.Chair}");
        open.IsSimulated = chair.Info?.SourceKind == SourceKind.Simulated.Name();
    }

    private Escalation Begin(Key key, WatchedChair chair, PublishedAlarm alarm, string reason)
    {
        DateTimeOffset began = time.GetUtcNow() - chair.AgeOf(alarm);
        var stored = new StoredEscalation(
            Notice.NewId(), key.Chair, key.Session, key.Alarm, alarm.Priority.Name(), reason, alarm.SinceS, began);
        keep(stored);
        _open[key] = new Escalation(stored, time);
        return _open[key];
    }

    /// <summary>For one whose alarm no chair shows as sounding.</summary>
    private void ReviewSilent(Key key, WatchedChair[] devices, bool knowsChairs)
    {
        Escalation open = _open[key];
        WatchedChair? own = Array.Find(devices, device => device.Session == key.Session);
        bool isAnswered = own is not null && own.Alarms.Any(alarm => alarm.Alarm == key.Alarm);
        bool isOffline = key.Alarm == ChairOffline;

        // A gateway that has just started takes 15 s to miss a chair that was lost already.
        open.IsSounding = isOffline && !isAnswered && own is { HasBeenHeard: false };
        if (open.IsSounding)
        {
            Describe(open, own!);
            return;
        }

        bool mayYetShow = !isOffline && Array.Exists(devices, device => !device.KnowsItsAlarms);
        bool isInDoubt = mayYetShow || (!knowsChairs && devices.Length == 0);
        if (isAnswered || !isInDoubt)
            End(key);
    }

    private void End(Key key)
    {
        keep(new EscalationEnd(_open[key].Stored.Id, _open[key].WasTried));
        _open.Remove(key);
    }

    private sealed record Key(ChairId Chair, string? Session, string Alarm);
}
