using EdgeIdh.Contracts.Journal;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Inputs;

/// <summary>The next thing that a session is given: a command if there is one, else the samples.</summary>
public readonly record struct SessionInput(SampleBlock Samples, JournalEntry? Entry = null)
{
    public static SessionInput Of(JournalEntry entry) => new(default, entry);
}

/// <summary>A session's inputs in the order that they happen, whether live or from a recording.</summary>
public interface ISessionFeed : IDisposable
{
    SignalLayout Layout { get; }

    /// <summary>
    /// False at the end. A live feed never waits: with nothing ready, it gives no command and no samples.
    /// </summary>
    bool TryRead(out SessionInput input);

    /// <summary>Asks the feed's cuff, if it has one, for a measurement.</summary>
    void RequestCuffReading();

    /// <inheritdoc cref="ISampleSource.WillDiscard"/>
    void WillDiscard(long samples)
    {
    }
}
