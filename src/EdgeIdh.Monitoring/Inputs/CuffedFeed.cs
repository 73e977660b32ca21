using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Inputs;

/// <summary>Adds a cuff to a feed, cutting its blocks so that each reading arrives at its own sample.</summary>
public sealed class CuffedFeed(ISessionFeed inner, ICuff cuff) : ISessionFeed
{
    private SampleBlock _rest;
    private CuffReading? _waiting;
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

        if (_waiting is null && cuff.TryTake(out CuffReading taken))
            _waiting = taken;

        // Readings from after the last sample still come through: a low one must not be lost.
        long until = _waiting is { } next ? Layout.SamplesBefore(next.TimeS) : long.MaxValue;
        if (_waiting is { } reading && (_ended || until <= _position))
        {
            _waiting = null;
            input = SessionInput.Of(new CuffCommand(reading.SystolicMmHg, reading.DiastolicMmHg, reading.TimeS));
            return true;
        }

        int length = (int)Math.Min(_rest.Length, until - _position);
        input = new SessionInput(_rest.Slice(0, length));
        _rest = _rest.Slice(length, _rest.Length - length);
        _position += length;
        return length > 0;
    }

    public void RequestCuffReading() => cuff.RequestReading();

    public void Dispose() => inner.Dispose();
}
