using System.Globalization;
using System.Text.RegularExpressions;
using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Tables;

/// <summary>How a table writes its numbers.</summary>
/// <param name="IsSettled">
/// The table or an option showed the decimal mark, so the other mark groups thousands. If not, the mark is only what
/// goes with the separator, and the other is taken wherever it cannot be a thousands mark.
/// </param>
internal sealed partial record Numerals(DecimalMark Mark, bool IsSettled)
{
    private static readonly NumberFormatInfo Comma = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    private readonly NumberFormatInfo _format = Mark == DecimalMark.Comma ? Comma : NumberFormatInfo.InvariantInfo;

    /// <exception cref="BadInputException">Its numbers could be read in two ways.</exception>
    public static Numerals Of(TableFile file, string[][] rows, char separator)
    {
        if (file.Options.DecimalMark is { } asked)
            return new(asked, true);
        if (file.Sheet is not null)
            return new(DecimalMark.Point, false);

        string[] cells = [.. rows.SelectMany(row => row).Where(cell => cell.ContainsAny('.', ','))];
        int Only(DecimalMark mark) =>
            cells.Count(cell => Parse(cell, mark) is not null && Parse(cell, Other(mark)) is null);
        int points = Only(DecimalMark.Point);
        int commas = Only(DecimalMark.Comma);
        if (points + commas > 0)
            return new(commas > points ? DecimalMark.Comma : DecimalMark.Point, true);

        // Only numbers such as 1,234 are left, if any.
        DecimalMark usual = separator == ';' ? DecimalMark.Comma : DecimalMark.Point;
        if (Array.Find(cells, Thousand().IsMatch) is not { } sample)
            return new(usual, false);

        ILookup<int, string> columns =
            rows.SelectMany(row => row.Index()).ToLookup(cell => cell.Index, cell => cell.Item);
        bool ShareAColumn(Regex one, Regex other) =>
            columns.Any(each => each.Any(one.IsMatch) && each.Any(other.IsMatch));

        // Whatever writes 600 with no decimals does not write 1.2 as 1,200. A bare 0 only casts doubt.
        DecimalMark seen = sample.Contains(',') ? DecimalMark.Comma : DecimalMark.Point;
        if (ShareAColumn(Hundreds(), RoundThousand()))
            return new(Other(seen), true);

        bool isInDoubt = separator == ',' || ShareAColumn(Hundreds(), Thousand())
            || ShareAColumn(Whole(), RoundThousand());
        if (seen == usual || !isInDoubt)
            return new(seen, true);
        throw new BadInputException(
            $"{file.Path}: {sample} could be a whole number with a thousands mark or a fraction, "
            + "and no other number settles it. Give --decimal point or --decimal comma.");
    }

    /// <summary>True if it is a number with either mark.</summary>
    public static bool IsNumber(string cell) =>
        (Parse(cell, DecimalMark.Point) ?? Parse(cell, DecimalMark.Comma)) is not null;

    public bool TryParse(ReadOnlySpan<char> cell, out double value)
    {
        if (double.TryParse(cell, NumberStyles.Float, _format, out value))
            return true;
        if (!IsSettled && Thousand().IsMatch(cell))
            return false;

        double? parsed = Parse(cell.ToString(), Mark);
        if (!IsSettled)
            parsed ??= Parse(cell.ToString(), Other(Mark));
        value = parsed ?? double.NaN;
        return parsed is not null;
    }

    private static DecimalMark Other(DecimalMark mark) =>
        mark == DecimalMark.Comma ? DecimalMark.Point : DecimalMark.Comma;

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

    [GeneratedRegex("^[-+−]?[1-9][0-9]{0,2}[.,][0-9]{2}0$")]
    private static partial Regex RoundThousand();

    [GeneratedRegex("^[0-9]+$")]
    private static partial Regex Whole();
}
