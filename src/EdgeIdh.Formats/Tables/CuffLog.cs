using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Formats.Tables;

/// <summary>A cuff file: one session's times and pressures, given out in time order.</summary>
public sealed class CuffLog(IEnumerable<CuffReading> readings) : ICuff
{
    private const int MostReadings = 5000;

    // No one measures more often than this for a whole session, or less often than that.
    private const double LeastUsualIntervalS = 60, MostUsualIntervalS = 6 * 3600, HalfDayLeapS = 9 * 3600;

    private static readonly string[] SessionKeys = ["patient", "patientcode", "patientid", "pid", "session", "sessionid"];
    private static readonly string[] MachineKeys = ["uf", "ufrate", "bloodflow", "conductivity"];

    private readonly Queue<CuffReading> _readings = new(readings);

    /// <param name="start">The clock at the first sample, if it is known.</param>
    /// <param name="notes">Gains what was assumed or passed over.</param>
    /// <param name="isAlone">There is no signal file for its times to agree with.</param>
    public static CuffLog Read(string path, ClockTime? start, TableOptions options, List<string> notes, bool isAlone = false)
    {
        TableLayout layout = TableLayout.Sniff(path, "a cuff file", name => CuffColumns.IsHeading(name) || TimeColumn.IsHeading(name), options: options);
        if (TimeColumn.Find(layout.Columns) is not { } time || CuffColumns.Find(path, layout) is not { } pressures)
        {
            throw new BadInputException(
                $"{path}: a cuff file needs the columns time_s and systolic_mmhg, and this has {Table.Shown(string.Join(", ", layout.Columns.Select(column => column.Name)), 300)}. Rename or add them.");
        }

        if (HasManySessions(path, layout))
            throw new BadInputException($"{path}: it holds several patients or sessions, and a cuff file holds one session. Save that session's rows, or give the table to 'evaluate'.");

        using var table = new Table(path, layout) { AllowsShortRows = true };
        List<CuffReading> readings = InOrder(path, table, time, ReadRows(table, time, pressures));
        if (time.AssumesSeconds)
            CheckSeconds(path, table, time, readings);
        double shiftS = time.First is { } first && readings.Count > 0 ? ShiftS(path, table, first, readings, start, isAlone) : 0;
        if (readings.Count > 0)
            Limits.CheckDuration(path, Math.Max(readings[^1].TimeS + shiftS, -readings[0].TimeS - shiftS));
        notes.AddRange(table.Notes);
        return new CuffLog(shiftS == 0 ? readings : readings.Select(reading => reading with { TimeS = Math.Round(reading.TimeS + shiftS, 6) }));
    }

    internal static bool HasManySessions(string path, TableLayout layout)
    {
        int[] columns = [.. SessionKeys.Select(key => layout.IndexOf(key)).Where(column => column >= 0)];
        string?[] first = new string?[columns.Length];
        using var table = new Table(path, layout) { AllowsShortRows = true };
        while (columns.Length > 0 && table.MoveNext())
        {
            for (int i = 0; i < columns.Length; i++)
            {
                if (!table.Text(columns[i]).IsEmpty && !table.Text(columns[i]).Equals(first[i] ??= table.Text(columns[i]).ToString(), StringComparison.OrdinalIgnoreCase))
                    return true;
            }
        }

        return false;
    }

    public bool TryTake(out CuffReading reading) => _readings.TryDequeue(out reading);

    public void RequestReading()
    {
    }

    /// <summary>A dialysis machine's log has a row for each change of state, and repeats a reading until the next.</summary>
    private static List<CuffReading> ReadRows(Table table, TimeColumn time, CuffColumns pressures)
    {
        bool isMachineLog = table.Layout.IndexOf(MachineKeys) >= 0, hasOtherColumns = table.Layout.Columns.Count(column => column.Name.Length > 0) > pressures.Count + 1;
        List<CuffReading> readings = [];
        (int repeats, int empty) = (0, 0);
        while (table.MoveNext())
        {
            double timeS = time.ReadS(table);
            if (pressures.Read(table) is not var (systolicMmHg, diastolicMmHg))
                empty += hasOtherColumns ? 1 : throw CuffColumns.Missing(table);
            else if (isMachineLog && readings is [.., var last] && (last.SystolicMmHg, last.DiastolicMmHg) == (systolicMmHg, diastolicMmHg))
                repeats++;
            else if (readings.Count < MostReadings)
                readings.Add(new CuffReading(timeS, systolicMmHg, diastolicMmHg));
            else
                throw table.Error($"there are over {MostReadings} readings", "A cuff file holds one session's; split it");
        }

        if (empty > 0)
            table.Note($"Rows of the cuff file with no pressure are passed over: {empty}.");
        if (repeats > 0)
            table.Note($"The cuff file is a machine's log, so a row that repeats the last pressures is not a new reading. Rows passed over: {repeats}.");
        return readings;
    }

    /// <summary>Logs are often kept newest first, or have a row added late. But 12:30 and then 1:00 is a clock that has lost its PM.</summary>
    private static List<CuffReading> InOrder(string path, Table table, TimeColumn time, List<CuffReading> readings)
    {
        (double FromS, double ToS)[] steps = [.. readings.Zip(readings.Skip(1), (before, after) => (before.TimeS, after.TimeS))];
        if (time.IsClock && Array.FindIndex(steps, step => Math.Abs(step.ToS - step.FromS) > HalfDayLeapS && (step.ToS < step.FromS || time.First?.Date is null)) is >= 0 and var leap)
        {
            throw new BadInputException(
                $"{path}: time leaps by {(steps[leap].ToS - steps[leap].FromS) / 3600:0.#} hours from reading {leap + 1} to the next, as on a 12-hour clock or with a wrong date. Use the 24-hour clock or add AM and PM, and check the dates.");
        }

        if (steps.Any(step => step.ToS < step.FromS))
            table.Note("Time runs backwards in the cuff file, so its rows are sorted by time. If a time was mistyped, correct it.");
        return [.. readings.OrderBy(reading => reading.TimeS)];
    }

    private static void CheckSeconds(string path, Table table, TimeColumn time, List<CuffReading> readings)
    {
        string name = table.Layout.Columns[time.Index].Name;
        double intervalS = readings.Count > 1 ? (readings[^1].TimeS - readings[0].TimeS) / (readings.Count - 1) : double.NaN;
        if (intervalS is <= LeastUsualIntervalS or > MostUsualIntervalS)
        {
            throw new BadInputException(
                $"{path}: {name} has no unit, and readings {intervalS:G3} apart are unlikely to be in seconds. Give --time-unit s, ms, min or h, or head the column time_s or time_min. "
                + "If they are a spreadsheet's dates, head it date.");
        }

        table.Note($"The cuff file's {name} has no unit, and is taken as seconds. If it is not, give --time-unit.");
    }

    /// <summary>What turns times from the midnight before the first row into times from the first sample.</summary>
    private static double ShiftS(string path, Table table, ClockTime first, List<CuffReading> readings, ClockTime? start, bool isAlone)
    {
        if (start is not { } origin)
        {
            // A stopwatch reads 0:30:00 as a clock does, and no unit opens at that hour.
            bool isElapsed = first is { Date: null, Offset: null } && readings[0].TimeS is > -3600 and < 3600;
            table.Note($"The cuff file gives clock times and the recording has no clock, so {(isElapsed ? "0:00" : "the earliest reading")} is taken as its first sample. If it was not, give --start with the first sample's time.");
            return isElapsed ? 0 : -readings[0].TimeS;
        }

        if (origin.Offset == TimeSpan.Zero && first.Offset is null)
            throw new BadInputException($"{path}: its times have no zone, and the recording's start is known only as {origin}. Give --start with the first sample's time on the cuff's clock.");

        double shiftS = first.SecondsSince(origin) - first.SecondsOfDay;
        if (readings.Min(reading => Math.Abs(reading.TimeS + shiftS)) > ClockTime.DayS)
            throw new BadInputException($"{path}: it starts at {first}, and no reading is within a day of the recording's start, {origin}. Check that it is the right file, or give --start with the first sample's time.");
        if (!isAlone)
            table.Note($"The cuff file's times are counted from the recording's start, {origin}. If the two clocks differed, give --start.");
        return shiftS;
    }
}
