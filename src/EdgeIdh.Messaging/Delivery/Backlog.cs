using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Messaging.Delivery;

/// <summary>
/// The features and events of every session that the gateway has not yet stored whole. It trusts no broker: a session's
/// file stays until a receipt covers all of it. Only <see cref="Tidy"/> and <see cref="Remove"/> wait for the disk.
/// </summary>
public sealed class Backlog
{
    private const string GatewayMark = "gateway-heard";
    private const int MostSessionsInMemory = 8;

    // A little under the 5 s between receipts, so that the second in a row without news starts a repair.
    private static readonly TimeSpan StalledAfter = TimeSpan.FromSeconds(4), NoteEvery = TimeSpan.FromSeconds(1);

    private readonly Lock _lock = new();
    private readonly List<SessionLog> _logs = [];
    private readonly string? _folder;
    private readonly TimeProvider _time;
    private long _dropped, _notedAt;
    private bool _gatewayMarked;

    /// <param name="folder">Null to keep everything in memory.</param>
    /// <param name="openSession">The session that a restarted chair may add to.</param>
    /// <exception cref="BadInputException">A file is of a newer version.</exception>
    public Backlog(string? folder, string? openSession, TimeProvider time)
    {
        (_folder, _time) = (folder, time);
        HasGateway = _gatewayMarked = folder is not null && File.Exists(Path.Combine(folder, GatewayMark));
        foreach (string path in (Directory.Exists(folder) ? Directory.GetFiles(folder, $"*{OutboxFile.Extension}") : []).Order(StringComparer.Ordinal))
        {
            var file = new OutboxFile(path);
            (long count, long published) = file.Open();
            var log = new SessionLog(Path.GetFileNameWithoutExtension(path), file, Changed, count);
            (log.IsFinished, log.Cursor.Published, log.Cursor.Noted) = (log.Session != openSession, published, published);
            _logs.Add(log);
        }

        if (openSession is not null)
            Open(openSession);
    }

    /// <summary>A receipt has come at some time, so the broker's word is no longer enough.</summary>
    public bool HasGateway { get; private set; }

    public long Unpublished => Sum(log => log.Count - log.Cursor.Published);

    /// <summary>Messages that the gateway has not stored or, without one, that the broker has not taken.</summary>
    public long Undelivered => Sum(UndeliveredIn);

    /// <summary>Messages that were given up before they were delivered.</summary>
    public long Dropped => _dropped + Sum(log => log.Dropped);

    internal Bell Changed { get; } = new();

    /// <summary>The session's log, new or as it was left.</summary>
    public SessionLog Open(string session)
    {
        lock (_lock)
        {
            if (_logs.Find(log => log.Session == session) is { } known)
                return known;

            foreach (SessionLog old in _logs.Where(log => log.IsFinished && !log.IsOnDisk).SkipLast(MostSessionsInMemory).ToArray())
                Forget(old);
            _logs.Add(new SessionLog(session, _folder is null ? null : new OutboxFile(Path.Combine(_folder, session + OutboxFile.Extension)), Changed));
            return _logs[^1];
        }
    }

    public bool IsOpen(string session) => Sum(log => log.Session == session && !log.IsFinished ? 1 : 0) > 0;

    public bool IsDelivered(string session) => Sum(log => log.Session == session ? UndeliveredIn(log) : 0) == 0;

    /// <summary>Gives up a finished session's messages, delivered or not.</summary>
    public void Remove(string session)
    {
        SessionLog? log;
        lock (_lock)
        {
            if ((log = _logs.Find(log => log.Session == session && log.IsFinished)) is not null)
                Forget(log);
        }

        if (log?.File is { } file)
            File.Delete(file.Path);
    }

    public void Take(Receipt receipt)
    {
        lock (_lock)
        {
            HasGateway = true;
            long now = _time.GetTimestamp();
            if (_logs.Find(log => log.Session == receipt.Session) is { } covered)
                covered.Cursor.Receipt(Math.Min(receipt.Seq, covered.Count), now);

            // The open session, and one finished one at a time, so that a month of them does not go all at once.
            SessionLog[] stalled = [.. _logs.Where(log => receipt.Storing && log.Cursor.Receipted < log.Cursor.Published && _time.GetElapsedTime(log.Cursor.WaitingSince, now) >= StalledAfter)];
            foreach (SessionLog log in stalled.Where(log => !log.IsFinished).Concat(stalled.Where(log => log.IsFinished).OrderBy(log => log.Cursor.WaitingSince).Take(1)))
                log.Cursor.Repair(now);
        }

        Changed.Ring();
    }

    /// <summary>What to publish next: the newest session's news, then repairs, then older sessions.</summary>
    internal (SessionLog Log, long Seq)? Next()
    {
        lock (_lock)
        {
            for (int i = _logs.Count - 1; i >= 0; i--)
            {
                if (_logs[i].Cursor.Published < _logs[i].Count)
                    return (_logs[i], _logs[i].Cursor.Published + 1);
                if (_logs[i].Cursor.Again is { } seq)
                    return (_logs[i], seq);
            }

            return null;
        }
    }

    internal void Published(SessionLog log, long seq)
    {
        lock (_lock)
            log.Cursor.Sent(seq, _time.GetTimestamp());
    }

    /// <summary>Removes what receipts cover, and notes progress so that a restart repeats little. For one thread at a time.</summary>
    internal void Tidy()
    {
        SessionLog[] logs;
        lock (_lock)
            logs = [.. _logs];
        bool due = _time.GetElapsedTime(_notedAt) >= NoteEvery;
        _notedAt = due ? _time.GetTimestamp() : _notedAt;
        try
        {
            foreach (SessionLog log in logs)
                Settle(log, due);
            if (HasGateway && !_gatewayMarked && _folder is not null)
            {
                File.WriteAllBytes(Path.Combine(_folder, GatewayMark), []);
                _gatewayMarked = true;
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The recorder reports a failed disk. All that can be lost here is the knowledge that something was sent.
        }
    }

    private void Settle(SessionLog log, bool due)
    {
        if (log.IsFinished && log.Cursor.Receipted == log.Count)
        {
            Remove(log.Session);
        }
        else if (log.File is { } file && (due || log.IsFinished) && log.Cursor.Noted != log.Cursor.Published)
        {
            log.Cursor.Noted = log.Cursor.Published;
            file.NotePublished(log.Cursor.Noted);
        }
        else if (log.IsFinished && !HasGateway)
        {
            log.File?.Rest();
        }
    }

    private long UndeliveredIn(SessionLog log) => log.Count - (HasGateway ? log.Cursor.Receipted : log.Cursor.Published);

    private void Forget(SessionLog log)
    {
        _dropped += log.Dropped + UndeliveredIn(log);
        _logs.Remove(log);
    }

    private long Sum(Func<SessionLog, long> each)
    {
        lock (_lock)
            return _logs.Sum(each);
    }
}
