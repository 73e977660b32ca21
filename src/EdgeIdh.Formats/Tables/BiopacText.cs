using System.Globalization;
using System.Text.RegularExpressions;

namespace EdgeIdh.Formats.Tables;

/// <summary>
/// A graph that AcqKnowledge saved as text. Its titles give the rate and each channel's name and unit. Its columns are
/// headed only CH1, CH2 and so on, and under those come the channels' lengths, which would pass for a first sample.
/// </summary>
internal static partial class BiopacText
{
    /// <returns>Null if the lines are not the start of one.</returns>
    public static TableLayout? Layout(string path, string[] lines, TableOptions options)
    {
        int at = Array.FindIndex(lines, line => Interval().IsMatch(line));
        if (at < 0 || Count().Match(lines.ElementAtOrDefault(at + 1) ?? "") is not { Success: true } stated)
            return null;

        int count = int.Parse(stated.Groups[1].ValueSpan, CultureInfo.InvariantCulture), heading = at + 2 + 2 * count;
        double intervalMs = double.Parse(Interval().Match(lines[at]).Groups[1].Value.Replace(',', '.'), CultureInfo.InvariantCulture);
        if (heading + 2 >= lines.Length || Headings().Match(lines[heading]) is not { Success: true } headings || intervalMs is not (>= 1e3 / Limits.RateHz and < 1e6))
            return null;

        // The time column is left unnamed and unread: it is rounded, and the rate is not.
        char separator = lines[heading].FirstOrDefault("\t;,".Contains, '\t');
        string Title(int line) => lines[line].Trim(separator, ' ', '"');
        Column[] columns =
        [
            .. headings.Groups["time"].Success ? [new("", "")] : (Column[])[],
            .. Enumerable.Range(0, count).Select(c => new Column(Title(at + 2 + 2 * c) is { Length: > 0 } name ? name : $"channel_{c + 1}", Title(at + 3 + 2 * c), Content.Numbers)),
        ];
        int firstData = heading + (Lengths().IsMatch(lines[heading + 1]) && (!headings.Groups["time"].Success || lines[heading + 1].StartsWith(separator)) ? 2 : 1);
        Numerals numerals = options.DecimalMark is { } mark ? new(mark, true) : Numerals.Of(path, [.. lines[firstData..].Select(line => line.Split(separator))], separator);
        return new TableLayout(separator, numerals, firstData, columns, null, options) { RateHz = 1000 / intervalMs };
    }

    [GeneratedRegex(@"^([0-9]{1,9}([.,][0-9]{1,18})?) msec/sample[\s,;]*$")]
    private static partial Regex Interval();

    [GeneratedRegex(@"^([1-9][0-9]{0,2}) channels?[\s,;]*$")]
    private static partial Regex Count();

    [GeneratedRegex(@"^((?<time>[A-Za-z]+)[\t;,])?CH[0-9]+([\t;,]|$)")]
    private static partial Regex Headings();

    [GeneratedRegex(@"^[\t;,]?([0-9]+( samples)?([\t;,]|$))+$")]
    private static partial Regex Lengths();
}
