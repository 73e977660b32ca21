using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Messaging.Delivery;

/// <summary>
/// One session's features and events, by <c>seq</c>. Appending touches only memory; <see cref="Save"/> moves what has
/// been appended to the disk, so that a disk that stalls or fails holds up nobody else.
/// </summary>
public sealed class SessionLog
{
    // Over twelve hours of a session, in about 12 MB.
    private const int MostInMemory = 10_000;

    private readonly Lock _lock = new();
    private readonly WakeSignal _changed;
    private readonly List<Message?> _unsaved = [];
    private long _savedCount;
    private long _thinnedCount;

    internal SessionLog(string session, OutboxFile? file, WakeSignal changed)
    {
        Session = session;
        File = file;
        _changed = changed;
    }

    public string Session { get; }

    public long Count
    {
        get
        {
            lock (_lock)
                return _savedCount + _unsaved.Count;
        }
    }

    /// <summary>Nothing more will be appended.</summary>
    public bool IsFinished { get; internal set; }

    /// <summary>Features given up for want of a disk to keep them on.</summary>
    internal long Dropped { get; private set; }

    /// <summary>As in <see cref="DeliveredFile"/>; 0 if that is not known.</summary>
    internal long Follows { get; set; }

    internal bool IsOnDisk => _savedCount == Count;

    /// <summary>It is over, and a receipt covers all of it.</summary>
    internal bool IsStored => IsFinished && Cursor.Receipted == Count;

    internal OutboxFile? File { get; }

    internal DeliveryCursor Cursor { get; } = new();

    /// <summary>A number that is already taken is passed over, and any that are skipped are marked as lost.</summary>
    public void Append(long seq, Message message)
    {
        lock (_lock)
        {
            if (seq <= Count)
                return;

            _unsaved.AddRange(new Message?[seq - Count - 1]);
            _unsaved.Add(message);
            DropOldFeatures();
        }

        _changed.Set();
    }

    /// <summary>For one thread at a time.</summary>
    /// <exception cref="IOException">The disk failed. The messages stay in memory for another try.</exception>
    public void Save()
    {
        Message?[] batch;
        lock (_lock)
            batch = [.. _unsaved];
        if (File is null || batch.Length == 0)
            return;

        File.Append(batch);
        lock (_lock)
        {
            _unsaved.RemoveRange(0, batch.Length);
            _savedCount += batch.Length;
        }
    }

    /// <inheritdoc cref="Save"/>
    public void Finish()
    {
        try
        {
            Save();
            if (_savedCount > 0)
                File?.Finish(_savedCount);
        }
        finally
        {
            IsFinished = true;
            _changed.Set();
        }
    }

    /// <summary>A finished session, from its file.</summary>
    /// <exception cref="BadInputException">The file is of a newer version.</exception>
    internal static SessionLog Load(string session, string path, WakeSignal changed)
    {
        var file = new OutboxFile(path);
        (long count, long published) = file.ReadCounts();
        var log = new SessionLog(session, file, changed) { IsFinished = true, _savedCount = count };
        log.Cursor.Published = published;
        log.Cursor.PublishedOnDisk = published;
        return log;
    }

    /// <returns>Null if the disk has failed, and the message may be readable later.</returns>
    internal Message? Read(long seq)
    {
        lock (_lock)
        {
            if (seq > _savedCount)
                return _unsaved[(int)(seq - _savedCount - 1)] ?? Payloads.Lost(Session, seq);
        }

        try
        {
            return File!.Read(seq) ?? Payloads.Lost(Session, seq);
        }
        catch (Exception error) when (Disk.HasFailed(error))
        {
            return null;
        }
    }

    /// <summary>Bounds the memory that a failed disk can cost. An event is never given up.</summary>
    private void DropOldFeatures()
    {
        _thinnedCount = Math.Max(_thinnedCount, _savedCount);
        for (; Count - _thinnedCount > MostInMemory; _thinnedCount++)
        {
            int index = (int)(_thinnedCount - _savedCount);
            if (_unsaved[index]?.Topic != Topic.Features)
                continue;

            _unsaved[index] = null;
            if (_thinnedCount >= Cursor.Published)
                Dropped++;
        }
    }
}
