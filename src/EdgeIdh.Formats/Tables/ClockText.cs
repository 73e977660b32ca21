using System.Globalization;

namespace EdgeIdh.Formats.Tables;

/// <summary>Reads a time of day, with any date and zone around it. It runs for every row of a table, so it allocates nothing.</summary>
internal static class ClockText
{
    /// <param name="date">What stood before or after the time, for <see cref="DateText"/>; all of the cell if it has no time.</param>
    /// <param name="clock">With no date. The hours of an elapsed time may pass 24.</param>
    /// <param name="minutesFirst">Two parts are minutes and seconds. They always are if the second has a fraction.</param>
    public static bool TrySplit(ReadOnlySpan<char> cell, out ReadOnlySpan<char> date, out ClockTime clock, bool minutesFirst = false)
    {
        cell = cell.Trim("'[] ");
        clock = default;
        date = cell;
        int colon = cell.IndexOf(':');
        if (colon < 0)
            return !cell.IsEmpty;

        int start = cell[..colon].LastIndexOfAnyExceptInRange('0', '9') + 1;
        date = cell[..start].TrimEnd(" \u00A0T,_-");
        ReadOnlySpan<char> rest = cell[start..];
        if (!TryTakeTime(ref rest, minutesFirst, out double seconds) || !TryTakeHalfDay(ref rest, ref seconds) || !TryTakeZone(ref rest, out TimeSpan? offset))
            return false;

        clock = new ClockTime(null, cell[..start] is "-" ? -seconds : seconds, offset);
        if (date is "0 days")
            date = []; // As pandas writes an elapsed time.
        if (date.IsEmpty)
            date = rest.Trim();
        else if (!rest.IsWhiteSpace())
            return false;
        return date.IsEmpty || seconds <= ClockTime.DayS;
    }

    private static bool TryTakeTime(ref ReadOnlySpan<char> rest, bool minutesFirst, out double seconds)
    {
        (seconds, int parts) = (0, 0);
        do
        {
            if (TakeDigits(ref rest) is not { Length: > 0 and <= 4 } digits || (parts > 0 && Whole(digits) > 59))
                return false;
            (seconds, parts) = (60 * seconds + Whole(digits), parts + 1);
        }
        while (parts < 3 && Take(ref rest, ":"));

        if (Take(ref rest, ".") || Take(ref rest, ",") || Take(ref rest, ":"))
        {
            ReadOnlySpan<char> fraction = TakeDigits(ref rest);
            fraction = fraction[..Math.Min(9, fraction.Length)];
            seconds += fraction.IsEmpty ? 0 : Whole(fraction) / Math.Pow(10, fraction.Length);
        }
        else if (parts == 2 && !minutesFirst)
        {
            seconds *= 60;
        }

        return parts > 1;
    }

    private static bool TryTakeHalfDay(ref ReadOnlySpan<char> rest, ref double seconds)
    {
        const double HalfDayS = ClockTime.DayS / 2;
        rest = rest.TrimStart();
        bool afternoon = Take(ref rest, "pm") || Take(ref rest, "p.m.");
        if (!afternoon && !Take(ref rest, "am") && !Take(ref rest, "a.m."))
            return true;

        bool sound = seconds < HalfDayS + 3600;
        seconds = seconds % HalfDayS + (afternoon ? HalfDayS : 0);
        return sound;
    }

    private static bool TryTakeZone(ref ReadOnlySpan<char> rest, out TimeSpan? offset)
    {
        rest = rest.TrimStart();
        offset = Take(ref rest, "Z") || Take(ref rest, "UTC") || Take(ref rest, "GMT") ? TimeSpan.Zero : null;
        int sign = Take(ref rest, "+") ? 1 : Take(ref rest, "-") || Take(ref rest, "−") ? -1 : 0;
        if (sign == 0)
            return true;

        ReadOnlySpan<char> hours = TakeDigits(ref rest), minutes = hours.Length == 4 ? hours[2..] : Take(ref rest, ":") ? TakeDigits(ref rest) : "00";
        hours = hours.Length == 4 ? hours[..2] : hours;
        if (hours.Length is not (1 or 2) || minutes.Length != 2 || 60 * Whole(hours) + Whole(minutes) > 14 * 60)
            return false;

        offset = TimeSpan.FromMinutes(sign * (60 * Whole(hours) + Whole(minutes)));
        return true;
    }

    private static bool Take(scoped ref ReadOnlySpan<char> rest, string text)
    {
        bool found = rest.StartsWith(text, StringComparison.OrdinalIgnoreCase);
        rest = found ? rest[text.Length..] : rest;
        return found;
    }

    private static ReadOnlySpan<char> TakeDigits(scoped ref ReadOnlySpan<char> rest)
    {
        ReadOnlySpan<char> digits = rest.IndexOfAnyExceptInRange('0', '9') is >= 0 and var end ? rest[..end] : rest;
        rest = rest[digits.Length..];
        return digits;
    }

    private static int Whole(ReadOnlySpan<char> digits) => int.Parse(digits, NumberStyles.None, CultureInfo.InvariantCulture);
}
