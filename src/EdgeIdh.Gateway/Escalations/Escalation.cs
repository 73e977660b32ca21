using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Escalations;

/// <summary>One spell in which an alarm sounds unanswered, and who has been told of it.</summary>
internal sealed class Escalation
{
    // What is first seen of a chair may be out of date: an answer may be on its way to it, or from it.
    private static readonly TimeSpan SettlesIn = TimeSpan.FromSeconds(3);

    private readonly TimeProvider _time;
    private readonly long _knownSince;
    private readonly TimeSpan _soundedBefore;
    private readonly Dictionary<int, Delivery> _deliveries = [];

    /// <summary>From here on the wait goes by the steady clock, so a step of the system's moves nothing.</summary>
    public Escalation(StoredEscalation stored, TimeProvider time)
    {
        Stored = stored;
        ChairName = stored.Chair.Chair;
        AlarmName = stored.Alarm;
        _time = time;
        _knownSince = time.GetTimestamp();
        _soundedBefore = TimeSpan.FromTicks(Math.Max(0, (time.GetUtcNow() - stored.Sounding).Ticks));
        foreach (EscalationPost post in stored.Posts)
        {
            Delivery delivery = DeliveryTo(post.Receiver);
            delivery.WasTried = true;
            if (post.Failure is null)
                delivery.Succeed();
        }
    }

    public StoredEscalation Stored { get; set; }

    public string ChairName { get; set; }

    public string AlarmName { get; set; }

    public bool IsSimulated { get; set; }

    /// <summary>At the last look. If not, it is kept only because its chair's state is in doubt.</summary>
    public bool IsSounding { get; set; }

    /// <summary>At the last look, its chair was being heard.</summary>
    public bool IsChairCurrent { get; set; }

    public TimeSpan Unanswered => _soundedBefore + KnownFor;

    public bool IsRed => Stored.Priority == AlarmPriority.High.Name();

    public bool WasTried => _deliveries.Values.Any(delivery => delivery.WasTried);

    private TimeSpan KnownFor => _time.GetElapsedTime(_knownSince);

    public bool HasWaited(TimeSpan wait) =>
        IsSounding && Unanswered >= wait && (KnownFor >= SettlesIn || KnownFor >= wait);

    public Delivery DeliveryTo(int receiver)
    {
        if (!_deliveries.TryGetValue(receiver, out Delivery? delivery))
        {
            delivery = new Delivery(_time);
            _deliveries.Add(receiver, delivery);
        }

        return delivery;
    }

    public Notice NoticeFor(int receiver) => new(
        Stored.Id,
        Stored.Chair.Unit,
        Stored.Chair.Chair,
        ChairName,
        AlarmName,
        Stored.Priority,
        Stored.Reason,
        Stored.Sounding,
        (long)Unanswered.TotalSeconds,
        receiver,
        IsSimulated);
}
