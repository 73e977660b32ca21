using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using nietras.SeparatedValues;

namespace EdgeIdh.Formats.Tables;

/// <summary>A table's first lines, cut into cells at the separator that suits them, and which of them holds the headings.</summary>
internal sealed partial class TableSample
{
    private const int MostLines = 300, RowsThatProveATable = 3;

    // A comma comes last, because it may be the decimal mark between other separators.
    private const string Separators = "\t;|,";

    private TableSample(string[] lines, char separator, Func<string, bool> isHeading)
    {
        (Lines, Separator) = (lines, separator);
        string[][] rows = [.. lines.Select(line => Cells(line, separator))];
        (Heading, KnownHeadings) = FindHeading(rows, isHeading);

        // NumPy writes its headings as a comment.
        Rows = [.. rows.Select((row, i) => row is [var first, .. var rest] && (Table.IsComment(first, Width(row)) || row.All(cell => Table.IsRule(cell)))
            ? (i == Heading ? [first.TrimStart('#', ' '), .. rest] : [])
            : row)];
    }

    public string[] Lines { get; }

    public char Separator { get; }

    /// <summary>One for each line. Comments and rules have no cells.</summary>
    public string[][] Rows { get; }

    /// <summary>The line with the most names that are known, or -1.</summary>
    public int Heading { get; }

    public int KnownHeadings { get; }

    public static TableSample Of(TextReader text, Func<string, bool> isHeading, DecimalMark? mark)
    {
        string[] lines = FirstLines(text), body = [.. lines.Where(line => line.Any(char.IsLetterOrDigit)).TakeLast(50)];
        char commonest = Separators.FirstOrDefault(separator => 2 * body.Count(line => line.Contains(separator, StringComparison.Ordinal)) > body.Length, ',');
        TableSample sample = Separators.Where(separator => separator != commonest && lines.Any(line => line.Contains(separator, StringComparison.Ordinal))).Prepend(commonest)
            .Select(separator => new TableSample(lines, separator, isHeading)).MaxBy(each => each.KnownHeadings)!;

        // One column with decimal commas looks like two under a title.
        bool isOneColumn = sample is { Separator: ',', KnownHeadings: 0 } && body.Length > 0
            && (mark == DecimalMark.Comma || (Array.FindLast(lines, line => line.Any(char.IsLetter) && !Table.IsMissing(line)) is { } name && isHeading(ColumnName.Split(name).Name)))
            && body.Where(line => !line.Any(char.IsLetter)).All(line => CommaNumber().IsMatch(line));
        return isOneColumn ? new TableSample(lines, ';', isHeading) : sample;
    }

    public static SepReaderOptions ReaderOptions(char separator) =>
        Sep.New(separator).Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All });

    public static int Width(string[] row) => Array.FindLastIndex(row, cell => cell.Length > 0) + 1;

    /// <summary>A number, a time or a date, perhaps with a unit; but not a unit such as 1/min.</summary>
    public static bool IsValue(string cell) => Value().IsMatch(cell);

    public static bool IsData(string[] row) => row.Any(IsValue) && 2 * row.Count(IsValue) >= row.Count(cell => !Table.IsMissing(cell));

    private static string[] FirstLines(TextReader text)
    {
        char[] chars = new char[Limits.LineChars];
        int length = 0;
        for (int lineEnds = 0, read; lineEnds <= 2 * MostLines && length < chars.Length && (read = text.Read(chars, length, Math.Min(4096, chars.Length - length))) > 0; length += read)
            lineEnds += chars.AsSpan(length, read).Count('\n') + chars.AsSpan(length, read).Count('\r');

        string[] lines = new string(chars, 0, length).Replace("\r\n", "\n", StringComparison.Ordinal).Split('\n', '\r');
        lines = [.. lines.SkipLast(length == chars.Length ? 1 : 0).Take(MostLines)];

        // A quoted heading may be wrapped. Its lines are joined, and the rest left empty so that the count holds.
        static bool IsOpen(string line) => line.AsSpan().Count('"') % 2 == 1;
        for (int i = 0; i < lines.Length; i++)
        {
            if (IsOpen(lines[i]) && OpensAQuote().IsMatch(lines[i]))
            {
                for (int next = i + 1; next < lines.Length && IsOpen(lines[i]); next++)
                    (lines[i], lines[next]) = ($"{lines[i]} {lines[next]}", "");
            }
        }

        return lines;
    }

    private static string[] Cells(string line, char separator)
    {
        if (!line.Contains('"', StringComparison.Ordinal))
            return line.Split(separator, StringSplitOptions.TrimEntries);

        using SepReader reader = ReaderOptions(separator).FromText(line);
        return reader.MoveNext() ? [.. reader.Current[..].ToStringsArray().Select(cell => cell.Trim())] : [];
    }

    /// <summary>Titles may use the same words, so the best line wins; but none after rows that plainly are a table.</summary>
    private static (int Line, int Known) FindHeading(string[][] rows, Func<string, bool> isHeading)
    {
        (int Line, int Known, int Names) best = (-1, 0, 0);
        for (int i = 0, dataRows = 0; i < rows.Length && dataRows < RowsThatProveATable; i++)
        {
            string[] row = rows[i];
            if (row is [var first, ..] && IsValue(first))
            {
                dataRows += best.Line >= 0 ? 1 : 0;
                continue;
            }

            // "Time,08:00" is a title, but "time,1,2" has numbered columns.
            int known = row.Length < 2 || row.Any(cell => IsValue(cell) && !cell.All(char.IsAsciiDigit)) ? 0 : row.Take(Limits.Channels).Count(cell => isHeading(ColumnName.Split(cell).Name));
            int names = row.Count(cell => cell.Length > 0);
            if (known > 0 && (known, names).CompareTo((best.Known, best.Names)) > 0)
                best = (i, known, names);
        }

        return (best.Line, best.Known);
    }

    [GeneratedRegex(@"^(?!1/[a-z]|[0-9]+(st|nd|rd|th)\b)(['\[]*[-+−–]?[.,]?\d|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.? [0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex Value();

    [GeneratedRegex(@"^\s*[-+−]?[0-9]+(,[0-9]+)?\s*$")]
    private static partial Regex CommaNumber();

    [GeneratedRegex("(^|[\t;|,])\"[^\"]*$")]
    private static partial Regex OpensAQuote();
}
