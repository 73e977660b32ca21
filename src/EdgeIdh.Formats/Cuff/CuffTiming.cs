using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Formats.Cuff;

/// <summary>
/// Puts a cuff file's times on the recording's clock, and refuses those that cannot be placed for sure.
/// </summary>
internal sealed class CuffTiming(Table table, TimeColumn time)
{
    private const double HourS = 3600;

    // No one measures more often than this for a whole session, or less often than that.
    private const double LeastUsualIntervalS = 60;
    private const double MostUsualIntervalS = 6 * HourS;

    private const double HalfDayLeapS = 9 * HourS;

    // Our choice of how long before the first sample a session's readings may begin, and how long after.
    private const double EarliestS = -6 * HourS;
    private const double LatestFirstS = 12 * HourS;

    private const string GiveStart = "give --start with the first sample's time";

    private string Path => table.Layout.Path;

    /// <summary>What <see cref="FromFirstSample"/> added to each time.</summary>
    public double AddedS { get; private set; }

    /// <summary>Logs may be newest first, or have a row added late. But 12:30 and then 1:00 has lost its PM.</summary>
    public List<CuffReading> InOrder(List<CuffReading> rows)
    {
        double[] stepsS = StepsS(rows);
        bool isUndated = time.First?.Date is null;
        bool isNewestFirst = stepsS.All(stepS => stepS <= 0);
        bool IsLeap(double stepS) => Math.Abs(stepS) > HalfDayLeapS && (isUndated || (stepS < 0 && !isNewestFirst));

        int leap = time.IsClock ? Array.FindIndex(stepsS, IsLeap) : -1;
        if (leap >= 0)
        {
            throw new BadInputException(
                $"{Path}: time leaps by {stepsS[leap] / HourS:0.#} hours from reading {leap + 1} to the next, as on a "
                + "12-hour clock or with a wrong date. Use the 24-hour clock or add AM and PM, and check the dates.");
        }

        if (stepsS.Any(stepS => stepS < 0))
            table.Note("The cuff file is out of order, and is sorted by time. If a time was mistyped, correct it.");
        return [.. rows.OrderBy(row => row.TimeS)];
    }

    /// <param name="readings">At least one, in time order.</param>
    /// <param name="start">The clock at the first sample, if it is known.</param>
    /// <param name="isAlone">The file is its own recording.</param>
    public List<CuffReading> FromFirstSample(List<CuffReading> readings, ClockTime? start, bool isAlone)
    {
        if (time.AssumesSeconds)
            CheckSeconds(readings);
        if (time.First is { } first)
        {
            AddedS = start is { } origin ? ShiftS(first, origin) : ShiftWithoutStartS(first, readings);
            readings = readings.ConvertAll(reading => reading with { TimeS = Math.Round(reading.TimeS + AddedS, 6) });
            if (start is not null)
                readings = OfThisSession(readings, first, start.Value, isAlone);
        }

        Limits.CheckDuration(Path, Math.Max(readings[^1].TimeS, -readings[0].TimeS));
        return readings;
    }

    private static double[] StepsS(List<CuffReading> rows) =>
        [.. rows.Zip(rows.Skip(1), (before, after) => after.TimeS - before.TimeS)];

    private void CheckSeconds(List<CuffReading> readings)
    {
        string name = table.Layout.Columns[time.Index].Name;
        double intervalS = (readings[^1].TimeS - readings[0].TimeS) / (readings.Count - 1);
        if (intervalS is <= LeastUsualIntervalS or > MostUsualIntervalS)
        {
            throw new BadInputException(
                $"{Path}: {name} has no unit, and readings {intervalS:G3} apart are unlikely to be in seconds. "
                + "Give --time-unit s, ms, min or h, or head the column time_s or time_min. "
                + "Write clock times as 9:30; if they are a spreadsheet's dates, head it date.");
        }

        table.Note($"The cuff file's {name} has no unit, and is taken as seconds. If it is not, give --time-unit.");
    }

    /// <summary>What turns times from the midnight before the first row into times from the first sample.</summary>
    private double ShiftS(ClockTime first, ClockTime origin)
    {
        if (origin.Offset == TimeSpan.Zero && first.Offset is null)
        {
            throw new BadInputException(
                $"{Path}: its times have no zone, and the recording's start is known only as {origin}. "
                + "Give --start with the first sample's time on the cuff's clock.");
        }

        // A date that reads in two ways is this session's only if one of them agrees with the other file.
        IEnumerable<double> apartS =
            first.Possibilities().SelectMany(own => origin.Possibilities().Select(own.SecondsSince));
        return apartS.MinBy(Math.Abs) - first.SecondsOfDay;
    }

    private double ShiftWithoutStartS(ClockTime first, List<CuffReading> readings)
    {
        if (StepsS(readings).Any(stepS => stepS > HalfDayLeapS))
        {
            throw new BadInputException(
                $"{Path}: it holds readings of several days, and the recording has no clock to say which is its own. "
                + "Save that session's rows, or give --start with the first sample's date and time.");
        }

        // A stopwatch reads 0:30:00 as a clock does, and no unit opens at that hour.
        bool isElapsed = first is { Date: null, OpenDates: null, Offset: null } && Math.Abs(readings[0].TimeS) < HourS;
        table.Note(
            "The cuff file gives clock times and the recording has no clock, so "
            + $"{(isElapsed ? "0:00" : "the earliest reading")} is taken as its first sample. "
            + $"If it was not, {GiveStart}.");
        return isElapsed ? 0 : -readings[0].TimeS;
    }

    /// <summary>A monitor's memory holds other days too, and yesterday's low reading must not alarm today.</summary>
    private List<CuffReading> OfThisSession(List<CuffReading> readings, ClockTime first, ClockTime origin, bool isAlone)
    {
        List<CuffReading> own = readings.FindAll(reading => reading.TimeS >= EarliestS);
        if (own.Count == 0 || own[0].TimeS > LatestFirstS)
        {
            throw new BadInputException(
                $"{Path}: it is from another day or session: its first row is at {first}, and the recording starts at "
                + $"{origin}. Check that it is the right file, or {GiveStart}.");
        }

        int earlier = readings.Count - own.Count;
        if (earlier > 0)
            table.Note($"Cuff readings from over {-EarliestS / HourS} hours before the start are left out: {earlier}.");
        if (!isAlone)
            table.Note($"Cuff times count from the recording's start, {origin}. If the clocks differed, give --start.");
        return own;
    }
}
