namespace EdgeIdh.Messaging.Delivery;

/// <summary>
/// How far a session's messages have got. Each is published once, as it comes, so that dashboards never wait for the
/// gateway. When receipts stop advancing, those after the receipt go again, a burst at a time, as in TCP's NewReno.
/// </summary>
internal sealed class DeliveryCursor
{
    // Well under the thousand that a broker queues for one subscriber.
    private const int Burst = 200;

    private long _resendFrom = 1;
    private long _resendTo;
    private long _repairTo;

    /// <summary>The highest that the broker has taken.</summary>
    public long Published { get; set; }

    /// <summary>What the file's header last said of <see cref="Published"/>.</summary>
    public long PublishedOnDisk { get; set; }

    public long Receipted { get; private set; }

    public bool HasReceipt { get; private set; }

    /// <summary>The timestamp since which a further receipt has been awaited.</summary>
    public long WaitingSince { get; private set; }

    public long? NextToResend => _resendFrom <= _resendTo ? _resendFrom : null;

    public void Sent(long seq, long now)
    {
        if (seq <= _resendTo || Published == Receipted)
            WaitingSince = now;
        if (seq == _resendFrom)
            _resendFrom++;
        Published = Math.Max(Published, seq);
    }

    /// <summary>A receipt may also go back, when the gateway's store was restored from a backup.</summary>
    public void TakeReceipt(long seq, long now)
    {
        if (seq > Receipted)
            WaitingSince = now;
        HasReceipt = true;
        Receipted = seq;
        Published = Math.Max(Published, seq);
        _resendFrom = Math.Max(_resendFrom, seq + 1);
        if (seq >= _resendTo && seq < _repairTo)
            StartBurst();
    }

    /// <summary>Sends again all that is published and has no receipt.</summary>
    public void Repair(long now)
    {
        _repairTo = Published;
        WaitingSince = now;
        StartBurst();
    }

    /// <summary>Takes the gateway to hold all up to a number, and sends the rest again.</summary>
    public void RepairAfter(long seq, long now)
    {
        Receipted = seq;
        Repair(now);
    }

    private void StartBurst()
    {
        _resendFrom = Receipted + 1;
        _resendTo = Math.Min(_repairTo, Receipted + Burst);
    }
}
