namespace EdgeIdh.Gateway.Common;

internal static class Durations
{
    /// <summary>In the largest unit of which there are at least two, such as "5 min" or "3 days".</summary>
    public static string InWords(this TimeSpan span) => span.Duration() switch
    {
        { TotalDays: >= 2 } length => $"{length.TotalDays:0} days",
        { TotalHours: >= 2 } length => $"{length.TotalHours:0} h",
        { TotalMinutes: >= 2 } length => $"{length.TotalMinutes:0} min",
        var length => $"{length.TotalSeconds:0} s",
    };
}
