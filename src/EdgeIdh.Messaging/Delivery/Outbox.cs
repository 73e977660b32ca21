using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Messaging.Delivery;

/// <summary>
/// What a chair has yet to get to its broker. Posting never waits. The present is kept here, in memory: state first,
/// then replies, then the latest unblinded row and waveform. Features and events are in the <see cref="Backlog"/>.
/// </summary>
public sealed class Outbox(Backlog backlog)
{
    private const int MostReplies = 1000;

    private readonly Lock _lock = new();
    private readonly Dictionary<Topic, Message> _state = [];
    private readonly LinkedList<Message> _unsentState = [];
    private readonly LinkedList<Message> _replies = [];
    private LinkedListNode<Message>? _passedOver;
    private Message? _unblinded;
    private Message? _waveform;

    public Backlog Backlog => backlog;

    /// <summary>The broker has everything.</summary>
    public bool IsEmpty => Next() is null && backlog.Unpublished == 0;

    internal WakeSignal Posted { get; } = new();

    public void Post(Message message)
    {
        lock (_lock)
        {
            if (message.IsState)
                PostState(message);
            else if (message.Topic == Topic.Waveform)
                _waveform = message;
            else if (message.Topic == Topic.Unblinded)
                _unblinded = message;
            else if (_replies.Count < MostReplies)
                _replies.AddLast(message);
        }

        Posted.Set();
    }

    /// <summary>
    /// Queues the latest of each retained topic again, and checks what was delivered. A broker may have lost its state,
    /// and a gateway may be new, or restored from a backup.
    /// </summary>
    public void ResendState()
    {
        lock (_lock)
        {
            _passedOver = null;
            foreach (Message message in _state.Values.ToArray())
                Post(message);
        }

        backlog.RecheckDelivered();
    }

    internal Message? Next()
    {
        lock (_lock)
            return (_unsentState.First ?? _replies.First)?.Value ?? _unblinded ?? _waveform;
    }

    /// <summary>
    /// The message to send now. Alarms go first, and the message that they passed over goes next. Otherwise alarms that
    /// change faster than the link carries them would shut out the heartbeat and every reply.
    /// </summary>
    internal Message? Pick()
    {
        lock (_lock)
        {
            bool isOwedItsTurn = _passedOver?.List is not null;
            Message? picked = isOwedItsTurn ? _passedOver!.Value : Next();
            _passedOver = picked?.Topic == Topic.Alarms ? _unsentState.First!.Next ?? _replies.First : null;
            return picked;
        }
    }

    internal Message? UnsentCheckpoint()
    {
        lock (_lock)
            return _unsentState.FirstOrDefault(message => message.Topic == Topic.Checkpoint);
    }

    internal void Delivered(Message message)
    {
        lock (_lock)
        {
            if (ReferenceEquals(message, _waveform))
                _waveform = null;
            else if (ReferenceEquals(message, _unblinded))
                _unblinded = null;
            else if (message.IsState)
                _unsentState.Remove(message);
            else
                _replies.Remove(message);
        }
    }

    private void PostState(Message message)
    {
        if (_state.TryGetValue(message.Topic, out Message? obsolete))
            _unsentState.Remove(obsolete);
        _state[message.Topic] = message;
        if (message.Topic is Topic.Alarms or Topic.Status)
            _unsentState.AddFirst(message);
        else
            _unsentState.AddLast(message);
    }
}
