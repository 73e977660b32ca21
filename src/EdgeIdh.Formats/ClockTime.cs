using System.Globalization;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Formats;

/// <summary>A reading of a clock, with as much of a date and a zone as was written down.</summary>
public readonly record struct ClockTime(DateOnly? Date, double SecondsOfDay, TimeSpan? Offset = null)
{
    public const double DayS = 86400;

    /// <summary>The date and time as written; null without a date.</summary>
    public DateTime? Written =>
        Date?.ToDateTime(default).AddTicks((long)Math.Round(SecondsOfDay * 1e6) * TimeSpan.TicksPerMicrosecond);

    public static ClockTime Of(DateTimeOffset moment) =>
        new(DateOnly.FromDateTime(moment.DateTime), moment.TimeOfDay.TotalSeconds, moment.Offset);

    /// <exception cref="BadInputException">It is not a time of day, or its date could be read in two ways.</exception>
    public static ClockTime Parse(string text)
    {
        bool hasTime = ClockText.TrySplit(text, out ReadOnlySpan<char> dateText, out ClockTime clock)
            && text.Contains(':', StringComparison.Ordinal)
            && clock.SecondsOfDay < DayS;
        (DateOnly? dayFirst, DateOnly? monthFirst) = DateText.Read(dateText);
        if (hasTime && dayFirst == monthFirst && (dateText.IsEmpty || dayFirst is not null))
            return clock with { Date = dayFirst };

        throw new BadInputException($"\"{text}\" is not a time. Give one such as 08:05:30 or 2026-03-31T08:05:30+02:00.");
    }

    /// <summary>
    /// Dates and zones count only where both sides have them. Without dates, the two are taken to lie within 12 hours.
    /// </summary>
    public double SecondsSince(ClockTime earlier)
    {
        double zonesApartS = (Offset - earlier.Offset)?.TotalSeconds ?? 0;
        double apartS = SecondsOfDay - earlier.SecondsOfDay - zonesApartS;
        int? days = Date?.DayNumber - earlier.Date?.DayNumber;
        return days * DayS + apartS ?? Math.IEEERemainder(apartS, DayS);
    }

    public override string ToString()
    {
        string? date = Date?.ToString("yyyy-MM-dd ", CultureInfo.InvariantCulture);
        string time = TimeSpan.FromSeconds(SecondsOfDay).ToString(@"hh\:mm\:ss", CultureInfo.InvariantCulture);
        string zone = Offset switch
        {
            null => "",
            { Ticks: 0 } => " UTC",
            { Ticks: < 0 } => $"-{Offset:hh\\:mm}",
            _ => $"+{Offset:hh\\:mm}",
        };
        return date + time + zone;
    }
}
