using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>Messages of one session, in the order in which they came.</summary>
internal sealed record SessionMessages(ChairId Chair, string Session, IReadOnlyList<SessionMessage> Messages);

/// <summary>What is stored in one transaction.</summary>
internal sealed record StoreBatch(IReadOnlyList<SessionMessages> Sessions, IReadOnlyList<INote> Notes)
{
    public int MessageCount => Sessions.Sum(session => session.Messages.Count);

    public bool IsEmpty => Sessions.Count == 0 && Notes.Count == 0;
}

/// <summary>
/// What waits to be stored. Adding never waits: a message that finds no room is left for its chair to send again.
/// </summary>
internal sealed class StoreQueue(Meters meters) : IDisposable
{
    private const int MostPerChair = 5000;
    private const int MostNotes = 100_000;
    private const int MostPerBatch = 2000;
    private const long MostBytes = 64 << 20;

    private readonly Lock _lock = new();
    private readonly Dictionary<ChairId, Queue<SessionMessage>> _messages = [];
    private readonly Queue<ChairId> _turns = new();
    private readonly Dictionary<ChairId, ChairNote> _chairNotes = [];
    private readonly List<INote> _notes = [];
    private readonly AutoResetEvent _added = new(false);
    private long _bytes;

    /// <summary>The last write worked.</summary>
    public bool IsStoring { get; set; } = true;

    public void Add(ChairId chair, SessionMessage message)
    {
        lock (_lock)
        {
            if (!_messages.TryGetValue(chair, out Queue<SessionMessage>? waiting))
            {
                waiting = new Queue<SessionMessage>();
                _messages[chair] = waiting;
                _turns.Enqueue(chair);
            }

            if (waiting.Count >= MostPerChair || _bytes >= MostBytes)
            {
                meters.Deferred.Inc();
                return;
            }

            waiting.Enqueue(message);
            _bytes += message.Payload.Utf8.Length;
        }

        _added.Set();
    }

    public void Add(INote note)
    {
        lock (_lock)
        {
            if (note is ChairNote chair)
                _chairNotes[chair.Id] = chair;
            else if (_notes.Count < MostNotes)
                _notes.Add(note);
        }

        _added.Set();
    }

    /// <summary>Returns once something has been added, or the limit has passed.</summary>
    public void Wait(TimeSpan limit, CancellationToken cancellation) =>
        WaitHandle.WaitAny([_added, cancellation.WaitHandle], limit);

    public StoreBatch Take()
    {
        List<(ChairId Chair, SessionMessage Message)> messages;
        INote[] notes;
        lock (_lock)
        {
            messages = TakeInTurns();
            notes = [.. _notes, .. _chairNotes.Values];
            _notes.Clear();
            _chairNotes.Clear();
            if (_turns.Count > 0)
                _added.Set();
        }

        IEnumerable<SessionMessages> sessions = messages.GroupBy(
            each => (each.Chair, each.Message.Content.Session),
            each => each.Message,
            (key, own) => new SessionMessages(key.Chair, key.Session, [.. own]));
        return new StoreBatch([.. sessions], notes);
    }

    /// <summary>Returns notes that could not be stored, ahead of any newer.</summary>
    public void PutBack(IReadOnlyList<INote> notes)
    {
        lock (_lock)
        {
            _notes.InsertRange(0, notes.Where(note => note is not ChairNote));
            foreach (ChairNote chair in notes.OfType<ChairNote>())
                _chairNotes.TryAdd(chair.Id, chair);
        }
    }

    public void Dispose() => _added.Dispose();

    /// <summary>Takes from each chair in turn, so that one chair's backlog delays no other's receipts.</summary>
    private List<(ChairId Chair, SessionMessage Message)> TakeInTurns()
    {
        List<(ChairId, SessionMessage)> messages = [];
        while (messages.Count < MostPerBatch && _turns.TryDequeue(out ChairId? chair))
        {
            if (!_messages[chair].TryDequeue(out SessionMessage? message))
            {
                _messages.Remove(chair);
                continue;
            }

            messages.Add((chair, message));
            _bytes -= message.Payload.Utf8.Length;
            _turns.Enqueue(chair);
        }

        return messages;
    }
}
