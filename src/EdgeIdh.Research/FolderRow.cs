using EdgeIdh.Contracts;
using EdgeIdh.Reports;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Research;

/// <summary>One recording's line in a folder's summary. Its figures are those of the recording's own report.</summary>
public sealed record FolderRow(string File, string? Patient)
{
    /// <summary>Why it was not analysed; null if it was.</summary>
    public string? Error { get; init; }

    public bool IsBadInput { get; init; }

    /// <summary>The name of the folder with its results.</summary>
    public string? Results { get; init; }

    public IReadOnlyList<string> Notes => Analysis?.Notes ?? [];

    public double? DurationS => Heading?.DurationS;

    public string? Roles => Words(Heading?.Channels.Select(channel => channel.Role));

    public string? MethodsRan => Words(Heading?.Methods.Where(status => status.Ran).Select(status => status.Method));

    public int? CuffReadings => Summary?.Cuff.Count;

    public double? LowestCuffMmHg => Summary?.Cuff.Lowest?.SystolicMmHg;

    public int? LowPressureAlarms => Summary?.LowPressureAlarms.Count;

    public int? ForecastAlarms => Summary?.ForecastAlarms.Count;

    internal AnalysisResult? Analysis { get; init; }

    private ReportHeading? Heading => Analysis?.Heading;

    private SessionSummary? Summary => Analysis?.Summary;

    internal Field[] Fields() =>
    [
        new("file", File),
        new("status", Error is null ? "analysed" : "failed"),
        new("patient", Patient),
        new("duration_s", DurationS),
        new("roles", Roles),
        new("methods_ran", MethodsRan),
        new("cuff_readings", CuffReadings),
        new("lowest_cuff_mmhg", LowestCuffMmHg),
        new("low_pressure_alarms", LowPressureAlarms),
        new("first_low_pressure_s", Summary?.LowPressureAlarms.First?.TimeS),
        new("forecast_alarms", ForecastAlarms),
        new("first_forecast_s", Summary?.ForecastAlarms.First?.TimeS),
        new("results", Results),
        new("notes", Words(Notes)),
        new("error", Error),
    ];

    private static string? Words(IEnumerable<string>? words) => words is null ? null : string.Join(' ', words);
}
