using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using nietras.SeparatedValues;

namespace EdgeIdh.Formats.Tables;

/// <summary>A pass over a table's data rows, which knows each row's line for the sake of errors.</summary>
internal sealed partial class Table : IDisposable
{
    private readonly SepReader _reader;
    private readonly int _leastCells;
    private readonly DateColumn?[] _dates;
    private readonly List<string> _notes = [];
    private long _nextLine;

    /// <param name="allowsShortRows">
    /// A row may stop before the last column of numbers, as a typed log's may. In a signal table that means a cut.
    /// </param>
    public Table(TableLayout layout, bool allowsShortRows = true)
    {
        Layout = layout;
        _dates = new DateColumn?[layout.Columns.Length];
        _nextLine = layout.LinesBeforeData + 1;
        if (!allowsShortRows)
        {
            _leastCells =
                Array.FindLastIndex(layout.Columns, each => each is { Name: not "", Content: Content.Numbers }) + 1;
        }

        try
        {
            SepReaderOptions options = TableSample.ReaderOptions(layout.Separator);
            _reader = Files.Owning(layout.File.Open(layout.LinesBeforeData), text => options.From(text));
        }
        catch (NotSupportedException)
        {
            throw EndlessRow();
        }
    }

    public TableLayout Layout { get; }

    public long Line { get; private set; }

    /// <summary>Its dates may span years, and each must be known.</summary>
    public bool HoldsManySessions { get; init; }

    /// <summary>True once an error has been the whole table's, and not one row's.</summary>
    public bool IsRefused { get; private set; }

    /// <summary>The empty rows that lay between the last row and this one.</summary>
    public long EmptyRowsBefore { get; private set; }

    /// <summary>What was assumed so far.</summary>
    public IReadOnlyList<string> Notes => _notes;

    /// <summary>Moves to the next row of data.</summary>
    public bool MoveNext()
    {
        EmptyRowsBefore = 0;
        while (MoveToNextLine())
        {
            SepReader.Row row = _reader.Current;
            int width = row.ColCount;
            while (width > 0 && row[width - 1].Span.IsWhiteSpace())
                width--;
            if (width == 0)
                EmptyRowsBefore++;
            if (width == 0 || !IsData(width))
                continue;

            if (width > Layout.Columns.Length)
            {
                throw Error(
                    $"it has {width} cells, and the table has {Layout.Columns.Length} columns",
                    "If numbers have decimal commas, save the table with semicolons");
            }

            if (row.ColCount >= _leastCells)
                return true;
            throw Error(
                $"it has {row.ColCount} of {_leastCells} cells, so the file seems cut off",
                "Copy the file again, or remove the line");
        }

        return false;
    }

    /// <summary>Empty for a column that the row lacks, and for the column -1.</summary>
    public ReadOnlySpan<char> Text(int column) =>
        (uint)column < _reader.Current.ColCount ? _reader.Current[column].Span.Trim() : [];

    /// <summary>True for a number, and for an empty cell or one such as <c>NaN</c>, which gives NaN.</summary>
    public bool TryNumber(ReadOnlySpan<char> cell, out double value)
    {
        if (cell.IsEmpty || !Layout.Numerals.TryParse(cell, out value))
        {
            value = double.NaN;
            return Cell.IsMissing(cell);
        }

        // A table's "-0.000" is plain zero, which a recording can store as a count.
        value += 0.0;
        return !double.IsInfinity(value);
    }

    /// <summary>The cell may repeat the unit in its column's heading.</summary>
    public bool TryNumber(int column, out double value) =>
        TryNumber(Text(column), out value) || TryNumber(WithoutUnit(column), out value);

    public double Number(int column) => TryNumber(column, out double value) ? value : throw NotA("number", column);

    /// <summary>A time of day, a date, or both. A date alone is its midnight.</summary>
    public ClockTime Clock(int column, bool minutesFirst = false)
    {
        ReadOnlySpan<char> cell = Text(column);
        bool isSplit = ClockText.TrySplit(cell, out ReadOnlySpan<char> date, out ClockTime clock, minutesFirst);
        _dates[column] ??= new DateColumn(this, column);
        if (isSplit && date.IsEmpty)
            return clock;
        if (!isSplit || !(cell.Contains(':') || _dates[column]!.IsDate(date)))
            throw NotA("number, a clock time or a date", column);
        return clock.On(_dates[column]!.Read(date));
    }

    public void Note(string note)
    {
        if (!_notes.Contains(note))
            _notes.Add(note);
    }

    public BadInputException NotA(string kind, int column)
    {
        string remedy = Text(column).ContainsAny('.', ',')
            ? $"Correct it; numbers here have a decimal {Layout.Numerals.Mark.Name()}, unless --decimal says otherwise"
            : "Correct it, or remove the line";
        return Error($"{Layout.Columns[column].Name} is \"{Cell.Shown(Text(column))}\", which is not a {kind}", remedy);
    }

    public BadInputException Error(string cause, string remedy)
    {
        string place = Layout.File.Sheet is { } sheet ? $"sheet {sheet}, row" : "line";
        return new BadInputException($"{Layout.Path}, {place} {Line}: {cause}. {remedy}.");
    }

    /// <summary>An error that leaving out this row would not mend.</summary>
    public BadInputException Refusal(string cause, string remedy)
    {
        IsRefused = true;
        return Error(cause, remedy);
    }

    public void Dispose() => _reader.Dispose();

    [GeneratedRegex("""(?<=^|[\t;|,]) *"(?>[^"]+|"")*" *(?=$|[\t;|,])""")]
    private static partial Regex QuotedCell();

    [GeneratedRegex("^((grand |sub)?totals?|average|summe|gesamt|mittelwert)( ?:)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Total();

    [GeneratedRegex(@"^(sum|mean|avg|median|min(imum)?|max(imum)?|sd|std|count)\.?:?$", RegexOptions.IgnoreCase)]
    private static partial Regex Statistic();

    private bool MoveToNextLine()
    {
        try
        {
            if (!_reader.MoveNext())
                return false;
        }
        catch (NotSupportedException)
        {
            throw EndlessRow();
        }

        Line = _nextLine++;
        ReadOnlySpan<char> row = _reader.Current.Span;
        int breaks = row.Contains('"') ? Math.Max(row.Count('\n'), row.Count('\r')) : 0;
        _nextLine += breaks;

        // A stray quotation mark would swallow the rows after it into one cell.
        bool isStray = breaks > 0
            && (row.Length > Limits.LineChars || QuotedCell().Replace(row.ToString(), "").ContainsAny('\r', '\n'));
        if (isStray)
            throw Error("a quotation mark here is not closed", "Remove it, or double it and put its cell in quotes");
        return true;
    }

    /// <summary>False for a comment, a rule, a row of totals, and the headings again at the top of a page.</summary>
    private bool IsData(int width)
    {
        if (Text(0) is [>= '0' and <= '9', ..] or ['-', >= '0' and <= '9', ..])
            return true;

        if (Text(0) is "Interval=")
            throw Error("LabChart starts another block here, after a pause", "Export one block to a file");

        int first = 0;
        while (first < width && Cell.IsRule(Text(first)))
            first++;
        if (first == width || Cell.IsComment(Text(0), width))
            return false;

        bool isTotal = Total().IsMatch(Text(first)) || (Statistic().IsMatch(Text(first)) && IsTime(first));
        if (!isTotal && !(RepeatsHeading(0) && RepeatsHeading(1)))
            return true;

        Note($"Rows of {(isTotal ? "totals" : "repeated headings")} are passed over.");
        return false;
    }

    // In any other column, Max may be a patient.
    private bool IsTime(int column) =>
        column < Layout.Columns.Length && TimeColumn.IsHeading(Layout.Columns[column].Name);

    private bool RepeatsHeading(int column) =>
        Layout.Columns.ElementAtOrDefault(column).Name is { Length: > 0 } name
        && Text(column).StartsWith(name)
        && ColumnName.Split(Text(column).ToString()).Name == name;

    private ReadOnlySpan<char> WithoutUnit(int column)
    {
        ReadOnlySpan<char> cell = Text(column);
        int end = cell.LastIndexOfAnyInRange('0', '9') + 1;
        string unit = ColumnName.Key(cell[end..].ToString());
        Column heading = Layout.Columns[column];
        bool isOwn = unit == ColumnName.Key(heading.Unit) || unit == ColumnName.Suffix(heading.Name);
        return end > 0 && unit.Length > 0 && isOwn ? cell[..end] : cell;
    }

    private BadInputException EndlessRow() =>
        Error("the row after it never ends", "Look for a quotation mark that is not closed");
}
