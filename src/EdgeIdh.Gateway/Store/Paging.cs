using System.Globalization;
using EdgeIdh.Contracts;

namespace EdgeIdh.Gateway.Store;

/// <param name="Next">What to pass as <c>after</c> for the following page; null on the last.</param>
internal sealed record Page<T>(IReadOnlyList<T> Items, string? Next);

/// <summary>Which sessions or alarms are wanted. Each part that is null allows all.</summary>
/// <param name="To">It is not itself included.</param>
internal sealed record Filter(
    string? Unit = null,
    string? Chair = null,
    string? Session = null,
    DateTimeOffset? From = null,
    DateTimeOffset? To = null);

/// <summary>Every list is paged along an index, so it takes no longer as the years add up.</summary>
internal static class Paging
{
    public const string NoSuchPlace =
        "\"after\" is not a place in this list. Pass what the last page gave as \"next\".";

    /// <summary>
    /// The end of a <c>where</c> clause. It asks for one row more than the limit, to see if there is one.
    /// </summary>
    /// <exception cref="BadInputException"><paramref name="after"/> is no cursor.</exception>
    public static Sql NewestFirst(Filter filter, Sql timeColumn, string? after, int limit)
    {
        (long TimeMs, long Id)? before = after is null ? null : ParseCursor(after);
        return $"""
            {Sql.If(filter.Unit is not null, $"and unit = {filter.Unit}")}
            {Sql.If(filter.Chair is not null, $"and chair = {filter.Chair}")}
            {Sql.If(filter.Session is not null, $"and session = {filter.Session}")}
            {Sql.If(filter.From is not null, $"and {timeColumn} >= {filter.From}")}
            {Sql.If(filter.To is not null, $"and {timeColumn} < {filter.To}")}
            {Sql.If(before is not null, $"and ({timeColumn}, id) < ({before?.TimeMs}, {before?.Id})")}
            order by {timeColumn} desc, id desc limit {limit + 1}
            """;
    }

    public static string Cursor(DateTimeOffset time, long id) =>
        $"{Cursor(time.ToUnixTimeMilliseconds())}_{Cursor(id)}";

    public static string Cursor(long number) => number.ToString(CultureInfo.InvariantCulture);

    /// <param name="rows">More than the limit, if there is another page.</param>
    public static Page<T> PageOf<T>(List<T> rows, int limit, Func<T, string> cursor) =>
        new([.. rows.Take(limit)], rows.Count > limit ? cursor(rows[limit - 1]) : null);

    private static (long TimeMs, long Id) ParseCursor(string cursor)
    {
        if (cursor.Split('_') is [var first, var second]
            && long.TryParse(first, CultureInfo.InvariantCulture, out long timeMs)
            && long.TryParse(second, CultureInfo.InvariantCulture, out long id))
        {
            return (timeMs, id);
        }

        throw new BadInputException(NoSuchPlace);
    }
}
