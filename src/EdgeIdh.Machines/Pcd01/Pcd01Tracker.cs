using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Machines.Pcd01;

/// <summary>Picks the news out of a machine's message: each reading once, and all of it dated by our clock.</summary>
public static class Pcd01Tracker
{
    private static readonly TimeSpan SameReadingWithin = TimeSpan.FromSeconds(70);
    private static readonly TimeSpan LeastClockStep = TimeSpan.FromMinutes(2);

    public static MachineNews Track(MachineMemory before, Pcd01Message message, DateTimeOffset now)
    {
        MachineMemory memory = SenderClock.Hear(before, message.SentAt, now) with { LastHeard = now };
        TimeSpan lag = TimeSpan.FromSeconds(memory.ClockBehindS!.Value);
        TimeSpan lagBefore = TimeSpan.FromSeconds(before.ClockBehindS ?? lag.TotalSeconds);
        bool hasStepped = (lag - lagBefore).Duration() >= LeastClockStep;
        DateTimeOffset sentAt = Earlier(message.SentAt + lag, now);
        List<MachineReport> reports = [];
        List<string> skipped = [.. message.Skipped];

        if (message.SentAt < memory.NewestSent)
            skipped.Add("A message came out of order, so only its readings were used, at their own times.");
        else
            reports.Add(new MachineReport(sentAt, message.Values) { Simulated = message.IsTest });

        foreach (DatedReading shown in message.Readings)
        {
            string mark = MarkOf(shown);
            if (memory.SeenReadings.Contains(mark))
                continue;

            // A reading cannot be newer than the message that holds it, whatever the clock of a cuff module says.
            TimeSpan age = TimeSpan.FromTicks(Math.Max(0, (message.SentAt - shown.TakenAt).Ticks));
            MachineReading reading = shown.Reading.At(sentAt - Shorter(age, sentAt - DateTimeOffset.UnixEpoch));
            bool isRepeat = IsRepeat(memory.LastReading, reading, shown.HasOwnTime, hasStepped);
            if (!isRepeat || shown.HasOwnTime)
                memory = memory.Seeing(mark);
            if (isRepeat)
                continue;

            if (message.SentAt >= memory.NewestSent)
                memory = memory with { LastReading = reading };
            reports.Add(new MachineReport(sentAt, Reading: reading) { ReadingMark = mark, Simulated = message.IsTest });
        }

        return new MachineNews(memory, reports, skipped);
    }

    private static string MarkOf(DatedReading shown) =>
        $"{shown.TakenAt.ToUnixTimeMilliseconds()} {shown.Reading.SystolicMmHg}/{shown.Reading.DiastolicMmHg}";

    /// <summary>
    /// The same numbers under a new time are the old reading if it has no time of its own, or if the clock was set.
    /// </summary>
    private static bool IsRepeat(MachineReading? last, MachineReading reading, bool hasOwnTime, bool hasStepped)
    {
        if (last is null || last.SystolicMmHg != reading.SystolicMmHg || last.DiastolicMmHg != reading.DiastolicMmHg)
            return false;
        return !hasOwnTime || (hasStepped && (reading.Time - last.Time).Duration() <= SameReadingWithin);
    }

    private static DateTimeOffset Earlier(DateTimeOffset a, DateTimeOffset b) => a < b ? a : b;

    private static TimeSpan Shorter(TimeSpan a, TimeSpan b) => a < b ? a : b;
}
