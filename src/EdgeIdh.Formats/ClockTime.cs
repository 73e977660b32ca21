using System.Globalization;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Formats;

/// <summary>A reading of a clock, with as much of a date and a zone as was written down.</summary>
public readonly record struct ClockTime(DateOnly? Date, double SecondsOfDay, TimeSpan? Offset = null)
{
    public const double DayS = 86400;

    // The years 2001 to 2096, as Unix time; and 1954 to 2119, as a spreadsheet counts days.
    private const double EarliestUnixS = 1e9;
    private const double LatestUnixS = 4e9;
    private const double EarliestSerialDay = 20_000;
    private const double LatestSerialDay = 80_000;

    /// <summary>The date and time as written; null without a date.</summary>
    public DateTime? Written =>
        Date?.ToDateTime(default).AddTicks((long)Math.Round(SecondsOfDay * 1e6) * TimeSpan.TicksPerMicrosecond);

    /// <summary>What the date could be, where it was written so that it reads in several ways.</summary>
    internal DateOnly[]? OpenDates { get; private init; }

    public static ClockTime Of(DateTimeOffset moment) =>
        new(DateOnly.FromDateTime(moment.DateTime), moment.TimeOfDay.TotalSeconds, moment.Offset);

    /// <exception cref="BadInputException">It is not a time of day, or its date could be read in two ways.</exception>
    public static ClockTime Parse(string text) => TryParse(text) ?? throw new BadInputException(
        $"\"{text}\" is not a time. Give one such as 08:05:30 or 2026-03-31T08:05:30+02:00.");

    internal static ClockTime? TryParse(string text)
    {
        bool isSplit = ClockText.TrySplit(text, out ReadOnlySpan<char> dateText, out ClockTime clock);
        if (!isSplit || !text.Contains(':') || clock.SecondsOfDay >= DayS)
            return null;
        if (dateText.IsEmpty)
            return clock;
        return DateText.ReadAll(dateText.ToString(), DateText.Orders) is [var date] ? clock with { Date = date } : null;
    }

    /// <returns>Null if it is too early or late to be one.</returns>
    internal static ClockTime? OfUnixTime(double seconds) => seconds is >= EarliestUnixS and < LatestUnixS
        ? new ClockTime(new DateOnly(1970, 1, 1), 0, TimeSpan.Zero).Plus(seconds)
        : null;

    /// <summary>From a spreadsheet's count of days; null if it is too early or late to be one.</summary>
    internal static ClockTime? OfSerialDay(double day) => day is >= EarliestSerialDay and < LatestSerialDay
        ? new ClockTime(new DateOnly(1899, 12, 30), 0).Plus(Math.Round(day * DayS, 3))
        : null;

    /// <summary>The same time of day on a date, or on any of several.</summary>
    internal ClockTime On(DateOnly[] dates) =>
        dates is [var only] ? this with { Date = only } : this with { OpenDates = dates };

    internal ClockTime OnDateOf(ClockTime other) => this with { Date = other.Date, OpenDates = other.OpenDates };

    internal ClockTime[] Possibilities()
    {
        ClockTime open = this;
        return OpenDates is null ? [this] : [.. OpenDates.Select(date => open with { Date = date })];
    }

    internal ClockTime Plus(double seconds)
    {
        double days = Math.Floor((SecondsOfDay + seconds) / DayS);
        return this with { Date = Date?.AddDays((int)days), SecondsOfDay = SecondsOfDay + seconds - days * DayS };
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
