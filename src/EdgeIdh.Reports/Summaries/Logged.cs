using EdgeIdh.Contracts.Events;

namespace EdgeIdh.Reports.Summaries;

/// <summary>An event as it finally stands.</summary>
/// <param name="Time">By the chair's clock, if a chair sent it.</param>
/// <param name="IsWithdrawn">It was a slip, or came of one. A log shows it struck out, and no figure counts it.</param>
public sealed record Logged<T>(T Event, DateTimeOffset? Time, bool IsWithdrawn = false) where T : SessionEvent
{
    public double TimeS => Event.TimeS;

    internal Logged<SessionEvent> AsAnyEvent() => new(Event, Time, IsWithdrawn);
}

/// <summary>A part of a session: after one time, up to and including another.</summary>
public readonly record struct Period(double FromS, double ToS)
{
    public bool Contains(double timeS) => timeS > FromS && timeS <= ToS;
}
