using System.Globalization;
using System.Text.RegularExpressions;
using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Tables;

/// <summary>How a table writes its numbers.</summary>
/// <param name="IsSettled">
/// The table or an option showed the decimal mark, so the other mark groups thousands. If not, <paramref name="Mark"/> is
/// only what goes with the separator, and the other is taken wherever it cannot be a thousands mark.
/// </param>
internal sealed partial record Numerals(DecimalMark Mark, bool IsSettled)
{
    private static readonly NumberFormatInfo Comma = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    private readonly NumberFormatInfo _format = Mark == DecimalMark.Comma ? Comma : NumberFormatInfo.InvariantInfo;

    /// <exception cref="BadInputException">Its numbers could be read in two ways.</exception>
    public static Numerals Of(string path, IReadOnlyList<string[]> rows, char separator)
    {
        string[] cells = [.. rows.SelectMany(row => row).Where(cell => cell.AsSpan().ContainsAny('.', ','))];
        int Only(DecimalMark mark) => cells.Count(cell => Parse(cell, mark) is not null && Parse(cell, Other(mark)) is null);
        (int points, int commas) = (Only(DecimalMark.Point), Only(DecimalMark.Comma));
        if (points + commas > 0)
            return new(commas > points ? DecimalMark.Comma : DecimalMark.Point, true);

        // Only numbers such as 1,234 are left, if any.
        DecimalMark usual = separator == ';' ? DecimalMark.Comma : DecimalMark.Point;
        if (Array.Find(cells, cell => Thousand().IsMatch(cell)) is not { } sample)
            return new(usual, false);

        DecimalMark seen = sample.Contains(',', StringComparison.Ordinal) ? DecimalMark.Comma : DecimalMark.Point;
        string[][] columns = [.. rows.SelectMany(row => row.Index()).GroupBy(cell => cell.Index, cell => cell.Item).Select(column => column.ToArray())];
        bool Beside(Func<string, bool> isWhole, bool padded) =>
            columns.Any(column => column.Any(isWhole) && column.Any(cell => Thousand().IsMatch(cell) && (!padded || cell[^1] == '0')));

        // Whatever writes 600 with no decimals does not write 1.2 as 1,200. A bare 0 only casts doubt, since some write that one so.
        bool isInDoubt = separator == ',' || Beside(Hundreds().IsMatch, padded: false) || Beside(cell => cell.Length > 0 && cell.All(char.IsAsciiDigit), padded: true);
        return Beside(Hundreds().IsMatch, padded: true) ? new(Other(seen), true)
            : seen == usual || !isInDoubt ? new(seen, true)
            : throw new BadInputException($"{path}: {sample} could be a whole number with a thousands mark or a fraction, and no other number settles it. Give --decimal point or --decimal comma.");
    }

    /// <summary>True if it is a number with either mark.</summary>
    public static bool IsNumber(string cell) => (Parse(cell, DecimalMark.Point) ?? Parse(cell, DecimalMark.Comma)) is not null;

    public bool TryParse(ReadOnlySpan<char> cell, out double value)
    {
        if (double.TryParse(cell, NumberStyles.Float, _format, out value))
            return true;

        string text = cell.ToString();
        double? parsed = IsSettled ? Parse(text, Mark) : Thousand().IsMatch(text) ? null : Parse(text, Mark) ?? Parse(text, Other(Mark));
        value = parsed ?? double.NaN;
        return parsed is not null;
    }

    private static DecimalMark Other(DecimalMark mark) => mark == DecimalMark.Comma ? DecimalMark.Point : DecimalMark.Comma;

    private static double? Parse(string cell, DecimalMark mark)
    {
        if (cell.Length > 64 || !cell.Any(char.IsDigit))
            return null;

        string text = string.Concat(cell.Select(c => ColumnName.Narrow(c) switch
        {
            '−' or '–' => '-',
            '.' when mark == DecimalMark.Comma => ',',
            ',' when mark == DecimalMark.Comma => '.',
            var other => other,
        }));
        if (Grouped().IsMatch(text))
            text = string.Concat(text.Where(c => char.IsAsciiDigit(c) || c is '.' or '-'));
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;
    }

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}([,'’\s][0-9]{3})+(\.[0-9]+)?$")]
    private static partial Regex Grouped();

    [GeneratedRegex("^[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Thousand();

    [GeneratedRegex("^[-+−]?[1-9][0-9]{2}$")]
    private static partial Regex Hundreds();
}
