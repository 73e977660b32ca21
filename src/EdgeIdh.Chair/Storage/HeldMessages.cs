using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging.Delivery;

namespace EdgeIdh.Chair.Storage;

/// <summary>Messages that wait until the inputs behind them are on the disk. Each waits only so long.</summary>
internal sealed class HeldMessages(SessionLog log, Outbox outbox, TimeProvider time)
{
    /// <summary>A disk that has not answered in this time has failed.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(4);

    private static readonly TimeSpan PatienceOfState = TimeSpan.FromMilliseconds(400);

    private readonly Lock _lock = new();
    private readonly Queue<Held> _state = new(), _others = new();

    /// <param name="batch">The write that it waits for.</param>
    public void Add(long batch, Message message, long? seq)
    {
        lock (_lock)
            (message.IsState ? _state : _others).Enqueue(new Held(batch, time.GetTimestamp(), message, seq));
    }

    /// <summary>Posts those that waited for this write or an earlier one, and any that have waited too long.</summary>
    public void Release(long batch)
    {
        lock (_lock)
        {
            Release(_state, batch, PatienceOfState);
            Release(_others, batch, Patience);
        }
    }

    private void Release(Queue<Held> queue, long batch, TimeSpan patience)
    {
        while (queue.TryPeek(out Held held) && (held.Batch <= batch || time.GetElapsedTime(held.Since) >= patience))
        {
            if (queue.Dequeue().Seq is { } seq)
                log.Append(seq, held.Message);
            else
                outbox.Post(held.Message);
        }
    }

    private readonly record struct Held(long Batch, long Since, Message Message, long? Seq);
}
