using EdgeIdh.Contracts.Journal;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Inputs;

/// <summary>What a session's inputs are given to: the whole monitor, or its safety core alone.</summary>
public interface ISessionSink
{
    void Push(SampleBlock block);

    void Apply(JournalEntry entry);
}

public static class SessionSinks
{
    public static void Take(this ISessionSink sink, SessionInput input)
    {
        if (input.Entry is null)
            sink.Push(input.Samples);
        else
            sink.Apply(input.Entry);
    }
}
