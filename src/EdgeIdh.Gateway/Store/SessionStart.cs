using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Messaging;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// When a session began. A board with no clock battery that starts one with no network dates it hours or months too
/// early. Its later events, once it has the site's time, show when the session's clock stood at zero.
/// </summary>
internal static class SessionStart
{
    /// <param name="start">The session's <see cref="SessionStarted"/>.</param>
    /// <param name="events">All its events, in order.</param>
    public static DateTimeOffset? Of(StoredEvent start, IEnumerable<StoredEvent> events)
    {
        // Only a real session's clock keeps pace with the wall clock.
        if (start.Event is not SessionStarted started || started.SourceKind != SourceKind.Hardware.Name())
            return start.Time;

        // After a restart the session's clock may have missed some of the time off.
        StoredEvent? last = events
            .TakeWhile(each => each.Event is not SessionResumed)
            .LastOrDefault(each => each.Time is not null);
        TimeSpan? correction = last?.Time - start.Time - TimeSpan.FromSeconds(SecondsInto(last));
        return correction >= ChairClock.WrongBy ? start.Time + correction : start.Time;
    }

    // No session lasts a week, and a number from outside must not overflow a date.
    private static double SecondsInto(StoredEvent? stored) => Math.Clamp(stored?.Event.TimeS ?? 0, 0, 7 * 86_400);
}
