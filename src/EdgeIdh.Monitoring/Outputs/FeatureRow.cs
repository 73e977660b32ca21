using System.Collections.Frozen;
using System.Globalization;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods;
using EdgeIdh.Methods.MedianHybrid;
using EdgeIdh.Monitoring.Analysis;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Analysis.Schedule;
using EdgeIdh.Monitoring.Safety.Dialysis;

namespace EdgeIdh.Monitoring.Outputs;

/// <summary>The session's state, every five seconds, from input up to that time alone.</summary>
/// <param name="Columns">The methods' columns, without those that are in shadow.</param>
public sealed record FeatureRow(double TimeS, MethodList Methods, NamedValues Columns) : Output(TimeS)
{
    public const double EveryS = RecentRows.EveryS;

    // These have been released in this order, and readers count on it. Any other column comes after them.
    private static readonly string[] Released =
    [
        "time_s", "heart_rate_bpm", "ring_1", "ring_2", "ring_3", "ring_4", "nippg", "glrt", "pvr_percent",
        "feedback_error_sd", "line_mmhg", "pump_hz", "flow_ml_min", "sbp_estimate_mmhg", "sbp_trend_mmhg", "cuff_risk",
        "risk", "sbp_estimate_lower_mmhg", "sbp_estimate_upper_mmhg", "ring_explained_share", "ring_score", "ring_warns",
        "nippg_warns", "feedback_warns", "share_session_hours", "share_cuff_nearness", "share_cuff_fall_from_start",
        "share_cuff_last_fall", "share_cuff_age", "share_pressure_nearness", "share_pressure_fall_from_start",
        "share_pressure_falling", "share_pressure_dropping", "share_ring_score", "share_reflections_faded",
        "share_pulse_shrunk", "share_pulse_shrinking", "share_constriction", "share_feedback_error", "share_cuff_risk",
        "risk_role", "risk_reason", "risk_threshold", "limit_mmhg", "pressure_source", "cuff_risk_high",
        "cuff_risk_reason", "cuff_due_s", "history_lowest_mmhg", "uf_goal_ml", "uf_removed_ml", "uf_rate_ml_h",
        "blood_volume_percent", "machine_flow_ml_min", "uf_rate_ml_kg_h", "cuff_due_cause", "cuff_due_reason",
        "sensor_signs",
    ];

    private static readonly FrozenDictionary<string, int> Places =
        Released.Index().ToFrozenDictionary(name => name.Item, name => name.Index);

    public double? HeartRateBpm { get; init; }

    /// <summary>What the trend follows.</summary>
    public PressureSource PressureSource { get; init; }

    public double LimitMmHg { get; init; } = double.NaN;

    public CuffRisk? CuffRisk { get; init; }

    public ReadingDue? CuffDue { get; init; }

    /// <summary>The sensors' signs that are of note, as a sentence.</summary>
    public string? SensorSigns { get; init; }

    public PatientHistory History { get; init; } = PatientHistory.None;

    public Forecast? Forecast { get; init; }

    public FluidState Fluid { get; init; }

    /// <summary>What the forecast was given. It is for training, and is not published.</summary>
    public Observation Observation { get; init; }

    /// <summary>A row in which nothing is known, for a table's headings.</summary>
    public static FeatureRow Blank(MethodList methods) => new(0, methods, methods.NewColumns());

    public override Field[] Fields()
    {
        var fields = new Field[Released.Length + Methods.Columns.Count + Methods.Risk.Inputs.Count];
        int count = Released.Length;
        void Place(Field field) => fields[Places.TryGetValue(field.Name, out int place) ? place : count++] = field;

        foreach (Field field in OwnFields())
            Place(field);
        foreach (Column column in Methods.Columns)
        {
            double value = Columns[column.Name];
            Place(new Field(column.Name, column.Decimals is { } decimals ? Math.Round(value, decimals) : value));
        }

        foreach (RiskInput input in Methods.Risk.Inputs)
            Place(new Field(input.ShareColumn, Forecast?.Shares[input.Name]));
        return fields[..count];
    }

    private Field[] OwnFields() =>
    [
        new("time_s", TimeS),
        new("heart_rate_bpm", HeartRateBpm),
        new("cuff_risk", CuffRisk?.Risk),
        new("risk", Forecast?.Risk),
        new("risk_role", Forecast?.Role.Name()),
        new("risk_reason", Forecast?.Reason),
        new("risk_threshold", Forecast?.Threshold),
        new("limit_mmhg", LimitMmHg),
        new("pressure_source", double.IsNaN(Columns[MedianHybridMethod.TrendColumn]) ? null : PressureSource.Name()),
        new("cuff_risk_high", Field.Flag(CuffRisk?.IsHigh)),
        new("cuff_risk_reason", CuffRisk?.Reason),
        new("cuff_due_s", CuffDue?.TimeS),
        new("cuff_due_cause", CuffDue?.Cause.Name()),
        new("cuff_due_reason", CuffDue?.Reason),
        new("sensor_signs", SensorSigns),
        new("history_lowest_mmhg",
            History.Sessions.Count == 0 ? null : string.Join(' ', History.Sessions.Select(Lowest))),
        new("uf_goal_ml", Fluid.UfGoalMl),
        new("uf_removed_ml", Fluid.UfRemovedMl),
        new("uf_rate_ml_h", Fluid.UfRateMlH),
        new("blood_volume_percent", Fluid.BloodVolumePercent),
        new("machine_flow_ml_min", Fluid.MachineFlowMlMin),
        new("uf_rate_ml_kg_h", Fluid.UfRateMlKgH),
    ];

    private static string Lowest(PastSession session) =>
        session.LowestMmHg.ToString("0.#", CultureInfo.InvariantCulture);
}
