using System.Globalization;
using System.Text.RegularExpressions;

namespace EdgeIdh.Formats.Tables;

/// <summary>Reads a date in any usual spelling.</summary>
internal static partial class DateText
{
    private const int LongestChars = 40, FirstShortYear = 1970;

    /// <summary>The date if its day comes first, and if its month does. They are equal where the spelling settles it, and null where it is no date.</summary>
    public static (DateOnly? DayFirst, DateOnly? MonthFirst) Read(ReadOnlySpan<char> text)
    {
        if (text.Length > LongestChars || Parts().Match(text.ToString()) is not { Success: true } match)
            return (null, null);

        (string a, string b, string c) = (match.Groups["a"].Value, match.Groups["b"].Value, match.Groups["c"].Value);
        (DateOnly? dayFirst, DateOnly? monthFirst) = (Of(Year(c), Month(b), Whole(a)), Of(Year(c), Month(a), Whole(b)));
        if (a.Length == 4 && Whole(a) > 0)
            return Twice(Of(Whole(a), Month(b), Whole(c)));

        // A date with dots has its day first wherever it is written.
        return Whole(a) < 0 ? Twice(monthFirst) : Whole(b) < 0 || (text.Contains('.') && dayFirst is not null) ? Twice(dayFirst) : (dayFirst, monthFirst);
    }

    public static DateOnly? Of(int year, int month, int day) =>
        year is >= 1000 and <= 9000 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month) ? new DateOnly(year, month, day) : null;

    private static (DateOnly?, DateOnly?) Twice(DateOnly? date) => (date, date);

    private static int Whole(string text) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : -1;

    private static int Year(string text) => text.Length == 2 ? FirstShortYear + (Whole(text) + 2000 - FirstShortYear) % 100 : Whole(text);

    private static int Month(string text) => Whole(text) is >= 0 and var number ? number
        : 1 + Array.FindIndex(DateTimeFormatInfo.InvariantInfo.MonthNames, name => name.StartsWith(text, StringComparison.OrdinalIgnoreCase));

    [GeneratedRegex("""
        ^((mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,\ ]+)?
        ((?<a>[0-9]{1,4}|[a-z]{3,9})(st|nd|rd|th)?[-/.,\ ]+(?<b>[0-9]{1,2}|[a-z]{3,9})(st|nd|rd|th)?[-/.,\ ]+(?<c>[0-9]{1,4})\.?
        |(?<a>[0-9]{4})(?<b>[0-9]{2})(?<c>[0-9]{2}))$
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase)]
    private static partial Regex Parts();
}
