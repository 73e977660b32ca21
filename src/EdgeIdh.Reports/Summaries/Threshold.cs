namespace EdgeIdh.Reports.Summaries;

/// <summary>Keeps binary rounding out of a verdict: 64.1 less 63.1 is a whole kilogram.</summary>
internal static class Threshold
{
    // No measure of a session comes near it, and no sum of smaller ones can overflow.
    private const double Absurd = 1e12;

    /// <returns>Null for what is unknown, or can be no measure.</returns>
    public static double? Tidy(double? value) =>
        value is { } known && Math.Abs(known) < Absurd ? Math.Round(known, 6) : null;

    public static bool? IsReached(double? value, double threshold) =>
        Tidy(value) is { } known ? known >= threshold : null;
}
