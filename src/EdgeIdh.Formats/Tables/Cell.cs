using System.Text.RegularExpressions;

namespace EdgeIdh.Formats.Tables;

/// <summary>What a cell's text is, whichever table it stands in.</summary>
internal static partial class Cell
{
    public static bool IsMissing(ReadOnlySpan<char> cell) =>
        cell.IsEmpty || (cell.Length <= 4 && Missing().IsMatch(cell));

    /// <summary>A number, a time or a date, perhaps with a unit; but not a unit such as 1/min.</summary>
    public static bool IsValue(string cell) => Value().IsMatch(cell);

    /// <summary>Part of a line drawn across the table.</summary>
    public static bool IsRule(ReadOnlySpan<char> cell) =>
        cell.IsEmpty || (cell.Length >= 3 && !cell.ContainsAnyExcept("-=_*"));

    /// <summary>A remark; or the mark that ends a DOS file, or that fences a table copied from Markdown.</summary>
    public static bool IsComment(ReadOnlySpan<char> firstCell, int cells)
    {
        if (!firstCell.StartsWith('#'))
            return cells == 1 && firstCell is "\u001A" or ['`', '`', '`', ..];

        // A spreadsheet's #DIV/0!, #N/A or #### also starts with a hash, and its row must not vanish.
        bool isError = firstCell is [_, >= 'A' and <= 'Z', .., '!' or '?' or 'A'] && !firstCell.Contains(' ');
        bool isTooNarrow = cells > 1 && firstCell is [_, '#', .., '#'];
        return !isError && !isTooNarrow;
    }

    /// <summary>A patient's or a chair's code, which a spreadsheet may have turned from 7 into 7.0.</summary>
    public static ReadOnlySpan<char> Code(ReadOnlySpan<char> cell) =>
        WholeWithPoint().IsMatch(cell) ? cell[..cell.IndexOfAny('.', ',')] : cell;

    public static string Shown(ReadOnlySpan<char> text, int mostChars = 40) =>
        text.Length <= mostChars ? text.ToString() : $"{text[..mostChars]}…";

    [GeneratedRegex("^(nan|na|#?n/a|<na>|null|none|-{1,3}|–|—)$", RegexOptions.IgnoreCase)]
    private static partial Regex Missing();

    [GeneratedRegex("""
        ^(?!1/[a-z]|[0-9]+(st|nd|rd|th)\b)
        (['\[]*[-+−–]?[.,]?\d | (jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?\ [0-9])
        """, RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Value();

    [GeneratedRegex("^[0-9]+[.,]00?$")]
    private static partial Regex WholeWithPoint();
}
