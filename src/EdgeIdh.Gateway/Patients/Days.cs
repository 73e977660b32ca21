using System.Globalization;
using EdgeIdh.Contracts;

namespace EdgeIdh.Gateway.Patients;

/// <summary>A run of calendar days, with both ends included.</summary>
internal readonly record struct Days(DateOnly From, DateOnly To)
{
    public static Days All { get; } = new(DateOnly.MinValue, DateOnly.MaxValue);

    public int MonthCount => 12 * (To.Year - From.Year) + To.Month - From.Month + 1;

    /// <exception cref="BadInputException">It ends before it begins.</exception>
    public static Days Between(DateOnly from, DateOnly to) => from <= to
        ? new Days(from, to)
        : throw new BadInputException($"\"from\" is {from:O}, which is after \"to\", {to:O}. Swap them.");

    /// <returns>Null if it was not given.</returns>
    /// <exception cref="BadInputException">It is no date.</exception>
    public static DateOnly? ParseDate(string? text, string name)
    {
        if (string.IsNullOrEmpty(text))
            return null;

        return DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, default, out DateOnly date)
            ? date
            : throw new BadInputException($"\"{name}\" is not a date. Give a day of the calendar, like 2026-03-31.");
    }

    public static DateOnly DateOf(DateTimeOffset time, TimeZoneInfo zone) =>
        DateOnly.FromDateTime(TimeZoneInfo.ConvertTime(time, zone).DateTime);

    public static DateOnly FirstOfMonth(DateOnly date) => new(date.Year, date.Month, 1);

    public static Days EndingOn(DateOnly last, int count) =>
        new(DateOnly.FromDayNumber(Math.Max(0, last.DayNumber - count + 1)), last);

    public bool Contain(DateOnly date) => date >= From && date <= To;

    /// <summary>Those of them that lie in the month of a date.</summary>
    public Days InMonthOf(DateOnly date)
    {
        DateOnly first = FirstOfMonth(date);
        var last = new DateOnly(date.Year, date.Month, DateTime.DaysInMonth(date.Year, date.Month));
        return new Days(first > From ? first : From, last < To ? last : To);
    }
}
