using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Machines.KProtocol;

/// <summary>
/// Picks the news out of a polled machine's answer. A frame has no date, so a reading is dated by when it appeared.
/// </summary>
public static class KTracker
{
    private const double DayS = 86_400;
    private const string UnknownAge = "A reading of unknown age was on the machine, and counts for nobody.";

    private static readonly TimeSpan WatchedWithin = TimeSpan.FromMinutes(1);

    // In a longer silence the patient may have changed.
    private static readonly TimeSpan LongestBridged = TimeSpan.FromMinutes(20);

    public static MachineNews Track(MachineMemory before, KFrame frame, DateTimeOffset now, TimeZoneInfo localZone)
    {
        string mark = $"{frame.ReadingMark} {frame.Reading}";
        MachineMemory memory = before with { LastHeard = now };
        List<MachineReport> reports = [new MachineReport(now, frame.Values)];
        if (frame.Reading is null || before.SeenReadings.Contains(mark))
            return new MachineNews(memory, reports, frame.Skipped);

        // Only the last is kept, since a count of readings starts again with each patient.
        memory = memory with { SeenReadings = [mark] };
        double? apparentAgeS = ApparentAgeS(frame, now, localZone);
        TimeSpan? unwatched = now - before.LastHeard;
        if (unwatched <= WatchedWithin && apparentAgeS is not null)
            memory = memory with { ClockBehindS = Math.IEEERemainder(apparentAgeS.Value, DayS) };

        if (AgeOf(unwatched, apparentAgeS - (memory.ClockBehindS ?? 0)) is not { } age)
            return new MachineNews(memory, reports, [.. frame.Skipped, UnknownAge]);

        MachineReading reading = frame.Reading.At(now - age);
        reports.Add(new MachineReport(now, Reading: reading) { ReadingMark = $"{now:yyyyMMddHH} {mark}" });
        return new MachineNews(memory, reports, frame.Skipped);
    }

    /// <summary>How long ago our clock showed the time of day that is on the reading.</summary>
    private static double? ApparentAgeS(KFrame frame, DateTimeOffset now, TimeZoneInfo localZone) =>
        (TimeOnly.FromTimeSpan(TimeZoneInfo.ConvertTime(now, localZone).TimeOfDay) - frame.ReadingTime)?.TotalSeconds;

    /// <param name="unwatched">The time since the last answer, in which it appeared; null at the first.</param>
    /// <param name="statedAgeS">By the machine's clock, give or take a day; null in a dialect that has none.</param>
    private static TimeSpan? AgeOf(TimeSpan? unwatched, double? statedAgeS)
    {
        if (unwatched <= WatchedWithin)
            return TimeSpan.Zero;
        if (statedAgeS is null)
            return unwatched <= LongestBridged ? unwatched : null;

        // A clock that is a little ahead must not make a fresh reading a day old.
        double slackS = WatchedWithin.TotalSeconds;
        var stated = TimeSpan.FromSeconds(Math.Max(0, (statedAgeS.Value + slackS + DayS) % DayS - slackS));
        return stated > unwatched ? unwatched : stated;
    }
}
