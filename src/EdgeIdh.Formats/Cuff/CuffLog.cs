using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Formats.Cuff;

/// <summary>A cuff file: one session's times and pressures, given out in time order.</summary>
public sealed partial class CuffLog(IEnumerable<CuffReading> readings) : ICuff
{
    internal const int MostReadings = 5000;

    private const int MostRows = 1_000_000;

    private static readonly string[] MachineKeys = ["uf", "ufrate", "bloodflow", "conductivity"];

    private readonly Queue<CuffReading> _readings = new(readings);

    /// <summary>The weights and the machine's values that the file has too.</summary>
    public MachineLog Machine { get; private init; } = MachineLog.None;

    /// <param name="start">The clock at the first sample, if it is known.</param>
    /// <param name="notes">Gains what was assumed or passed over.</param>
    /// <param name="isAlone">There is no signal file for its times to agree with.</param>
    public static CuffLog Read(string path, ClockTime? start, TableOptions options, List<string> notes, bool isAlone)
    {
        TableLayout layout = TableLayout.Sniff(path, "a cuff file", IsHeading, options);
        if (TimeColumn.Find(layout.Columns) is not { } time || CuffColumns.Find(layout) is not { } pressures)
        {
            string names = Cell.Shown(string.Join(", ", layout.Columns.Select(column => column.Name)), 300);
            throw new BadInputException(
                $"{path}: a cuff file needs the columns time_s and systolic_mmhg, and this has {names}. "
                + "Rename or add them.");
        }

        if (ColumnOfSeveral(layout) is { } several)
        {
            throw new BadInputException(
                $"{path}: its column {several} names several patients or sessions, and a cuff file holds one person's "
                + "session. Save that session's rows, or give the table to 'evaluate'.");
        }

        using var table = new Table(layout);
        var timing = new CuffTiming(table, time);
        List<(double TimeS, MachineRow Row)> machineRows = [];
        List<CuffReading> rows = timing.InOrder(ReadRows(table, time, pressures, machineRows));
        List<CuffReading> readings = rows.Count == 0
            ? []
            : timing.FromFirstSample(WithoutRepeats(table, rows), start, isAlone);
        if (readings.Count > MostReadings)
        {
            throw new BadInputException(
                $"{path}: there are over {MostReadings} readings. A cuff file holds one session's; split it.");
        }

        MachineLog machine = MachineLog.Of(Beside(readings, machineRows, timing.AddedS), table.Note);
        notes.AddRange(table.Notes);
        return new CuffLog(readings) { Machine = machine };
    }

    public bool TryTake(out CuffReading reading) => _readings.TryDequeue(out reading);

    public void RequestReading()
    {
    }

    /// <summary>The name of a column that shows more than one person or session, or null.</summary>
    internal static string? ColumnOfSeveral(TableLayout layout)
    {
        int[] columns =
            [.. Enumerable.Range(0, layout.Columns.Length).Where(i => Whose().IsMatch(layout.Columns[i].Key))];
        string?[] first = new string?[layout.Columns.Length];
        using var table = new Table(layout);
        while (columns.Length > 0 && table.MoveNext())
        {
            foreach (int column in columns)
            {
                ReadOnlySpan<char> code = Cell.Code(table.Text(column));
                if (Cell.IsMissing(code))
                    continue;

                first[column] ??= code.ToString();
                if (!code.Equals(first[column], StringComparison.OrdinalIgnoreCase))
                    return layout.Columns[column].Name;
            }
        }

        return null;
    }

    // Columns that have one value throughout one session. A home monitor keeps two users in one memory.
    [GeneratedRegex("""
        ^((pat|patient|subject|participant|person|user|benutzer|profile|session|chair|bed)(id|no|nr|number|code|name)?
        |pid|mrn|name)$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Whose();

    private static bool IsHeading(string name) => CuffColumns.IsHeading(name) || TimeColumn.IsHeading(name);

    /// <summary>The rows that have a reading, in the file's order and on its own clock.</summary>
    /// <param name="machineRows">Gains what each row has of the machine's.</param>
    private static List<CuffReading> ReadRows(
        Table table, TimeColumn time, CuffColumns pressures, List<(double TimeS, MachineRow Row)> machineRows)
    {
        MachineColumns? machine = MachineColumns.Find(table);
        int ownColumns = pressures.DiastolicIndex < 0 ? 2 : 3;
        bool hasOtherColumns = table.Layout.Columns.Count(column => column.Name.Length > 0) > ownColumns;
        List<CuffReading> rows = [];
        int without = 0;
        while (table.MoveNext())
        {
            double timeS = time.ReadS(table);
            if (machine is not null && machineRows.Count < MostRows)
                machineRows.Add((timeS, machine.Read(table)));
            if (pressures.Read(table) is { } read)
                rows.Add(new CuffReading(timeS, read.SystolicMmHg, read.DiastolicMmHg));
            else
                without++;

            if (without > pressures.Failures && !hasOtherColumns)
                throw CuffColumns.Missing(table);
            if (rows.Count > MostRows)
            {
                throw table.Error(
                    $"there are over {MostRows} rows of pressures", "A cuff file holds one session's; split it");
            }
        }

        if (without > pressures.Failures)
            table.Note($"Rows of the cuff file with no pressure are passed over: {without - pressures.Failures}.");
        if (pressures.Failures > 0)
            table.Note($"Rows of the cuff file that mark a failed measurement are left out: {pressures.Failures}.");
        return rows;
    }

    /// <summary>Puts rows on the readings' clock, and leaves out those of other days.</summary>
    private static IEnumerable<(double TimeS, MachineRow Row)> Beside(
        List<CuffReading> readings, List<(double TimeS, MachineRow Row)> rows, double addedS)
    {
        const double NearS = 6 * 3600;
        if (readings.Count == 0)
            return [];

        return rows
            .Select(each => each with { TimeS = Math.Round(each.TimeS + addedS, 6) })
            .Where(each => each.TimeS >= -NearS && each.TimeS <= readings[^1].TimeS + NearS);
    }

    private static List<CuffReading> WithoutRepeats(Table table, List<CuffReading> rows)
    {
        bool isMachineLog = table.Layout.IndexOf(MachineKeys) >= 0;
        List<CuffReading> readings = isMachineLog || HeldReadings.AreIn(rows) ? HeldReadings.Once(rows) : rows;
        if (readings.Count < rows.Count)
        {
            table.Note(
                "The cuff file is a machine's log, so a row that repeats the last pressures is not a new reading. "
                + $"Rows passed over: {rows.Count - readings.Count}.");
        }

        return readings;
    }
}
