using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Signals;

namespace EdgeIdh.Chair.Storage;

/// <summary>
/// A session's write-ahead log. Inputs go to the recording, and a message is let out only when the inputs behind it
/// would outlast a power cut, so a replay never contradicts what was published. The disk is written from another
/// thread: when it stalls or fails, messages go out regardless, and the monitor never waits.
/// </summary>
internal sealed class Journal : IDisposable
{
    // About an hour of a chair's samples. Past it, samples are recorded as a gap; commands are always kept.
    private const long MostWaitingBytes = 24 << 20;

    private static readonly TimeSpan CloseWithin = TimeSpan.FromSeconds(5);

    private readonly MemoryStream _encoded = new();
    private readonly RecordingWriter _writer;
    private readonly HeldMessages _held;
    private readonly SessionFiles _files;
    private readonly bool _isRecorded;

    // With no signal to keep, the disk is written only for a message: a row of features every 5 s, or news.
    private readonly bool _hasSignals;
    private bool _hasNewMessages;
    private bool _hasEverySample = true;

    /// <param name="soundBytes">The length of the recording so far; 0 for a new one.</param>
    public Journal(ChairServices chair, RecordingHeader header, long soundBytes)
    {
        SessionLog log = chair.Outbox.Backlog.Open(header.Session!);
        _held = new HeldMessages(log, chair.Outbox, chair.Checkpoints, chair.Time);
        _files = new SessionFiles(chair, log, _held, soundBytes);
        _writer = soundBytes == 0
            ? new RecordingWriter(_encoded, header)
            : new RecordingWriter(_encoded, header.Layout);
        _isRecorded = chair.Data is not null;
        _hasSignals = header.Layout.Channels.Count > 0;
    }

    /// <summary>Why the disk is not keeping up, or null while it is.</summary>
    public string? Failure => _files.Failure;

    public void Write(SessionInput input)
    {
        if (!_isRecorded)
            return;

        if (input.Entry is not null || _files.WaitingBytes < MostWaitingBytes)
        {
            _writer.Write(input);
            return;
        }

        _hasEverySample = false;
        _writer.Write(new SessionInput(SampleBlock.Gap(input.Samples.Length)));
    }

    /// <summary>Posts a message once all that has been written is safe.</summary>
    /// <param name="seq">Its number, if it is a row of features or an event.</param>
    public void Post(Message message, long? seq = null)
    {
        if (!_hasSignals && message.Topic == Topic.Health && _held.TryPass(message))
            return;

        _held.Add(message, seq);
        _hasNewMessages = true;
    }

    /// <summary>Hands the disk whatever is ready. Call it after every step.</summary>
    /// <param name="snapshot">Asked only if there is something.</param>
    public void Commit(Func<SessionSnapshot> snapshot)
    {
        if (_hasNewMessages)
            _writer.WritePending();
        if (_hasNewMessages || (_hasSignals && _encoded.Length > 0))
            HandOver(snapshot());
        _held.ReleaseOverdue();
    }

    /// <summary>Lets out all that has been posted, behind a checkpoint, without waiting for the disk.</summary>
    public void ReleaseHeldMessages(SessionSnapshot snapshot)
    {
        _writer.WritePending();
        HandOver(snapshot);
        _held.ReleaseUnsaved();
    }

    /// <summary>
    /// Writes what is left. A session that has not ended stays open, for a restarted chair to take up.
    /// </summary>
    public void Close(SessionSnapshot snapshot)
    {
        if (snapshot.HasEnded)
            _writer.End();
        else
            _writer.WritePending();

        HandOver(snapshot);
        if (!_files.CloseAsync(snapshot.HasEnded).Wait(CloseWithin))
            _held.ReleaseUnsaved();
    }

    public void Dispose() => _encoded.Dispose();

    private void HandOver(SessionSnapshot snapshot)
    {
        SessionPosition position = snapshot.Position with { Exact = snapshot.Position.Exact && _hasEverySample };
        _files.Add(new JournalBatch(_held.CloseBatch(snapshot), _encoded.ToArray(), position));
        _encoded.SetLength(0);
        if (!_hasSignals)
            _encoded.Capacity = 0;
        _hasNewMessages = false;
    }
}
