using System.Globalization;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Methods.Feedback;
using EdgeIdh.Methods.Nippg;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Forecasting;
using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Monitoring.Outputs;

/// <summary>The session's state, every five seconds, from input up to that time alone.</summary>
public sealed record FeatureRow(double TimeS) : Output(TimeS)
{
    public const double EveryS = 5;

    private static readonly string[] ShareNames = [.. RiskInputs.All.Select(input => $"share_{input.Name()}")];

    public double? HeartRateBpm { get; init; }

    public RingFeatures? Ring { get; init; }

    /// <summary>The ring classifier's score, and whether its two-minute rule holds.</summary>
    public (double Score, bool Holds)? RingVerdict { get; init; }

    public NippgResult? Nippg { get; init; }

    public FeedbackResult? Feedback { get; init; }

    public double LineMmHg { get; init; } = double.NaN;

    public double PumpHz { get; init; } = double.NaN;

    public double FlowMlMin { get; init; } = double.NaN;

    public PressureEstimate? Estimate { get; init; }

    public double TrendMmHg { get; init; } = double.NaN;

    /// <summary>What the trend follows.</summary>
    public PressureSource PressureSource { get; init; }

    public double LimitMmHg { get; init; } = double.NaN;

    public CuffRisk? CuffRisk { get; init; }

    /// <summary>The session time at which the next cuff reading is due.</summary>
    public double CuffDueS { get; init; } = double.NaN;

    public PatientHistory History { get; init; } = PatientHistory.None;

    public double? RiskThreshold { get; init; }

    public Forecast? Forecast { get; init; }

    public MethodRole RiskRole { get; init; }

    /// <summary>What the forecast was given. It is for training, and is not published.</summary>
    public Observation Observation { get; init; }

    public override Field[] Fields() =>
    [
        new("time_s", TimeS),
        new("heart_rate_bpm", HeartRateBpm),
        new("ring_1", Height(Ring?.First)),
        new("ring_2", Height(Ring?.Second)),
        new("ring_3", Height(Ring?.Third)),
        new("ring_4", Height(Ring?.Fourth)),
        new("nippg", Nippg?.Level),
        new("glrt", Nippg?.Glrt),
        new("pvr_percent", Feedback?.ResistancePercent),
        new("feedback_error_sd", Feedback?.ErrorSd),
        new("line_mmhg", LineMmHg),
        new("pump_hz", PumpHz),
        new("flow_ml_min", FlowMlMin),
        new("sbp_estimate_mmhg", Estimate?.SystolicMmHg),
        new("sbp_trend_mmhg", TrendMmHg),
        new("cuff_risk", CuffRisk?.Risk),
        new("risk", Forecast?.Risk),
        new("sbp_estimate_lower_mmhg", Estimate?.LowerMmHg),
        new("sbp_estimate_upper_mmhg", Estimate?.UpperMmHg),
        new("ring_explained_share", Ring?.ExplainedShare),
        new("ring_score", RingVerdict?.Score),
        new("ring_warns", Field.Flag(RingVerdict?.Holds)),
        new("nippg_warns", Field.Flag(Nippg is { Glrt: not double.NaN and var glrt } ? glrt < NippgResult.RiskBelow : null)),
        new("feedback_warns", Field.Flag(Feedback is { ErrorSd: not double.NaN } feedback ? feedback.RuleHolds : null)),
        .. ShareNames.Select((name, i) => new Field(name, Forecast?.Shares[i])),
        new("risk_role", Forecast is null ? null : RiskRole.Name()),
        new("risk_reason", Forecast?.Reason),
        new("risk_threshold", Forecast is null ? null : RiskThreshold),
        new("limit_mmhg", LimitMmHg),
        new("pressure_source", double.IsNaN(TrendMmHg) ? null : PressureSource.Name()),
        new("cuff_risk_high", Field.Flag(CuffRisk?.IsHigh)),
        new("cuff_risk_reason", CuffRisk?.Reason),
        new("cuff_due_s", CuffDueS),
        new("history_lowest_mmhg", History.Sessions.Count == 0 ? null : string.Join(' ', History.Sessions.Select(session => session.LowestMmHg.ToString("0.#", CultureInfo.InvariantCulture)))),
    ];

    // A wave that is not there has a height of 0, not of 1e-18.
    private static double? Height(double? height) => height is null ? null : Math.Round(height.Value, 10);
}
