namespace EdgeIdh.Contracts.Json;

internal static class Excerpt
{
    private const int LongestRunes = 64;

    /// <summary>As much of a sender's text as an error needs to quote.</summary>
    public static string Of(string text) => string.Concat(text.EnumerateRunes().Take(LongestRunes));
}
