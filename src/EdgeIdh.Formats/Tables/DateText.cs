using System.Globalization;
using System.Text.RegularExpressions;

namespace EdgeIdh.Formats.Tables;

/// <summary>The formats of a date. They are written with spaces, which stand for any marks between its parts.</summary>
internal static partial class DateText
{
    public static readonly DateOrder[] Orders = Enum.GetValues<DateOrder>();

    private const int LongestChars = 40;

    private static readonly string[] Plain =
        ["yyyy M d", "yyyyMMdd", "d MMM yyyy", "MMM d yyyy", "yyyy MMM d", "d MMM yy", "MMM d yy"];

    private static readonly Dictionary<DateOrder, string[]> Formats = new()
    {
        [DateOrder.Dmy] = [.. Plain, "d M yyyy", "d M yy"],
        [DateOrder.Mdy] = [.. Plain, "M d yyyy", "M d yy"],
        [DateOrder.Ymd] = [.. Plain, "yy M d"],
    };

    /// <returns>Null if it is no date in that order.</returns>
    public static DateOnly? Read(string text, DateOrder order)
    {
        if (text.Length > LongestChars)
            return null;

        string parts = Marks().Replace(Ornaments().Replace(text, ""), " ").Trim();
        bool isDate =
            DateOnly.TryParseExact(parts, Formats[order], CultureInfo.InvariantCulture, default, out DateOnly date);
        return isDate && date.Year is >= 1000 and <= 9000 ? date : null;
    }

    /// <summary>Each date that the text could be, in any of these orders.</summary>
    public static DateOnly[] ReadAll(string text, IEnumerable<DateOrder> orders) =>
        [.. orders.Select(order => Read(text, order)).OfType<DateOnly>().Distinct()];

    // A weekday, the end of "31st", and the end of a month's name.
    [GeneratedRegex("""
        ^(mon|tue|wed|thu|fri|sat|sun)[a-z]* | (?<=[0-9])(st|nd|rd|th)
        | (?<=\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec))[a-z]+
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase)]
    private static partial Regex Ornaments();

    [GeneratedRegex(@"[-/.,\s年月日]+")]
    private static partial Regex Marks();
}
