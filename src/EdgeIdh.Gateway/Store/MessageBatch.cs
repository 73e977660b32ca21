using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>Adds messages to one session within a transaction, and keeps its counts.</summary>
internal sealed class MessageBatch(Connection db, StoredSession before)
{
    private readonly List<StoredEvent> _events = [];
    private long _storedSeq = before.StoredSeq;
    private long _lastSeq = before.LastSeq;
    private long _lost = before.Lost;
    private long _conflicts = before.Conflicts;
    private double _durationS = before.DurationS;
    private Dictionary<long, PackedRow>? _packed;

    /// <summary>Those that were new to the store.</summary>
    public IReadOnlyList<StoredEvent> Events => _events;

    public int Repeats { get; private set; }

    public void Add(SessionMessage message)
    {
        NumberedMessage content = message.Content;
        if ((AddAsFirst(message) ?? AddAtTakenNumber(message)) is not { } key)
        {
            Repeats++;
            return;
        }

        _durationS = Math.Max(_durationS, content.TimeS ?? 0);
        if (content.Event is { } happened)
            _events.Add(new StoredEvent(key, content.Time, happened));
    }

    /// <returns>The session with its counts as they now are.</returns>
    public StoredSession Finish()
    {
        // A gap has closed, and what came early may lie beyond it.
        if (_storedSeq > before.StoredSeq && _storedSeq < _lastSeq)
            _storedSeq = MessageTable.EndOfRun(db, before.Id, _storedSeq);

        return before with
        {
            StoredSeq = _storedSeq,
            LastSeq = _lastSeq,
            Lost = _lost,
            Conflicts = _conflicts,
            DurationS = _durationS,
        };
    }

    /// <returns>Null if its number is taken.</returns>
    private MessageKey? AddAsFirst(SessionMessage message)
    {
        // A packed row has left the table, and so would not be in the way.
        int seq = message.Content.Seq;
        if (seq <= _storedSeq || !MessageTable.TryAdd(db, before.Id, message))
            return null;

        _lastSeq = Math.Max(_lastSeq, seq);
        if (seq == _storedSeq + 1)
            _storedSeq = seq;
        if (message.Content.Event is MessageLost)
            _lost++;
        return new MessageKey(seq);
    }

    /// <returns>Null if it says nothing new.</returns>
    private MessageKey? AddAtTakenNumber(SessionMessage message)
    {
        if (message.Content.Event is MessageLost)
            return null;

        var key = new MessageKey(message.Content.Seq);
        StoredMessage? first = MessageTable.Find(db, before.Id, key) ?? FindPacked(key.Seq);
        if (first is not null && MessageIdentity.IsRepeat(first.Payload, message.Payload))
            return null;

        if (first?.DecodeEvent()?.Event is MessageLost)
        {
            MessageTable.Replace(db, before.Id, message);
            _lost--;
            return key;
        }

        string digest = MessageIdentity.Digest(message.Payload);
        MessageKey? beside = MessageTable.TryAddConflicting(db, before.Id, message, digest);
        if (beside is not null)
            _conflicts++;
        return beside;
    }

    private StoredMessage? FindPacked(long seq)
    {
        // Repeats come in runs, so the rows that follow are kept at hand.
        if (_packed?.ContainsKey(seq) != true)
        {
            IEnumerable<PackedRow> rows = PackTable.Rows(db, before.Id, afterSeq: seq - 1);
            _packed = rows.Take(Packing.RowsPerPack).ToDictionary(row => row.Seq);
        }

        return _packed.TryGetValue(seq, out PackedRow? row) ? StoredMessage.Of(row) : null;
    }
}
