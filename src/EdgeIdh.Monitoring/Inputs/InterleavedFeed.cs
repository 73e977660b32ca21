using EdgeIdh.Contracts.Journal;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Inputs;

public sealed record TimedEntry(double TimeS, JournalEntry Entry);

/// <summary>Adds entries to a feed, cutting its blocks so that each arrives at its own sample.</summary>
public abstract class InterleavedFeed(ISessionFeed inner) : ISessionFeed
{
    private SampleBlock _rest;
    private TimedEntry? _waiting;
    private long _position;
    private bool _ended;

    public SignalLayout Layout => inner.Layout;

    public bool TryRead(out SessionInput input)
    {
        while (_rest.Length == 0 && !_ended)
        {
            _ended = !inner.TryRead(out input);
            if (!_ended && input.Entry is not null)
                return true;
            _rest = _ended ? default : input.Samples;
        }

        _waiting ??= TakeNext();

        // Entries from after the last sample still come through: a low reading must not be lost.
        long until = _waiting is null ? long.MaxValue : Layout.SamplesBefore(_waiting.TimeS);
        if (_waiting is not null && (_ended || until <= _position))
        {
            input = SessionInput.Of(_waiting.Entry);
            _waiting = null;
            return true;
        }

        int length = (int)Math.Min(_rest.Length, until - _position);
        input = new SessionInput(_rest.Slice(0, length));
        _rest = _rest.Slice(length, _rest.Length - length);
        _position += length;
        return length > 0;
    }

    public virtual void RequestCuffReading() => inner.RequestCuffReading();

    public void WillDiscard(long samples) => inner.WillDiscard(samples);

    public void Dispose()
    {
        inner.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <returns>Null if there is none for now. They come in time order.</returns>
    protected abstract TimedEntry? TakeNext();
}
