using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Messaging.Delivery;

/// <summary>
/// How far a session's messages have got. Each is published once, as it comes, so that dashboards never wait for the
/// gateway. When receipts stop advancing, those after the receipt go again, a burst at a time, as in TCP's NewReno.
/// </summary>
internal sealed class Cursor
{
    // Well under the thousand that a broker queues for one subscriber.
    private const int Burst = 200;

    private long _resendAt = 1, _resendTo, _repairTo;

    /// <summary>The highest that the broker has taken.</summary>
    public long Published { get; set; }

    public long Receipted { get; private set; }

    /// <summary>The timestamp since which a receipt has been awaited in vain.</summary>
    public long WaitingSince { get; private set; }

    /// <summary>What the file's header last said of <see cref="Published"/>.</summary>
    public long Noted { get; set; }

    public long? Again => _resendAt <= _resendTo ? _resendAt : null;

    public void Sent(long seq, long now)
    {
        if (seq <= _resendTo || Published == Receipted)
            WaitingSince = now;
        if (seq == _resendAt)
            _resendAt++;
        Published = Math.Max(Published, seq);
    }

    /// <summary>A receipt may also go back, when the gateway's store was restored from a backup.</summary>
    public void Receipt(long seq, long now)
    {
        if (seq > Receipted)
            WaitingSince = now;
        (Receipted, Published, _resendAt) = (seq, Math.Max(Published, seq), Math.Max(_resendAt, seq + 1));
        if (seq >= _resendTo && seq < _repairTo)
            StartBurst();
    }

    public void Repair(long now)
    {
        (_repairTo, WaitingSince) = (Published, now);
        StartBurst();
    }

    private void StartBurst() => (_resendAt, _resendTo) = (Receipted + 1, Math.Min(_repairTo, Receipted + Burst));
}
