using System.Globalization;
using System.Text.Json;
using EdgeIdh.Contracts;

namespace EdgeIdh.Research.ClosedLoop;

/// <summary>A trial of schedules in words and one table, for the terminal and the page alike.</summary>
public static class ScheduleText
{
    public static IReadOnlyList<string> Headings { get; } =
    [
        "Late, min (90%)", "With a sign", "With none", "Never found", "Unknown, min",
        "Readings (calm)", "Prompts an hour", "Forecast in time", "False, calm",
    ];

    public static IReadOnlyList<string> Sentences(ScheduleTrial trial)
    {
        ScheduleScore first = trial.Results[0];
        return
        [
            $"The same {trial.Sessions} sessions, with a nurse who measures before dialysis and then only when asked. "
                + "She comes in 20 to 80 s and the cuff takes 25 to 39 s; both count as late.",
            $"Falls: {first.LateWithSign.Falls} with a sign before them and {first.LateWithoutSign.Falls} with none. "
                + "Late is the median time from a true fall to the red alarm, and a fall that is never found counts as "
                + "60 min. Unknown is the mean time under the limit with no red alarm.",
            "Forecast in time counts the gradual falls that had idh_forecast 10 min ahead. "
                + "No sensor has a say in a fixed schedule, so its row holds with any.",
        ];
    }

    /// <summary>Each has a schedule's name, then a cell for each heading.</summary>
    public static IReadOnlyList<string[]> Rows(ScheduleTrial trial)
    {
        IEnumerable<ScheduleScore> distinct =
            trial.Results.Where(score => score.FixedMin is null || score.Kit == Kit.CuffAlone);
        return [.. distinct.Append(trial.FixedAtEqualReadings).Distinct().Select(Row)];
    }

    internal static string NameOf(Kit kit) => kit.Name().Replace('_', ' ');

    /// <summary>What <c>schedule-report.js</c> reads.</summary>
    internal static void WriteForPage(Utf8JsonWriter json, ScheduleTrial trial)
    {
        json.WriteStartObject("schedules");
        json.WriteTexts("sentences", Sentences(trial));
        json.WriteTexts("headings", Headings);
        json.WriteStartArray("rows");
        foreach (string[] row in Rows(trial))
        {
            json.WriteStartObject();
            json.WriteTexts("cells", row);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WritePropertyName("trial");
        JsonSerializer.Serialize(json, trial, ResearchJson.Default.ScheduleTrial);
        json.WriteEndObject();
    }

    private static string[] Row(ScheduleScore score)
    {
        int gradualFalls = score.Constricting.Falls + score.Dilating.Falls;
        int warned = score.Constricting.Warned10MinAhead + score.Dilating.Warned10MinAhead;
        bool isOurs = score.FixedMin is null;
        return
        [
            isOurs ? $"ours, {NameOf(score.Kit)}" : $"every {score.FixedMin} min",
            Show(score.Late),
            Show(score.LateWithSign),
            Show(score.LateWithoutSign),
            $"{score.Late.NeverFound}",
            Show(score.UnknownMin),
            $"{Show(score.ReadingsPerSession)} ({Show(score.ReadingsPerCalmSession)})",
            Show(score.PromptsPerHour),
            isOurs ? $"{warned} of {gradualFalls}" : "",
            isOurs ? Show(score.ForecastsPerCalmSession, "0.00") : "",
        ];
    }

    private static string Show(Lateness late) =>
        late.Falls == 0 ? "–" : $"{Show(late.MedianMin)} ({Show(late.Percentile90Min)})";

    private static string Show(double figure, string format = "0.0") =>
        double.IsFinite(figure) ? figure.ToString(format, CultureInfo.InvariantCulture) : "–";
}
