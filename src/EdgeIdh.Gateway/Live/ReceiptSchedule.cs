using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Live;

/// <summary>When a chair is sent a receipt, and what it says. It repeats only what the store has committed.</summary>
internal sealed class ReceiptSchedule(StoreQueue store, SiteClock clock, TimeProvider time)
{
    // Half of a chair's burst, so that a repair never waits for the timer.
    private const int PromptAfterMessages = 100;

    // Short of 5 s by the length of a tick.
    private static readonly TimeSpan Every = TimeSpan.FromSeconds(4.8);
    private static readonly TimeSpan LeastApart = TimeSpan.FromMilliseconds(200);

    private string? _session;
    private long _storedSeq;
    private long _toldSeq;
    private long? _sentAt;
    private bool _isPrompt;

    /// <summary>The store holds a session up to a number.</summary>
    /// <param name="isAwaited">The chair is waiting to hear so.</param>
    /// <returns>The receipt for a session that the next one will not speak of, or null.</returns>
    public Receipt? Note(string session, long seq, bool isOpen, bool isAwaited)
    {
        if (!isOpen && session != _session)
            return new Receipt(session, seq, clock.Now, TimeChecked: clock.IsChecked);

        _isPrompt |= isAwaited || session != _session || seq - _toldSeq >= PromptAfterMessages;
        _session = session;
        _storedSeq = seq;
        return null;
    }

    /// <returns>Null if none is due.</returns>
    public Receipt? TakeDue() =>
        _sentAt is { } at && time.GetElapsedTime(at) < (_isPrompt ? LeastApart : Every) ? null : Take();

    public Receipt Take()
    {
        _sentAt = time.GetTimestamp();
        _isPrompt = false;
        _toldSeq = _storedSeq;
        return new Receipt(_session, _storedSeq, clock.Now, store.IsStoring, clock.IsChecked);
    }
}
