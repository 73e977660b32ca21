namespace EdgeIdh.Reports.Summaries;

/// <summary>Keeps binary rounding out of a verdict: 64.1 less 63.1 is a whole kilogram.</summary>
internal static class Threshold
{
    /// <returns>Null for what is unknown, or no number.</returns>
    public static double? Tidy(double? value) =>
        value is { } known && double.IsFinite(known) ? Math.Round(known, 6) : null;

    public static bool? IsReached(double? value, double threshold) =>
        Tidy(value) is { } known ? known >= threshold : null;
}
