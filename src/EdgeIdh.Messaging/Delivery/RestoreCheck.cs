using EdgeIdh.Contracts;

namespace EdgeIdh.Messaging.Delivery;

/// <summary>
/// Finds the delivered sessions that the gateway no longer has. It sends the last message of the last one again, and
/// the receipt tells. A backup holds all that was stored before it, so one that is whole vouches for all it follows.
/// </summary>
/// <param name="delivered">In the order of delivery.</param>
internal sealed class RestoreCheck(IEnumerable<DeliveredFile> delivered, WakeSignal changed, TimeProvider time)
{
    private readonly Stack<DeliveredFile> _unasked = new(delivered);
    private readonly Stack<SessionLog> _missing = new();
    private long _vouchedOrder;

    /// <summary>The session whose receipt is awaited.</summary>
    public SessionLog? Asking { get; private set; }

    /// <summary>Those that the gateway lacks, in the order of delivery. Their cursors say how much it has.</summary>
    public IEnumerable<SessionLog> Missing => _missing;

    /// <summary>Takes the next step, if the last has been answered. It reads the disk.</summary>
    /// <returns>Whether the check is over.</returns>
    public bool Advance()
    {
        // The disk budget may have removed the file meanwhile.
        if (Asking is { } asked && File.Exists(asked.File!.Path))
        {
            if (!asked.Cursor.HasReceipt)
                return false;
            if (asked.IsStored)
                _vouchedOrder = Math.Max(_vouchedOrder, asked.Follows);
            else
                _missing.Push(asked);
        }

        Asking = AskNext();
        if (Asking is not null)
            changed.Set();
        return Asking is null;
    }

    private SessionLog? AskNext()
    {
        while (_unasked.TryPop(out DeliveredFile? file) && file.Order > _vouchedOrder)
        {
            if (TryLoad(file) is not { Count: > 0 } log)
                continue;

            log.Follows = file.Follows;
            log.Cursor.Published = log.Count;
            log.Cursor.RepairAfter(log.Count - 1, time.GetTimestamp());
            return log;
        }

        return null;
    }

    private SessionLog? TryLoad(DeliveredFile file)
    {
        try
        {
            return SessionLog.Load(file.Session, file.Path, changed);
        }
        catch (Exception error) when (Disk.HasFailed(error) || error is BadInputException)
        {
            return null;
        }
    }
}
