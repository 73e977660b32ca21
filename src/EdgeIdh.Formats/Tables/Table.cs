using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using nietras.SeparatedValues;

namespace EdgeIdh.Formats.Tables;

/// <summary>A pass over a table's data rows, which knows each row's line for the sake of errors.</summary>
internal sealed partial class Table : IDisposable
{
    private readonly string _path;
    private readonly SepReader _reader;
    private readonly int _namedColumns;
    private readonly DateColumn?[] _dates;
    private readonly List<string> _notes = [];
    private long _nextLine;

    public Table(string path, TableLayout layout)
    {
        (_path, Layout, _dates, _nextLine) = (path, layout, new DateColumn?[layout.Columns.Count], layout.LinesBeforeData + 1);
        _namedColumns = layout.Columns.Index().LastOrDefault(column => column.Item is { Name.Length: > 0, Content: Content.Numbers }).Index + 1;
        _reader = Files.Owning(TableText.Open(path, "a table", layout.Sheet, layout.Options.CodePage, layout.LinesBeforeData), text =>
        {
            try
            {
                return TableSample.ReaderOptions(layout.Separator).From(text);
            }
            catch (NotSupportedException)
            {
                throw EndlessRow();
            }
        });
    }

    public TableLayout Layout { get; }

    public long Line { get; private set; }

    /// <summary>Whether a row may stop before the last column of numbers, as a typed log's may. In a signal table that means a cut.</summary>
    public bool AllowsShortRows { get; init; }

    /// <summary>The empty rows that lay between the last row and this one.</summary>
    public long EmptyRowsBefore { get; private set; }

    /// <summary>What was assumed so far.</summary>
    public IReadOnlyList<string> Notes => _notes;

    public static bool IsMissing(ReadOnlySpan<char> cell) =>
        cell.IsEmpty || (cell.Length <= 4 && !char.IsAsciiDigit(cell[^1]) && cell.ToString().ToUpperInvariant() is "NAN" or "NA" or "N/A" or "#N/A" or "<NA>" or "NULL" or "NONE" or "-" or "--" or "---" or "–" or "—");

    /// <summary>A remark; or the mark that ends a DOS file, or that fences a table copied from Markdown.</summary>
    public static bool IsComment(ReadOnlySpan<char> firstCell, int cells) => (cells == 1 && firstCell is "\u001A" or ['`', '`', '`', ..]) || IsHashed(firstCell, cells);

    /// <summary>Part of a line drawn across the table.</summary>
    public static bool IsRule(ReadOnlySpan<char> cell) => cell.IsEmpty || (cell.Length >= 3 && !cell.ContainsAnyExcept("-=_*"));

    public static string Shown(ReadOnlySpan<char> text, int mostChars = 40) => text.Length <= mostChars ? text.ToString() : $"{text[..mostChars]}…";

    /// <summary>Another pass over the same rows.</summary>
    public Table Again() => new(_path, Layout) { AllowsShortRows = true };

    /// <summary>Moves to the next row that is neither empty nor a comment.</summary>
    public bool MoveNext()
    {
        try
        {
            for (EmptyRowsBefore = 0; _reader.MoveNext();)
            {
                SepReader.Row row = _reader.Current;
                Line = _nextLine++;
                if (row.Span.Contains('"'))
                    CheckQuotes(row.Span);

                int width = row.ColCount;
                while (width > 0 && row[width - 1].Span.IsWhiteSpace())
                    width--;
                EmptyRowsBefore += width == 0 ? 1 : 0;
                if (width == 0 || IsComment(row[0].Span, width) || (row[0].Span is ['-' or '=' or '_' or '*', not (>= '0' and <= '9'), ..] && IsRuleRow(width)))
                    continue;

                if (width > Layout.Columns.Count)
                    throw Error($"it has {width} cells, and the table has {Layout.Columns.Count} columns", "If numbers have decimal commas, save the table with semicolons");
                if (row.ColCount < _namedColumns && !AllowsShortRows)
                    throw Error($"it has {row.ColCount} of {_namedColumns} cells, so the file seems cut off", "Copy the file again, or remove the line");
                return true;
            }

            return false;
        }
        catch (NotSupportedException)
        {
            throw EndlessRow();
        }
    }

    public ReadOnlySpan<char> Text(int column) => column < _reader.Current.ColCount ? _reader.Current[column].Span.Trim() : [];

    /// <summary>True for a number, and for an empty cell or one such as <c>NaN</c>, which gives NaN.</summary>
    public bool TryNumber(ReadOnlySpan<char> cell, out double value)
    {
        if (cell.IsEmpty || !Layout.Numerals.TryParse(cell, out value))
        {
            value = double.NaN;
            return IsMissing(cell);
        }

        // A table's "-0.000" is plain zero, which a recording can store as a count.
        value += 0.0;
        return !double.IsInfinity(value);
    }

    /// <summary>The cell may repeat the column's own unit.</summary>
    public double Number(int column) => TryNumber(Text(column), out double value) || TryNumber(WithoutUnit(column), out value) ? value : throw NotA("number", column);

    /// <summary>The cell less a unit at its end, if that is the one in the column's heading.</summary>
    public ReadOnlySpan<char> WithoutUnit(int column)
    {
        ReadOnlySpan<char> cell = Text(column);
        int end = cell.LastIndexOfAnyInRange('0', '9') + 1;
        string unit = ColumnName.Key(cell[end..].ToString());
        Column heading = Layout.Columns[column];
        return end > 0 && unit.Length > 0 && (unit == ColumnName.Key(heading.Unit) || (ColumnName.Words(heading.Name) is [_, .., var last] && unit == last)) ? cell[..end] : cell;
    }

    /// <summary>A time of day, a date, or both. A date alone is its midnight.</summary>
    public ClockTime Clock(int column, bool minutesFirst = false) =>
        ClockText.TrySplit(Text(column), out ReadOnlySpan<char> date, out ClockTime clock, minutesFirst) && (Text(column).Contains(':') || DateText.Read(date) is not (null, null))
            ? clock with { Date = (_dates[column] ??= new DateColumn(this, column)).Read(date) }
            : throw NotA("number, a clock time or a date", column);

    public void Note(string note)
    {
        if (!_notes.Contains(note))
            _notes.Add(note);
    }

    public BadInputException NotA(string kind, int column) => Error(
        $"{Layout.Columns[column].Name} is \"{Shown(Text(column))}\", which is not a {kind}",
        Text(column).ContainsAny('.', ',') ? $"Correct it; numbers here have a decimal {Layout.Numerals.Mark.Name()}, unless --decimal says otherwise" : "Correct it, or remove the line");

    public BadInputException Error(string cause, string remedy) =>
        new($"{_path}, {(Layout.Sheet is null ? "line" : $"sheet {Layout.Sheet}, row")} {Line}: {cause}. {remedy}.");

    public void Dispose() => _reader.Dispose();

    /// <summary>A spreadsheet's <c>#DIV/0!</c>, <c>#N/A</c> or <c>####</c> also starts with a hash, and its row must not vanish.</summary>
    private static bool IsHashed(ReadOnlySpan<char> firstCell, int cells) =>
        firstCell.StartsWith('#') && !(firstCell is [_, >= 'A' and <= 'Z', .., '!' or '?' or 'A'] && !firstCell.Contains(' ')) && (cells == 1 || firstCell is not [_, '#', .., '#']);

    private BadInputException EndlessRow() => Error("the row after it never ends", "Look for a quotation mark that is not closed");

    private bool IsRuleRow(int width) => Enumerable.Range(0, width).All(column => IsRule(Text(column)));

    /// <summary>A stray quotation mark would swallow the rows after it into one cell.</summary>
    private void CheckQuotes(ReadOnlySpan<char> row)
    {
        int breaks = Math.Max(row.Count('\n'), row.Count('\r'));
        _nextLine += breaks;
        if (breaks > 0 && (row.Length > Limits.LineChars || QuotedCell().Replace(row.ToString(), "").AsSpan().ContainsAny('\r', '\n')))
            throw Error("a quotation mark here is not closed", "Remove it, or double it and put its cell in quotes");
    }

    [GeneratedRegex("""(?<=^|[\t;|,]) *"(?>[^"]+|"")*" *(?=$|[\t;|,])""")]
    private static partial Regex QuotedCell();
}
