using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Messaging.Delivery;

/// <summary>
/// How far a session has got. The later in this list, the more is lost by removing it from the chair.
/// </summary>
public enum DeliveryState
{
    Stored,

    /// <summary>The backlog does not have it.</summary>
    Unknown,

    /// <summary>A broker took it, which keeps nothing.</summary>
    Published,
    Unsent,
}

/// <summary>
/// The features and events of every session that the gateway has not yet stored whole. It trusts no broker: a session
/// stays until a receipt covers all of it. Only <see cref="Tidy"/> and <see cref="Remove"/> wait for the disk.
/// </summary>
public sealed class Backlog
{
    private const int MostSessionsInMemory = 8;

    // A little under the 5 s between receipts, so that the second in a row without news starts a repair.
    private static readonly TimeSpan StalledAfter = TimeSpan.FromSeconds(4);

    private readonly Lock _lock = new();
    private readonly List<SessionLog> _logs = [];
    private readonly OutboxFolder? _folder;
    private readonly TimeProvider _time;
    private RestoreCheck? _check;
    private SessionLog[] _storedBeforeCheck = [];
    private volatile bool _isCheckWanted;
    private long _dropped;

    /// <param name="folder">Null to keep everything in memory.</param>
    /// <param name="openSession">The session that a restarted chair may add to.</param>
    /// <exception cref="Contracts.BadInputException">A file is of a newer version.</exception>
    public Backlog(OutboxFolder? folder, string? openSession, TimeProvider time)
    {
        _folder = folder;
        _time = time;
        HasGateway = folder?.HasGatewayMark ?? false;
        _logs.AddRange(folder?.LoadAll(Changed) ?? []);
        if (openSession is not null)
            Open(openSession).IsFinished = false;
    }

    /// <summary>A receipt has come at some time, so the broker's word is no longer enough.</summary>
    public bool HasGateway { get; private set; }

    public long Unpublished => Sum(log => log.Count - log.Cursor.Published);

    /// <summary>Messages that the gateway has not stored or, without one, that the broker has not taken.</summary>
    public long Undelivered => Sum(UndeliveredIn);

    /// <summary>Messages that were given up before they were delivered.</summary>
    public long Dropped => _dropped + Sum(log => log.Dropped);

    internal WakeSignal Changed { get; } = new();

    /// <summary>The sessions that have something to send, oldest first. Hold the lock.</summary>
    private IEnumerable<SessionLog> Sending => _check?.Asking is { } asking ? _logs.Prepend(asking) : _logs;

    /// <summary>The session's log, new or as it was left.</summary>
    public SessionLog Open(string session)
    {
        lock (_lock)
        {
            if (Find(session) is { } known)
                return known;

            SessionLog[] inMemory = [.. _logs.Where(each => each.IsFinished && !each.IsOnDisk)];
            foreach (SessionLog old in inMemory.SkipLast(MostSessionsInMemory))
                Forget(old);

            var log = new SessionLog(session, _folder?.FileOf(session), Changed);
            log.Follows = _folder?.Delivered.LastOrder ?? 0;
            _logs.Add(log);
            return log;
        }
    }

    public bool IsOpen(string session) => Find(session) is { IsFinished: false };

    public DeliveryState StateOf(string session) => Find(session) switch
    {
        null => DeliveryState.Unknown,
        { IsStored: true, Count: > 0 } => DeliveryState.Stored,
        { } log when log.Cursor.Published == log.Count => DeliveryState.Published,
        _ => DeliveryState.Unsent,
    };

    /// <summary>Gives up a finished session's messages, delivered or not.</summary>
    public void Remove(string session)
    {
        if (Find(session) is not { IsFinished: true } log)
            return;

        Forget(log);
        if (log.File is { } file)
            File.Delete(file.Path);
    }

    public void Take(Receipt receipt)
    {
        lock (_lock)
        {
            HasGateway = true;
            long now = _time.GetTimestamp();
            foreach (SessionLog covered in Sending.Where(log => log.Session == receipt.Session))
                covered.Cursor.TakeReceipt(Math.Min(receipt.Seq, covered.Count), now);
            if (receipt.Storing)
                RepairStalled(now);
        }

        Changed.Set();
    }

    /// <summary>Has the gateway asked whether it still holds what it has stored.</summary>
    internal void RecheckDelivered()
    {
        _isCheckWanted = true;
        Changed.Set();
    }

    /// <summary>What to publish next: the newest session's news, then its repairs, then older sessions.</summary>
    internal (SessionLog Log, long Seq)? Next()
    {
        lock (_lock)
        {
            foreach (SessionLog log in Sending.Reverse())
            {
                if (log.Cursor.Published < log.Count)
                    return (log, log.Cursor.Published + 1);
                if (log.Cursor.NextToResend is { } seq)
                    return (log, seq);
            }

            return null;
        }
    }

    internal void Published(SessionLog log, long seq)
    {
        lock (_lock)
            log.Cursor.Sent(seq, _time.GetTimestamp());
    }

    /// <summary>Puts away what receipts cover, and notes progress. For one thread at a time.</summary>
    internal void Tidy()
    {
        try
        {
            PutAwayStored();
            _folder?.NoteProgress(Snapshot(), HasGateway, _time);
        }
        catch (Exception error) when (Disk.HasFailed(error))
        {
            // The recorder reports a failed disk. All that can be lost here is the knowledge that something was sent.
        }
    }

    /// <summary>
    /// The open session, and one finished one at a time, so that a month of them does not go at once.
    /// </summary>
    private void RepairStalled(long now)
    {
        SessionLog[] stalled = [.. Sending.Where(log => IsStalled(log.Cursor, now))];
        foreach (SessionLog open in stalled.Where(log => !log.IsFinished))
            open.Cursor.Repair(now);
        stalled.Where(log => log.IsFinished).MinBy(log => log.Cursor.WaitingSince)?.Cursor.Repair(now);
    }

    private bool IsStalled(DeliveryCursor cursor, long now) =>
        cursor.Receipted < cursor.Published && _time.GetElapsedTime(cursor.WaitingSince, now) >= StalledAfter;

    /// <summary>
    /// A session joins the delivered ones only after a check, or it would hide any that a restore has lost.
    /// </summary>
    private void PutAwayStored()
    {
        if (_check is null)
        {
            _storedBeforeCheck = [.. Snapshot().Where(log => log.IsStored)];
            if (!_isCheckWanted && _storedBeforeCheck.Length == 0)
                return;

            _isCheckWanted = false;
            _check = new RestoreCheck(_folder?.Delivered.List() ?? [], Changed, _time);
        }

        if (!_check.Advance())
            return;

        SessionLog[] missing = [.. _check.Missing];
        _check = null;
        Changed.Set();
        foreach (SessionLog log in missing.Where(log => Find(log.Session) is null))
            SendAgain(log);
        foreach (SessionLog log in _storedBeforeCheck.Where(log => log.IsStored))
        {
            Forget(log);
            _folder?.MoveToDelivered(log);
        }
    }

    private void SendAgain(SessionLog missing)
    {
        SessionLog log = _folder!.TakeBack(missing, Changed);
        log.Follows = _folder.Delivered.LastOrder;
        log.Cursor.Published = log.Count;
        log.Cursor.RepairAfter(missing.Cursor.Receipted, _time.GetTimestamp());
        lock (_lock)
            _logs.Insert(0, log);
    }

    private long UndeliveredIn(SessionLog log) =>
        log.Count - (HasGateway ? log.Cursor.Receipted : log.Cursor.Published);

    private void Forget(SessionLog log)
    {
        lock (_lock)
        {
            if (_logs.Remove(log))
                _dropped += log.Dropped + UndeliveredIn(log);
        }
    }

    private SessionLog? Find(string session)
    {
        lock (_lock)
            return _logs.Find(log => log.Session == session);
    }

    private SessionLog[] Snapshot()
    {
        lock (_lock)
            return [.. _logs];
    }

    private long Sum(Func<SessionLog, long> countOf)
    {
        lock (_lock)
            return _logs.Sum(countOf);
    }
}
