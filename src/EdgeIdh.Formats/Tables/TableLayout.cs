using EdgeIdh.Contracts;
using EdgeIdh.Formats.Roles;
using static EdgeIdh.Formats.Tables.TableSample;

namespace EdgeIdh.Formats.Tables;

/// <summary>What a column's first rows hold.</summary>
internal enum Content
{
    Nothing,
    Numbers,
    Text,
}

internal readonly record struct Column(string Name, string Unit = "", Content Content = Content.Nothing)
{
    public static Column Unread { get; } = new("");

    /// <summary>Its values stand far apart, with empty cells between.</summary>
    public bool IsSparse { get; init; }

    public string Key => ColumnName.Key(Name);
}

/// <summary>How a table is laid out, as its first lines show.</summary>
/// <param name="LinesBeforeData">Titles, headings, units and empty lines.</param>
internal sealed record TableLayout(
    TableFile File, char Separator, Numerals Numerals, int LinesBeforeData, Column[] Columns)
{
    private const int SparseRows = 100;

    public string Path => File.Path;

    /// <summary>The rate, if its titles state it.</summary>
    public double? RateHz { get; init; }

    /// <summary>The clock at the first row, if its titles state it.</summary>
    public ClockTime? Start { get; init; }

    /// <param name="isHeading">Recognises a column's name, which settles which line holds the headings.</param>
    /// <param name="ofText">Its rows are names, not numbers.</param>
    public static TableLayout Sniff(
        string path, string expected, Func<string, bool> isHeading, TableOptions? options = null, bool ofText = false)
    {
        options ??= new TableOptions();
        (TableFile file, TableSample sample) = Workbook.IsMarked(Files.FirstBytes(path, 4))
            ? ChooseSheet(path, isHeading, options)
            : SampleText(TableFile.OfText(path, expected, options), isHeading);
        if (RecorderText.Layout(file, sample) is { } stated)
            return stated;

        string[][] rows = sample.Rows;
        int heading = sample.Heading;
        Predicate<string[]> startsData = heading >= 0 ? row => row.Any(Cell.IsValue) : IsData;
        int firstData = Array.FindIndex(rows, heading + 1, ofText ? row => !IsBlank(row) : startsData);
        if (firstData < 0)
        {
            throw new BadInputException(
                $"{path}: it holds no rows{(ofText ? "" : " of numbers")}, so it is not {expected}. "
                + "Check that it is the right file, and whole.");
        }

        if (heading < 0 && !ofText)
            (heading, firstData) = FindUnknownHeading(rows, firstData);
        string[] names = heading >= 0 ? rows[heading] : Numbered(Width(rows[firstData]));
        if (Width(names) > Limits.Channels)
        {
            throw new BadInputException(
                $"{path}: it has {Width(names)} columns, and {Limits.Channels} is the most. "
                + "Each signal should be a column, not a row.");
        }

        // Only units may stand between the headings and the data; anything else there is a faulty row. A row of
        // dashes could be missing samples, unless it has no time.
        int next = heading < 0 ? firstData : Array.FindIndex(rows, heading + 1, row => Width(row) > 0);
        bool hasUnits = next < firstData && !rows[next].Any(Cell.IsValue)
            && (ofText || !IsBlank(rows[next]) || names.Any(name => TimeColumn.IsHeading(ColumnName.Split(name).Name)));
        string[] units = hasUnits ? rows[next] : [];
        string[][] data = rows[firstData..];
        Column[] columns = [.. names.Take(Limits.Channels).Select((name, i) => ColumnOf(name, units, data, i))];
        Numerals numerals = Numerals.Of(file, ofText ? [] : data, sample.Separator);
        return new TableLayout(file, sample.Separator, numerals, hasUnits ? next + 1 : next, columns);
    }

    public static string[] Numbered(int columns) => [.. Enumerable.Range(1, columns).Select(i => $"column_{i}")];

    /// <summary>The first column whose <see cref="ColumnName.Key"/> is one of these, or -1.</summary>
    public int IndexOf(params string[] keys) => Array.FindIndex(Columns, column => keys.Contains(column.Key));

    private static (TableFile, TableSample) SampleText(TableFile file, Func<string, bool> isHeading)
    {
        using TableText text = file.Open();
        return (file, Of(text, isHeading, file.Options.DecimalMark));
    }

    private static (TableFile, TableSample) ChooseSheet(string path, Func<string, bool> isHeading, TableOptions options)
    {
        List<(TableFile File, TableSample Sample)> sheets = [];
        foreach ((string name, TextReader text) in Workbook.Sheets(path))
            sheets.Add((new TableFile(path, name, TextFile.Strict(), options), Of(text, isHeading, null)));
        if (sheets.Count == 0)
            throw new BadInputException($"{path}: this workbook has no sheet. Check that it is the right file.");

        // The option may be meant for another file of the same command.
        bool isAsked = options.Sheet is not null && sheets.Count > 1;
        var byLikeness = sheets.GroupBy(each => (each.Sample.KnownHeadings, each.Sample.Rows.Any(IsData)));
        var best = isAsked
            ? sheets.FindAll(sheet => sheet.File.Sheet!.Equals(options.Sheet, StringComparison.OrdinalIgnoreCase))
            : [.. byLikeness.MaxBy(alike => alike.Key)!];
        if (best is [var only])
            return only;

        string names = string.Join(", ", (isAsked ? sheets : best).Select(sheet => sheet.File.Sheet));
        throw new BadInputException(isAsked
            ? $"{path}: it has no sheet {options.Sheet}. Give --sheet one of: {names}."
            : $"{path}: its sheets {names} could each be the table. Choose one with --sheet NAME.");
    }

    /// <summary>The last full line of text before the numbers, or the one before it if that is all units.</summary>
    private static (int Heading, int FirstData) FindUnknownHeading(string[][] rows, int firstData)
    {
        // "Rate,100" is a title, where a line of text and then a row of numbers alone follow it.
        int solid = Array.FindIndex(rows, firstData, row => IsData(row) && Cell.IsValue(row[0]));
        if (solid > firstData && rows[firstData..solid].Any(row => Width(row) > 0 && !row.Any(Cell.IsValue)))
            firstData = solid;

        int width = Width(rows[firstData]);
        bool IsText(string[] row) => !IsData(row) && !IsBlank(row) && row.Length >= width;
        int heading = Array.FindLastIndex(rows, firstData, IsText);
        if (heading > 0 && IsText(rows[heading - 1]) && rows[heading].All(IsUnit))
            heading--;

        // With no headings at all, rows of NaN at the top are still samples.
        while (heading < 0 && firstData > 0 && Width(rows[firstData - 1]) == width)
            firstData--;
        return (heading, firstData);
    }

    private static bool IsUnit(string cell) => cell is ['(' or '[', ..] || ColumnName.Unit(cell) == ""
        || PressureUnit.MmHgPer(cell) is not null
        || ColumnName.Key(cell) is "v" or "mv" or "uv" or "volts" or "au" or "nu" or "counts";

    private static Column ColumnOf(string heading, string[] units, string[][] data, int index)
    {
        (string name, string unit) = ColumnName.Split(heading);
        unit = unit.Length > 0 ? unit : ColumnName.Unit(units.ElementAtOrDefault(index) ?? "");
        string[] all = [.. data.Select(row => row.ElementAtOrDefault(index) ?? "")];
        int[] filled = [.. Enumerable.Range(0, all.Length).Where(row => !Cell.IsMissing(all[row])).Take(50)];
        if (filled.Length == 0)
            return new Column(name, unit);

        bool areNumbers = 2 * filled.Count(row => Numerals.IsNumber(all[row])) >= filled.Length;
        bool areApart = filled.Zip(filled.Skip(1), (row, next) => next - row).All(step => step >= SparseRows);
        return new Column(name, unit, areNumbers ? Content.Numbers : Content.Text)
        {
            IsSparse = areApart && filled[0] + SparseRows <= all.Length,
        };
    }
}
