using EdgeIdh.Contracts.Commands;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Signals;

namespace EdgeIdh.Chair.Hosting;

/// <summary>The feed of a chair with no sensors: samples of no channel, which only pass the session's time.</summary>
internal sealed class ClockFeed(TimeProvider time) : ISessionFeed
{
    private readonly long _startedAt = time.GetTimestamp();
    private long _givenSamples;
    private bool _hasStarted;

    /// <summary>At the rate of a board with no converter, so that the two date their inputs alike.</summary>
    public SignalLayout Layout { get; } = new(20, []);

    public bool TryRead(out SessionInput input)
    {
        if (!_hasStarted)
        {
            _hasStarted = true;
            input = SessionInput.Of(new StartCommand());
            return true;
        }

        long dueSamples = (long)(time.GetElapsedTime(_startedAt).TotalSeconds * Layout.RateHz);
        int length = (int)Math.Min(dueSamples - _givenSamples, int.MaxValue);
        _givenSamples += length;
        input = new SessionInput(new SampleBlock([], length));
        return true;
    }

    public void RequestCuffReading()
    {
    }

    public void Dispose()
    {
    }
}
