namespace EdgeIdh.Machines.Pcd01;

/// <summary>
/// Works out how far a sender's clock is behind ours. A message that seems older than the last may be late, as after
/// an outage, or its clock may have been set back. It is taken for late unless one of the signs of a clock shows.
/// </summary>
internal static class SenderClock
{
    // A clock that gives only minutes is up to one behind.
    private const double JitterS = 62;
    private const double HourS = 3600;
    private const double NearAnHourS = 120;
    private const double LongestOutageS = 12 * HourS;
    private const double FurthestOutOfOrderS = 45 * 60;
    private const double SteadyWithinS = 3;
    private const double LeastSteadyForS = 8;

    /// <returns>The memory, with the lag by which to date this message.</returns>
    public static MachineMemory Hear(MachineMemory memory, DateTimeOffset sentAt, DateTimeOffset now)
    {
        double behindS = (now - sentAt).TotalSeconds;
        double olderS = behindS - (memory.ClockBehindS ?? behindS);
        bool isOutOfOrder = sentAt < memory.NewestSent;
        DateTimeOffset? newestSent = isOutOfOrder ? memory.NewestSent : sentAt;
        if (olderS <= JitterS)
        {
            // The least lag is the truest, but it must be free to follow a clock that runs slow.
            double followedS = behindS - Math.Max(0, isOutOfOrder ? olderS : 0.9 * olderS);
            return memory with { ClockBehindS = followedS, SuspectedBehindS = null, NewestSent = newestSent };
        }

        if (WasSetBack(memory, sentAt, now, olderS))
            return memory with { ClockBehindS = behindS, SuspectedBehindS = null, NewestSent = sentAt };

        return memory with
        {
            SuspectedBehindS = IsAsSuspected(memory, behindS) ? memory.SuspectedBehindS : behindS,
            SuspectedSince = IsAsSuspected(memory, behindS) ? memory.SuspectedSince : now,
            NewestSent = newestSent,
        };
    }

    private static bool WasSetBack(MachineMemory memory, DateTimeOffset sentAt, DateTimeOffset now, double olderS)
    {
        bool byWholeHours = olderS >= HourS - NearAnHourS && Math.Abs(Math.IEEERemainder(olderS, HourS)) <= NearAnHourS;
        bool farBack = olderS >= LongestOutageS || (memory.NewestSent - sentAt)?.TotalSeconds >= FurthestOutOfOrderS;

        // A backlog catches up, so its lag shrinks. A wrong clock's stays the same.
        double behindS = (now - sentAt).TotalSeconds;
        double? suspectedForS = (now - memory.SuspectedSince)?.TotalSeconds;
        bool isSteady = IsAsSuspected(memory, behindS) && suspectedForS >= LeastSteadyForS;
        return byWholeHours || farBack || isSteady;
    }

    private static bool IsAsSuspected(MachineMemory memory, double behindS) =>
        memory.SuspectedBehindS is { } suspectedS && Math.Abs(behindS - suspectedS) <= SteadyWithinS;
}
