using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace EdgeIdh.Formats.Tables;

/// <summary>A table's first lines, cut into cells at the separator that suits them, and its line of headings.</summary>
internal sealed partial class TableSample
{
    private const int MostLines = 300;
    private const int RowsThatProveATable = 3;

    // A comma comes last, because it may be the decimal mark between other separators.
    private const string Separators = "\t;|,";

    private TableSample(string[] lines, char separator, Func<string, bool> isHeading)
    {
        Lines = lines;
        Separator = separator;
        string[][] rows = [.. lines.Select(line => Cells(line, separator))];
        Rows = [.. rows.Select(row => IsRemark(row) ? [] : row)];
        FindHeading(rows, isHeading);

        // NumPy writes its headings as a comment.
        if (Heading >= 0 && IsRemark(rows[Heading]))
            Rows[Heading] = [rows[Heading][0].TrimStart('#', ' '), .. rows[Heading][1..]];
    }

    public string[] Lines { get; }

    public char Separator { get; }

    /// <summary>One for each line. Comments and rules have no cells.</summary>
    public string[][] Rows { get; }

    /// <summary>The line with the most names that are known, or -1.</summary>
    public int Heading { get; private set; } = -1;

    public int KnownHeadings { get; private set; }

    public static TableSample Of(TextReader text, Func<string, bool> isHeading, DecimalMark? mark)
    {
        string[] lines = FirstLines(text);
        string[] body = [.. lines.Where(line => line.Any(char.IsLetterOrDigit) && line[0] != '#').TakeLast(50)];
        char commonest =
            Separators.FirstOrDefault(each => 2 * body.Count(line => line.Contains(each)) > body.Length, ',');
        TableSample sample = Separators.Where(each => lines.Any(line => line.Contains(each)))
            .Prepend(commonest).Distinct()
            .Select(separator => new TableSample(lines, separator, isHeading))
            .MaxBy(each => each.KnownHeadings)!;
        if (sample is not { Separator: ',', KnownHeadings: 0 } || body.Length == 0)
            return sample;

        // One column with decimal commas looks like two under a title.
        string title = Array.FindLast(lines, line => line.Any(char.IsLetter) && !Cell.IsMissing(line)) ?? "";
        bool isOneColumn = (mark == DecimalMark.Comma || isHeading(ColumnName.Split(title).Name))
            && body.All(line => line.Any(char.IsLetter) || CommaNumber().IsMatch(line));
        return isOneColumn ? new TableSample(lines, ';', isHeading) : sample;
    }

    public static SepReaderOptions ReaderOptions(char separator) => Sep.New(separator).Reader(options =>
        options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All });

    public static string[] Cells(string line, char separator)
    {
        if (!line.Contains('"'))
            return line.Split(separator, StringSplitOptions.TrimEntries);

        using SepReader reader = ReaderOptions(separator).FromText(line);
        return reader.MoveNext() ? [.. reader.Current[..].ToStringsArray().Select(cell => cell.Trim())] : [];
    }

    public static int Width(string[] row) => Array.FindLastIndex(row, cell => cell.Length > 0) + 1;

    public static bool IsBlank(string[] row) => row.All(cell => Cell.IsMissing(cell));

    public static bool IsData(string[] row) =>
        row.Any(Cell.IsValue) && 2 * row.Count(Cell.IsValue) >= row.Count(cell => !Cell.IsMissing(cell));

    private static bool IsRemark(string[] row) =>
        row.All(cell => Cell.IsRule(cell)) || Cell.IsComment(row[0], Width(row));

    private static string[] FirstLines(TextReader text)
    {
        char[] chars = new char[Limits.LineChars];
        int length = 0;
        int lineEnds = 0;
        while (lineEnds <= 2 * MostLines && length < chars.Length)
        {
            Span<char> read = chars.AsSpan(length, text.Read(chars, length, Math.Min(4096, chars.Length - length)));
            if (read.IsEmpty)
                break;
            lineEnds += read.Count('\n') + read.Count('\r');
            length += read.Length;
        }

        string[] lines = new string(chars, 0, length).Replace("\r\n", "\n").Split('\n', '\r');
        lines = [.. lines.SkipLast(length == chars.Length ? 1 : 0).Take(MostLines)];
        JoinWrappedCells(lines);
        return lines;
    }

    /// <summary>
    /// A quoted heading may be wrapped. The lines that are joined to it are left empty, so the count holds.
    /// </summary>
    private static void JoinWrappedCells(string[] lines)
    {
        static bool IsOpen(string line) => line.AsSpan().Count('"') % 2 == 1;

        for (int i = 0; i < lines.Length; i++)
        {
            bool isWrapped = IsOpen(lines[i]) && OpensAQuote().IsMatch(lines[i]);
            for (int next = i + 1; isWrapped && next < lines.Length && IsOpen(lines[i]); next++)
            {
                lines[i] += $" {lines[next]}";
                lines[next] = "";
            }
        }
    }

    [GeneratedRegex(@"^\s*[-+−]?[0-9]+(,[0-9]+)?\s*$")]
    private static partial Regex CommaNumber();

    [GeneratedRegex("(^|[\t;|,])\"[^\"]*$")]
    private static partial Regex OpensAQuote();

    /// <summary>
    /// Titles may use the same words, so the best line wins; but none after rows that plainly are a table.
    /// </summary>
    private void FindHeading(string[][] rows, Func<string, bool> isHeading)
    {
        int dataRows = 0;
        int mostNames = 0;
        for (int i = 0; i < rows.Length && dataRows < RowsThatProveATable; i++)
        {
            string[] row = rows[i];
            if (row is [var first, ..] && Cell.IsValue(first))
            {
                dataRows += Heading >= 0 ? 1 : 0;
                continue;
            }

            // "Time,08:00" is a title, but "time,1,2" has numbered columns.
            bool isTitle = row.Length < 2 || row.Any(cell => Cell.IsValue(cell) && !cell.All(char.IsAsciiDigit));
            if (isTitle || (IsRemark(row) && Rows.Skip(i).FirstOrDefault(IsData)?.Length < Width(row)))
                continue;

            int known = row.Take(Limits.Channels)
                .Count(cell => !cell.All(char.IsAsciiDigit) && isHeading(ColumnName.Split(cell).Name));
            int names = row.Count(cell => cell.Length > 0);
            if (known > KnownHeadings || (known > 0 && known == KnownHeadings && names > mostNames))
            {
                Heading = i;
                KnownHeadings = known;
                mostNames = names;
            }
        }
    }
}
