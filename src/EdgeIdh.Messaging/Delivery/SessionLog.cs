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
    private readonly OutboxFile? _file;
    private readonly Bell _changed;
    private readonly List<Message?> _unsaved = [];
    private long _saved, _thinnedTo;

    internal SessionLog(string session, OutboxFile? file, Bell changed, long saved = 0) => (Session, _file, _changed, _saved) = (session, file, changed, saved);

    public string Session { get; }

    public long Count
    {
        get
        {
            lock (_lock)
                return _saved + _unsaved.Count;
        }
    }

    /// <summary>Nothing more will be appended.</summary>
    public bool IsFinished { get; internal set; }

    /// <summary>Features given up for want of a disk to keep them on.</summary>
    internal long Dropped { get; private set; }

    internal bool IsOnDisk => _saved == Count;

    internal OutboxFile? File => _file;

    internal Cursor Cursor { get; } = new();

    /// <summary>A number that is already taken is passed over, and any that are skipped are marked as lost.</summary>
    public void Append(long seq, Message message)
    {
        lock (_lock)
        {
            if (seq <= Count)
                return;

            _unsaved.AddRange(new Message?[seq - Count - 1]);
            _unsaved.Add(message);
            for (_thinnedTo = Math.Max(_thinnedTo, _saved); Count - _thinnedTo > MostInMemory; _thinnedTo++)
            {
                if (_unsaved[(int)(_thinnedTo - _saved)] is { Topic: Topic.Features })
                    (_unsaved[(int)(_thinnedTo - _saved)], Dropped) = (null, Dropped + (_thinnedTo < Cursor.Published ? 0 : 1));
            }
        }

        _changed.Ring();
    }

    /// <summary>For one thread at a time.</summary>
    /// <exception cref="IOException">The disk failed. The messages stay in memory for another try.</exception>
    public void Save()
    {
        Message?[] batch;
        lock (_lock)
            batch = [.. _unsaved];
        if (_file is null || batch.Length == 0)
            return;

        _file.Append(batch);
        lock (_lock)
        {
            _unsaved.RemoveRange(0, batch.Length);
            _saved += batch.Length;
        }
    }

    /// <inheritdoc cref="Save"/>
    public void Finish()
    {
        try
        {
            Save();
            if (_saved > 0)
                _file?.Finish(_saved);
        }
        finally
        {
            IsFinished = true;
            _changed.Ring();
        }
    }

    /// <returns>Null if the disk has failed, and the message may be readable later.</returns>
    internal Message? Read(long seq)
    {
        lock (_lock)
        {
            if (seq > _saved)
                return _unsaved[(int)(seq - _saved - 1)] ?? Payloads.Lost(Session, seq);
        }

        try
        {
            return _file!.Read(seq) ?? Payloads.Lost(Session, seq);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
