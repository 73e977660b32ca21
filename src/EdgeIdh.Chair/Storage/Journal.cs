using System.Collections.Concurrent;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Signals;

namespace EdgeIdh.Chair.Storage;

/// <summary>
/// A session's write-ahead log. Inputs go to the recording, and a message is let out only when the inputs behind it
/// would outlast a power cut, so a replay never contradicts what was published. The disk has a thread of its own: when
/// it stalls or fails, messages go out regardless, and the monitor never waits.
/// </summary>
internal sealed class Journal : IDisposable
{
    // About an hour of a chair's samples. Past it, samples are recorded as a gap; commands are always kept.
    private const long MostWaitingBytes = 24 << 20;

    private static readonly TimeSpan RetryEvery = TimeSpan.FromSeconds(1), CloseWithin = TimeSpan.FromSeconds(5);

    private readonly MemoryStream _encoded = new();
    private readonly BlockingCollection<Batch> _batches = [];
    private readonly RecordingWriter _writer;
    private readonly RecordingFile? _file;
    private readonly Bookmark? _bookmark;
    private readonly SessionLog _log;
    private readonly HeldMessages _held;
    private readonly TimeProvider _time;
    private readonly Task _disk;
    private long _handedOver, _queuedBytes, _busySince, _failedAt;
    private volatile string? _failure;
    private bool _holding, _exact = true, _ended;

    /// <param name="data">Null to record nothing.</param>
    /// <param name="soundBytes">The length of the recording so far; 0 for a new one.</param>
    public Journal(DataFolder? data, RecordingHeader header, long soundBytes, Outbox outbox, TimeProvider time)
    {
        (_log, _time, _bookmark) = (outbox.Backlog.Open(header.Session!), time, data?.Bookmark);
        _held = new HeldMessages(_log, outbox, time);
        _writer = soundBytes == 0 ? new RecordingWriter(_encoded, header) : new RecordingWriter(_encoded, header.Layout);
        _file = data is null ? null : new RecordingFile(() => data.OpenRecording(_log.Session), soundBytes);
        _disk = Task.Factory.StartNew(Work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    /// <summary>Why the disk is not keeping up, or null while it is.</summary>
    public string? Trouble => _failure ?? (Volatile.Read(ref _busySince) is not 0 and var since && _time.GetElapsedTime(since) >= HeldMessages.Patience ? "the disk does not answer" : null);

    public void Write(SessionInput input)
    {
        if (_file is null)
            return;

        bool fits = input.Entry is not null || _file.WaitingBytes + Volatile.Read(ref _queuedBytes) < MostWaitingBytes;
        _exact &= fits;
        _writer.Write(fits ? input : new SessionInput(SampleBlock.Gap(input.Samples.Length)));
    }

    /// <summary>Posts a message once all that has been written is safe.</summary>
    /// <param name="seq">Its number, if it is a row of features or an event.</param>
    public void Post(Message message, long? seq = null)
    {
        _held.Add(_handedOver + 1, message, seq);
        _holding = true;
    }

    /// <summary>Hands the disk whatever is ready. Call it after every step.</summary>
    /// <param name="place">Asked only if there is something.</param>
    public void Commit(Func<Place> place)
    {
        if (_holding)
            _writer.WritePending();
        if (_holding || _encoded.Length > 0)
        {
            Interlocked.Add(ref _queuedBytes, _encoded.Length);
            _batches.Add(new Batch(++_handedOver, _encoded.ToArray(), place() with { Exact = _exact }));
            _encoded.SetLength(0);
            _holding = false;
        }

        _held.Release(batch: 0);
    }

    /// <summary>Writes what is left. Call it once, last.</summary>
    /// <param name="ended">False leaves the session open, for a restarted chair to take up.</param>
    public void Close(Func<Place> place, bool ended)
    {
        if (ended)
            _writer.End();
        (_ended, _holding) = (ended, true);
        Commit(place);
        _batches.CompleteAdding();
        if (!_disk.Wait(CloseWithin))
            _held.Release(_handedOver);
    }

    public void Dispose()
    {
        if (_disk.IsCompleted)
            _batches.Dispose();
        _encoded.Dispose();
    }

    private void Work()
    {
        using RecordingFile? file = _file;
        while (_batches.TryTake(out Batch? batch, Timeout.Infinite))
        {
            Volatile.Write(ref _busySince, _time.GetTimestamp());
            Batch last;
            do
            {
                last = batch;
                file?.Add(last.Bytes);
                Interlocked.Add(ref _queuedBytes, -last.Bytes.Length);
            }
            while (_batches.TryTake(out batch));

            Store(last);
            Volatile.Write(ref _busySince, 0);
        }

        if (_failure is not null)
            Attempt(SaveAll);
        if (!_ended)
            return;

        // A session whose outbox could not be written is still closed: no later patient may inherit it.
        Attempt(_log.Finish);
        _bookmark?.Close(_log.Session);
    }

    private void Store(Batch batch)
    {
        bool working = _failure is null || _time.GetElapsedTime(_failedAt) >= RetryEvery;
        working = working && Attempt(() => _file?.Sync());

        // With the recording behind, only the bookmark tells a restarted chair which numbers are taken.
        _bookmark?.Move(batch.Place, sync: !working || !batch.Place.Exact);
        _held.Release(batch.Number);
        if (working && Attempt(_log.Save))
            _failure = null;
    }

    private void SaveAll()
    {
        _file?.Sync();
        _log.Save();
    }

    private bool Attempt(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // The last is how .NET reports a file that has reached its largest allowed size.
            (_failure, _failedAt) = (error.Message, _time.GetTimestamp());
            return false;
        }
    }

    private sealed record Batch(long Number, byte[] Bytes, Place Place);
}
