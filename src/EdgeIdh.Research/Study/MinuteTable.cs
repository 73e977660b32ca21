using EdgeIdh.Contracts;
using EdgeIdh.Methods;
using EdgeIdh.Monitoring.Analysis;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Research.Study;

/// <param name="Known">With every method's columns, whatever its role, and no withdrawn reading.</param>
/// <param name="Label">Null for a minute that is not scored.</param>
internal sealed record Minute(FeatureRow Row, Observation Known, double CuffRisk, bool? Label, LeftOut? Why);

/// <summary>What was known at the end of each minute, and what then happened.</summary>
internal static class MinuteTable
{
    private static readonly Dictionary<string, string> MethodMeanings = new()
    {
        ["ring_1"] = "The height of the first of four waves fitted to the ring's averaged beat.",
        ["ring_2"] = "The height of the second wave.",
        ["ring_3"] = "The height of the third wave.",
        ["ring_4"] = "The height of the fourth wave.",
        ["ring_explained_share"] = "How well the four waves fit, from 0 to 1.",
        ["ring_score"] = "The ring classifier's score.",
        ["ring_warns"] = "1 where the ring method's own rule holds.",
        ["ring_sign"] = "How far the pulse's shape has changed since the start. From 1 up it is a sign.",
        ["line_mmhg"] = "The arterial line's mean pressure over 5 s.",
        ["pump_hz"] = "The blood pump's roller pulses a second.",
        ["flow_ml_min"] = "The blood flow that those pulses give.",
        ["sbp_estimate_mmhg"] = "Systolic pressure, estimated from the line. It is no measurement.",
        ["sbp_estimate_lower_mmhg"] = "The estimate's lower 90% bound.",
        ["sbp_estimate_upper_mmhg"] = "The estimate's upper 90% bound.",
        ["nippg"] = "The PPG's size against its start.",
        ["glrt"] = "The test for a lasting fall in nippg.",
        ["nippg_warns"] = "1 where that method's own rule holds.",
        ["sbp_trend_mmhg"] = "The trend of beat pressures: measured ones if there are any, else the estimate.",
        ["pvr_percent"] = "The finger's resistance against its start.",
        ["feedback_error_sd"] = "How far the body's response falls short, in standard deviations.",
        ["feedback_warns"] = "1 where that method's own rule holds.",
    };

    public static TableDefinition<Minute> Define(MethodList methods)
    {
        TableDefinition<Minute> table = new TableDefinition<Minute>("minutes")
            .Number("time_s", row => row.Known.TimeS, "From the session's start. Only the label looks further ahead.")
            .Flag("label", row => row.Label, "1 if a fall came within 30 min. Empty where 'evaluate' scores no row.")
            .Text("left_out", row => row.Why?.Name(), "Why not: after_fall, before_intervention or after_intervention.")
            .Number("cuff_mmhg", row => row.Known.CuffMmHg, "The latest systolic reading.")
            .Number("cuff_age_s", row => row.Known.TimeS - row.Known.CuffTimeS, "How old that reading is.")
            .Number("previous_cuff_mmhg", row => row.Known.PreviousCuffMmHg, "The reading before the latest.")
            .Number("first_cuff_mmhg", row => row.Known.FirstCuffMmHg, "The reading before dialysis.")
            .Number("beat_mmhg", row => row.Known.BeatMmHg, "The median of the last few measured beat pressures.")
            .Number("limit_mmhg", row => row.Known.LimitMmHg, "The patient's limit for a low pressure.")
            .Number("cuff_risk", row => row.CuffRisk, "The chance of a reading under it within 75 min of the latest.")
            .Number("heart_rate_bpm", row => row.Row.HeartRateBpm, "The mean of the last 12 s.")
            .Number("uf_removed_ml", row => row.Row.Fluid.UfRemovedMl, "The fluid removed so far.")
            .Number("uf_rate_ml_h", row => row.Row.Fluid.UfRateMlH, "The rate at which the machine removes it.")
            .Number("blood_volume_percent", row => row.Row.Fluid.BloodVolumePercent, "Against its start.");

        foreach (MethodDefinition method in methods.All)
        {
            foreach (Column column in method.Columns)
            {
                string meaning = MethodMeanings.GetValueOrDefault(column.Name, "See docs/methods.md.");
                table.Number(column.Name, row => row.Known.Columns[column.Name], $"Method {method.Name}: {meaning}");
            }
        }

        return table;
    }
}
