using System.Globalization;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Http;

/// <summary>A page of a list that is worked out whole, and so knows its length.</summary>
/// <param name="Next">What to pass as <c>after</c> for the following page; null on the last.</param>
internal sealed record CountedPage<T>(List<T> Items, string? Next, int Total);

internal static class CountedPage
{
    /// <exception cref="BadInputException"><paramref name="after"/> is no place in a list.</exception>
    public static CountedPage<T> Of<T>(List<T> all, string? after, int? limit)
    {
        if (!int.TryParse(Api.Given(after) ?? "0", NumberStyles.None, CultureInfo.InvariantCulture, out int skipped))
            throw new BadInputException(Paging.NoSuchPlace);

        List<T> items = [.. all.Skip(skipped).Take(Api.Limit(limit))];
        long end = (long)skipped + items.Count;
        return new CountedPage<T>(items, end < all.Count ? Paging.Cursor(end) : null, all.Count);
    }
}
