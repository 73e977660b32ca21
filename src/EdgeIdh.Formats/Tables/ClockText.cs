using System.Globalization;
using System.Text.RegularExpressions;
using static System.Globalization.CultureInfo;

namespace EdgeIdh.Formats.Tables;

/// <summary>Reads a time of day, and parts it from any date beside it. It runs for every row of a table.</summary>
internal static partial class ClockText
{
    /// <param name="date">What stood before or after the time; all of the cell if it has no time.</param>
    /// <param name="clock">With no date. The hours of an elapsed time may pass 24.</param>
    /// <param name="minutesFirst">
    /// Two parts are minutes and seconds. They always are if the second has a fraction.
    /// </param>
    public static bool TrySplit(
        ReadOnlySpan<char> cell, out ReadOnlySpan<char> date, out ClockTime clock, bool minutesFirst = false)
    {
        cell = cell.Trim("'[] ");
        clock = default;
        date = cell;
        int colon = cell.IndexOf(':');
        if (colon < 0)
            return !cell.IsEmpty;

        int start = cell[..colon].LastIndexOfAnyExceptInRange('0', '9') + 1;
        ReadOnlySpan<char> time = cell[start..];
        date = cell[..start].TrimEnd(" \u00A0T,_-");

        // As pandas writes an elapsed time.
        if (date is "0 days")
            date = [];

        Regex.ValueMatchEnumerator later = LaterDate().EnumerateMatches(time);
        if (date.IsEmpty && later.MoveNext())
        {
            date = time[later.Current.Index..].TrimStart();
            time = time[..later.Current.Index].TrimEnd(',');
        }

        if (StopwatchS(time, minutesFirst) is not { } seconds)
            return TryWithHalfDayOrZone(time, out clock);

        clock = new ClockTime(null, cell[..start] is "-" ? -seconds : seconds);
        return date.IsEmpty || seconds <= ClockTime.DayS;
    }

    /// <summary>The framework has no format for over 24 hours, or for more than seven decimals.</summary>
    private static double? StopwatchS(ReadOnlySpan<char> time, bool minutesFirst)
    {
        int mark = time.Count(':') == 3 ? time.LastIndexOf(':') : time.IndexOfAny('.', ',');
        ReadOnlySpan<char> whole = mark < 0 ? time : time[..mark];
        int parts = 0;
        double seconds = 0;
        foreach (Range part in whole.Split(':'))
        {
            bool isNumber = ushort.TryParse(whole[part], NumberStyles.None, InvariantCulture, out ushort value);
            if (!isNumber || (parts > 0 && value > 59))
                return null;
            seconds = 60 * seconds + value;
            parts++;
        }

        if (parts > 3)
            return null;
        if (mark < 0)
            return parts == 2 && !minutesFirst ? 60 * seconds : seconds;

        ReadOnlySpan<char> decimals = time[(mark + 1)..];
        bool isFraction = long.TryParse(decimals, NumberStyles.None, InvariantCulture, out long fraction);
        return isFraction ? seconds + fraction / Math.Pow(10, decimals.Length) : null;
    }

    private static bool TryWithHalfDayOrZone(ReadOnlySpan<char> time, out ClockTime clock)
    {
        ReadOnlySpan<char> text = time;
        if (time.ContainsAny("UG−") || time.EndsWith('.'))
            text = Ornaments().Replace(time.ToString(), "").Replace('−', '-').Replace("UTC", "Z");

        bool isTime =
            DateTimeOffset.TryParse(text, InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset moment);
        clock = new ClockTime(null, moment.TimeOfDay.TotalSeconds, text.ContainsAny("Zz+-G") ? moment.Offset : null);
        return isTime;
    }

    [GeneratedRegex(@"\s([0-9]|[A-Za-z]{3,}[.,]* [0-9A-Z])")]
    private static partial Regex LaterDate();

    // The name in "UTC+2", and the dots in "p.m.".
    [GeneratedRegex(@"(UTC|GMT)(?=[-+−])|(?<=[A-Za-z])\.")]
    private static partial Regex Ornaments();
}
