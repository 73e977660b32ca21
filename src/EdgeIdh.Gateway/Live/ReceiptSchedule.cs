using EdgeIdh.Contracts.Messages;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Live;

/// <summary>When a chair is sent a receipt, and what it says. It repeats only what the store has committed.</summary>
internal sealed class ReceiptSchedule(
    string unit, StoreQueue store, SiteClock clock, RunningStudies studies, TimeProvider time)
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
    private StudyTerms? _toldStudy;

    /// <summary>The store holds a session up to a number.</summary>
    /// <param name="isAwaited">The chair is waiting to hear so.</param>
    /// <returns>The receipt for a session that the next one will not speak of, or null.</returns>
    public Receipt? Note(string session, long seq, bool isOpen, bool isAwaited)
    {
        if (!isOpen && session != _session)
            return Make(session, seq, isStoring: true);

        _isPrompt |= isAwaited || session != _session || seq - _toldSeq >= PromptAfterMessages;
        _session = session;
        _storedSeq = seq;
        return null;
    }

    /// <summary>A chair has connected, and may be showing what its unit's study should hide.</summary>
    public void NoteArrival() => _toldStudy = null;

    /// <returns>Null if none is due.</returns>
    public Receipt? TakeDue()
    {
        TimeSpan wait = _isPrompt || _toldStudy != studies.Of(unit) ? LeastApart : Every;
        return _sentAt is { } at && time.GetElapsedTime(at) < wait ? null : Take();
    }

    public Receipt Take()
    {
        _sentAt = time.GetTimestamp();
        _isPrompt = false;
        _toldSeq = _storedSeq;
        Receipt receipt = Make(_session, _storedSeq, store.IsStoring);
        _toldStudy = receipt.Study;
        return receipt;
    }

    /// <summary>Until the store has been read, "storing" is false, or a chair would take its study for ended.</summary>
    private Receipt Make(string? session, long seq, bool isStoring) =>
        new(session, seq, clock.Now, isStoring && studies.AreKnown, clock.IsChecked) { Study = studies.Of(unit) };
}
