using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging.Delivery;

namespace EdgeIdh.Chair.Storage;

/// <summary>
/// Messages that wait until the inputs behind them are on the disk. Each waits only so long. If the disk has failed,
/// a checkpoint goes out ahead of them in its place.
/// </summary>
internal sealed class HeldMessages(SessionLog log, Outbox outbox, CheckpointKeeper? checkpoints, TimeProvider time)
{
    /// <summary>A disk that has not answered in this time has failed.</summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(4);

    public static readonly TimeSpan LongestWaitOfState = TimeSpan.FromMilliseconds(400);

    private readonly Lock _lock = new();
    private readonly Queue<Held> _state = new();
    private readonly Queue<Held> _others = new();
    private SessionSnapshot? _snapshot;
    private long _closedBatch;
    private long _checkpointedBatch;

    /// <summary>Posts a message at once if no other waits that it could overtake.</summary>
    public bool TryPass(Message message)
    {
        lock (_lock)
        {
            bool isClear = _state.Count == 0 && _others.Count == 0;
            if (isClear)
                outbox.Post(message);
            return isClear;
        }
    }

    /// <summary>Adds a message to the batch that is being gathered.</summary>
    public void Add(Message message, long? seq)
    {
        lock (_lock)
        {
            Queue<Held> queue = message.IsState ? _state : _others;
            queue.Enqueue(new Held(_closedBatch + 1, time.GetTimestamp(), message, seq));
        }
    }

    /// <param name="snapshot">The session as of all that has been added.</param>
    /// <returns>The batch's number.</returns>
    public long CloseBatch(SessionSnapshot snapshot)
    {
        lock (_lock)
        {
            _snapshot = snapshot;
            return ++_closedBatch;
        }
    }

    /// <summary>The disk has this batch, and all before it.</summary>
    public void ReleaseSaved(long batch)
    {
        lock (_lock)
        {
            ReleaseUpTo(batch);
            if (batch >= _checkpointedBatch)
                checkpoints?.Clear();
        }
    }

    /// <summary>Lets go of every closed batch, whatever the disk has of it.</summary>
    public void ReleaseUnsaved()
    {
        lock (_lock)
        {
            if (_snapshot is not null)
                checkpoints?.Keep(_snapshot);
            _checkpointedBatch = _closedBatch;
            ReleaseUpTo(_closedBatch);
        }
    }

    public void ReleaseOverdue()
    {
        lock (_lock)
        {
            while (HasWaited(_state, LongestWaitOfState))
                Post(_state.Dequeue());
            if (HasWaited(_others, LongestWait))
                ReleaseUnsaved();
        }
    }

    private bool HasWaited(Queue<Held> queue, TimeSpan wait) =>
        queue.TryPeek(out Held oldest) && time.GetElapsedTime(oldest.Since) >= wait;

    private void ReleaseUpTo(long batch)
    {
        while (_state.TryPeek(out Held state) && state.Batch <= batch)
            Post(_state.Dequeue());
        while (_others.TryPeek(out Held other) && other.Batch <= batch)
            Post(_others.Dequeue());
    }

    private void Post(Held held)
    {
        if (held.Seq is { } seq)
            log.Append(seq, held.Message);
        else
            outbox.Post(held.Message);
    }

    private readonly record struct Held(long Batch, long Since, Message Message, long? Seq);
}
