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

internal readonly record struct Column(string Name, string Unit, Content Content = Content.Nothing);

/// <summary>How a table is laid out, as its first lines show: separator, decimal mark, headings, and where the data start.</summary>
/// <param name="LinesBeforeData">Titles, headings, units and empty lines.</param>
/// <param name="Sheet">Null unless the file is a workbook.</param>
internal sealed record TableLayout(char Separator, Numerals Numerals, int LinesBeforeData, IReadOnlyList<Column> Columns, string? Sheet, TableOptions Options)
{
    /// <summary>The rate, if its titles state it.</summary>
    public double? RateHz { get; init; }

    /// <param name="isHeading">Recognises a column's name, which settles which line holds the headings.</param>
    /// <param name="ofText">Its rows are names, not numbers.</param>
    public static TableLayout Sniff(string path, string expected, Func<string, bool> isHeading, bool ofText = false, TableOptions? options = null)
    {
        options ??= new TableOptions();
        (string? sheet, TableSample sample) = Workbook.IsMarked(Files.FirstBytes(path, 4)) ? ChooseSheet(path, isHeading, options) : (null, SampleText(path, expected, isHeading, options));
        if (sheet is null && BiopacText.Layout(path, sample.Lines, options) is { } biopac)
            return biopac;

        (string[][] rows, int heading) = (sample.Rows, sample.Heading);
        int firstData = Array.FindIndex(rows, heading + 1, row => ofText ? Width(row) > 0 : heading >= 0 ? row.Any(IsValue) : IsData(row));
        if (firstData < 0)
            throw new BadInputException($"{path}: it holds no rows{(ofText ? "" : " of numbers")}, so it is not {expected}. Check that it is the right file, and whole.");
        if (heading < 0 && !ofText)
            (heading, firstData) = UnknownHeading(rows, firstData);

        // Only a line of units may stand between the headings and the data. Anything else there is a faulty row, and is read as one.
        int next = heading < 0 ? firstData : Array.FindIndex(rows, heading + 1, row => Width(row) > 0);
        string[] units = next < firstData && !rows[next].Any(IsValue) && (!rows[next].All(cell => Table.IsMissing(cell)) || rows[heading].Any(TimeColumn.IsHeading)) ? rows[next] : [];
        string[] names = heading >= 0 ? rows[heading] : [.. rows[firstData].Take(Width(rows[firstData])).Select((_, i) => $"column_{i + 1}")];
        if (Width(names) > Limits.Channels)
            throw new BadInputException($"{path}: it has {Width(names)} columns, and {Limits.Channels} is the most. Each signal should be a column, not a row.");

        string[][] data = rows[firstData..];
        Column[] columns = [.. names.Take(Limits.Channels).Select(ColumnName.Split).Select((column, i) =>
            new Column(column.Name, column.Unit.Length == 0 && i < units.Length ? units[i].Trim('(', ')', '[', ']', '\'') : column.Unit, ContentOf(data, i)))];
        Numerals numerals = options.DecimalMark is { } mark ? new(mark, true) : sheet is not null || ofText ? new(DecimalMark.Point, false) : Numerals.Of(path, data, sample.Separator);
        return new TableLayout(sample.Separator, numerals, units.Length > 0 ? next + 1 : next, columns, sheet, options);
    }

    /// <summary>The first column whose <see cref="ColumnName.Key"/> is one of these, or -1.</summary>
    public int IndexOf(params string[] keys) => Columns.ToList().FindIndex(column => keys.Contains(ColumnName.Key(column.Name)));

    private static TableSample SampleText(string path, string expected, Func<string, bool> isHeading, TableOptions options)
    {
        using TableText text = TableText.Open(path, expected, null, options.CodePage);
        return Of(text, isHeading, options.DecimalMark);
    }

    private static (string Name, TableSample Sample) ChooseSheet(string path, Func<string, bool> isHeading, TableOptions options)
    {
        (string Name, TableSample Sample)[] sheets = [.. Workbook.Sheets(path).Select(sheet => (sheet.Name, Of(sheet.Text, isHeading, null)))];
        string Names(IEnumerable<(string Name, TableSample)> some) => string.Join(", ", some.Select(sheet => sheet.Name));

        // The option may be meant for another file of the same command.
        if (options.Sheet is not null && sheets.Length > 1)
        {
            return Array.FindAll(sheets, sheet => sheet.Name.Equals(options.Sheet, StringComparison.OrdinalIgnoreCase)) is [var named, ..] ? named
                : throw new BadInputException($"{path}: it has no sheet {options.Sheet}. Give --sheet one of: {Names(sheets)}.");
        }

        return sheets.GroupBy(sheet => (sheet.Sample.KnownHeadings, sheet.Sample.Rows.Any(IsData))).MaxBy(alike => alike.Key)?.ToArray() switch
        {
            null => throw new BadInputException($"{path}: this workbook has no sheet. Check that it is the right file."),
            [var only] => only,
            var several => throw new BadInputException($"{path}: its sheets {Names(several)} could each be the table. Choose one with --sheet NAME."),
        };
    }

    /// <summary>With no known name to go by: the last full line of text before the numbers, or the one before it if that is all units.</summary>
    private static (int Heading, int FirstData) UnknownHeading(string[][] rows, int firstData)
    {
        // "Rate,100" is a title, where a row of numbers alone follows it.
        if (!IsValue(rows[firstData][0]) && Array.FindIndex(rows, firstData, row => IsData(row) && IsValue(row[0])) is >= 0 and var solid
            && Array.FindLastIndex(rows, solid, row => Width(row) > 0 && !row.Any(IsValue)) > firstData)
        {
            firstData = solid;
        }

        bool IsText(string[] row) => !IsData(row) && !row.All(cell => Table.IsMissing(cell)) && row.Length >= Width(rows[firstData]);
        int heading = Array.FindLastIndex(rows, firstData, IsText);
        if (heading > 0 && IsText(rows[heading - 1]) && rows[heading].All(IsUnit))
            heading--;

        // With no headings at all, rows of NaN at the top are still samples.
        while (heading < 0 && firstData > 0 && Width(rows[firstData - 1]) == Width(rows[firstData]))
            firstData--;
        return (heading, firstData);
    }

    private static bool IsUnit(string cell) => cell is "" or ['(' or '[', ..] || PressureUnit.MmHgPer(cell) is not null || ColumnName.Key(cell) is "v" or "mv" or "uv" or "volts" or "au" or "nu" or "counts";

    private static Content ContentOf(string[][] rows, int column)
    {
        string[] cells = [.. rows.Select(row => row.ElementAtOrDefault(column) ?? "").Where(cell => !Table.IsMissing(cell)).Take(50)];
        return cells.Length == 0 ? Content.Nothing : 2 * cells.Count(Numerals.IsNumber) >= cells.Length ? Content.Numbers : Content.Text;
    }
}
