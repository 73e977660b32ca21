using EdgeIdh.Contracts.Commands;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Inputs;

/// <summary>Samples alone, as a session that starts with the first of them.</summary>
/// <param name="start">Called only if the start is wanted, since a simulated patient's history takes time to make.</param>
public sealed class SourceFeed(ISampleSource source, Func<StartCommand>? start = null) : ISessionFeed
{
    private bool _started;

    public SignalLayout Layout => source.Layout;

    public bool TryRead(out SessionInput input)
    {
        if (!_started)
        {
            _started = true;
            input = SessionInput.Of(start?.Invoke() ?? new StartCommand());
            return true;
        }

        bool more = source.TryRead(out SampleBlock block);
        input = new SessionInput(block);
        return more;
    }

    public void RequestCuffReading()
    {
    }

    public void WillDiscard(long samples)
    {
        _started |= samples > 0;
        source.WillDiscard(samples);
    }

    public void Dispose() => source.Dispose();
}
