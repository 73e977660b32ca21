using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Gateway.Live;

/// <summary>When a chair is sent a receipt, and what it says. It repeats only what the store has committed.</summary>
internal sealed class ReceiptBook(TimeProvider time)
{
    // Half of a chair's burst, so that a repair never waits for the timer.
    private const int PromptAfter = 100;

    // Short of 5 s by the length of a round.
    private static readonly TimeSpan Every = TimeSpan.FromSeconds(4.8), LeastApart = TimeSpan.FromMilliseconds(200);

    private (string? Session, long Seq) _stored;
    private long _toldSeq;
    private long? _sentAt;
    private bool _prompt;

    /// <summary>The store holds a session up to a number.</summary>
    /// <param name="wanted">The chair is waiting to hear so: it repeated itself, or the session is complete.</param>
    /// <returns>The receipt for a session that the next one will no longer speak of, or null.</returns>
    public Receipt? Note(string session, long seq, bool isOpen, bool wanted)
    {
        if (!isOpen && session != _stored.Session)
            return new Receipt(session, seq, time.GetUtcNow());

        _prompt |= wanted || session != _stored.Session || seq - _toldSeq >= PromptAfter;
        _stored = (session, seq);
        return null;
    }

    /// <returns>Null if none is due.</returns>
    public Receipt? Due(bool storing)
    {
        if (_sentAt is { } at && time.GetElapsedTime(at) < (_prompt ? LeastApart : Every))
            return null;

        (_sentAt, _prompt, _toldSeq) = (time.GetTimestamp(), false, _stored.Seq);
        return new Receipt(_stored.Session, _stored.Seq, time.GetUtcNow(), storing);
    }
}
