using System.Globalization;
using System.Text.Json;
using EdgeIdh.Contracts;
using nietras.SeparatedValues;

namespace EdgeIdh.Research;

/// <summary>One recording's line in a folder's summary.</summary>
public sealed record FolderRow(string File, string? Patient)
{
    /// <summary>Why it was not analysed; null if it was.</summary>
    public string? Error { get; init; }

    public bool IsBadInput { get; init; }

    /// <summary>The name of the folder with its results.</summary>
    public string? Results { get; init; }

    public IReadOnlyList<string> Notes { get; init; } = [];

    public double? DurationS { get; private init; }

    public string? Roles { get; private init; }

    public string? MethodsRan { get; private init; }

    public int? CuffReadings { get; private init; }

    public double? LowestCuffMmHg { get; private init; }

    public int? LowPressureAlarms { get; private init; }

    public int? ForecastAlarms { get; private init; }

    private double? FirstLowPressureS { get; init; }

    private double? FirstForecastS { get; init; }

    /// <summary>The figures come from the written results, so the summary cannot disagree with them.</summary>
    internal FolderRow With(string resultsPath)
    {
        using JsonDocument summary = JsonDocument.Parse(System.IO.File.ReadAllBytes(Path.Combine(resultsPath, "summary.json")));
        JsonElement root = summary.RootElement;
        double[] Numbers(string table, string column, params (string Column, Func<string, bool> Passes)[] filters)
        {
            using SepReader reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromFile(Path.Combine(resultsPath, table));
            List<double> numbers = [];
            while (reader.MoveNext())
            {
                if (filters.All(filter => filter.Passes(reader.Current[filter.Column].ToString())))
                    numbers.Add(double.Parse(reader.Current[column].Span, CultureInfo.InvariantCulture));
            }

            return [.. numbers];
        }

        double[] Raised(string alarm) => Numbers("alarms.csv", "time_s", ("alarm", name => name == alarm), ("state", state => state == "raised"));
        double[] cuffMmHg = Numbers("cuff.csv", "systolic_mmhg", ("override", decision => decision != "withdraw")), lowS = Raised("low_pressure"), forecastS = Raised("idh_forecast");
        return this with
        {
            DurationS = root.GetProperty("duration_s").GetDouble(),
            Roles = string.Join(' ', root.GetProperty("channels").EnumerateArray().Select(channel => channel.GetProperty("role").GetString())),
            MethodsRan = string.Join(' ', root.GetProperty("methods").EnumerateObject().Where(method => method.Value.GetProperty("status").ValueEquals("ran")).Select(method => method.Name)),
            CuffReadings = cuffMmHg.Length,
            LowestCuffMmHg = cuffMmHg.Min(value => (double?)value),
            LowPressureAlarms = lowS.Length,
            FirstLowPressureS = lowS.Min(value => (double?)value),
            ForecastAlarms = forecastS.Length,
            FirstForecastS = forecastS.Min(value => (double?)value),
        };
    }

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
        new("first_low_pressure_s", FirstLowPressureS),
        new("forecast_alarms", ForecastAlarms),
        new("first_forecast_s", FirstForecastS),
        new("results", Results),
        new("notes", string.Join(' ', Notes)),
        new("error", Error),
    ];
}
