using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using EdgeIdh.Messaging.Delivery;

namespace EdgeIdh.Chair.Storage;

/// <param name="Bytes">What it adds to the recording.</param>
internal sealed record JournalBatch(long Number, byte[] Bytes, SessionPosition Position);

/// <summary>
/// The disk's side of a <see cref="Journal"/>. It writes the recording, then the bookmark, and only then lets the
/// messages go.
/// </summary>
[SuppressMessage("Design", "CA1001", Justification = "CloseAsync closes the recording, after the last write.")]
internal sealed class SessionFiles
{
    private static readonly TimeSpan RetryEvery = TimeSpan.FromSeconds(1);

    private readonly ChairServices _chair;
    private readonly SessionLog _log;
    private readonly HeldMessages _held;
    private readonly RecordingFile? _recording;
    private readonly BackgroundWriter _writer;
    private readonly ConcurrentQueue<JournalBatch> _batches = new();
    private long _queuedBytes;
    private long _busySince;
    private long _failedAt;
    private volatile string? _failure;

    public SessionFiles(ChairServices chair, SessionLog log, HeldMessages held, long soundBytes)
    {
        _chair = chair;
        _log = log;
        _held = held;
        _writer = new BackgroundWriter(WriteBatches);
        if (chair.Data is { } data)
            _recording = new RecordingFile(() => data.OpenRecording(log.Session), soundBytes);
    }

    /// <summary>Why the disk is not keeping up, or null while it is.</summary>
    public string? Failure
    {
        get
        {
            long busySince = Volatile.Read(ref _busySince);
            bool isStalled = busySince != 0 && _chair.Time.GetElapsedTime(busySince) >= HeldMessages.LongestWait;
            return _failure ?? (isStalled ? "the disk does not answer" : null);
        }
    }

    /// <summary>How much of the recording is only in memory.</summary>
    public long WaitingBytes => Volatile.Read(ref _queuedBytes) + (_recording?.WaitingBytes ?? 0);

    public void Add(JournalBatch batch)
    {
        Interlocked.Add(ref _queuedBytes, batch.Bytes.Length);
        _batches.Enqueue(batch);
        _writer.Request();
    }

    /// <summary>Call it once, after the last batch.</summary>
    public Task CloseAsync(bool hasEnded)
    {
        if (hasEnded)
            _chair.Answers.EndSession();
        return OwnThread.RunAfter(_writer.Request(), () =>
        {
            using RecordingFile? recording = _recording;
            bool isSaved = _failure is null || Attempt(SaveAll);
            if (hasEnded)
                Finish(isSaved);
        });
    }

    private void WriteBatches()
    {
        JournalBatch? last = null;
        while (_batches.TryDequeue(out JournalBatch? batch))
        {
            _recording?.Add(batch.Bytes);
            Interlocked.Add(ref _queuedBytes, -batch.Bytes.Length);
            last = batch;
        }

        if (last is null)
            return;

        Volatile.Write(ref _busySince, _chair.Time.GetTimestamp());
        Write(last);
        Volatile.Write(ref _busySince, 0);
    }

    private void Write(JournalBatch batch)
    {
        bool isWorthTrying = _failure is null || _chair.Time.GetElapsedTime(_failedAt) >= RetryEvery;
        bool isRecorded = isWorthTrying && Attempt(() => _recording?.Sync());

        // Where a replay cannot tell a restarted chair which numbers are taken, the bookmark must.
        bool mustSync = !isRecorded || !batch.Position.Exact;
        bool isBookmarked = Attempt(() => _chair.Data?.Bookmark.Move(batch.Position, mustSync));
        if (!isRecorded || !isBookmarked)
        {
            _held.ReleaseUnsaved();
            return;
        }

        _held.ReleaseSaved(batch.Number);
        if (Attempt(_log.Save))
            _failure = null;
    }

    private void SaveAll()
    {
        _recording?.Sync();
        _log.Save();
    }

    /// <summary>The session is closed whatever else fails: no later patient may inherit it.</summary>
    private void Finish(bool isSaved)
    {
        isSaved &= Attempt(_log.Finish);

        // Until the bookmark is closed, a restarted chair finds the session's commands in its recording.
        isSaved &= Attempt(_chair.Answers.Save);
        isSaved &= Attempt(_chair.Previous.Save);
        isSaved &= _chair.Data?.Bookmark.TryClose(_log.Session) ?? true;
        if (isSaved)
            _held.ReleaseSaved(long.MaxValue);
        else
            _held.ReleaseUnsaved();
    }

    private bool Attempt(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (Exception error) when (Disk.HasFailed(error) || error is ArgumentOutOfRangeException)
        {
            // The second is how .NET reports a file that has reached its largest allowed size.
            _failure = error.Message;
            _failedAt = _chair.Time.GetTimestamp();
            return false;
        }
    }
}
