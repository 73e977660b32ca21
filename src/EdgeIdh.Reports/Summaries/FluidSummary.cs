using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Reports.Summaries;

/// <summary>A session's weights and fluid, from the nurse and the machine together. Null means unknown.</summary>
public sealed record FluidSummary
{
    public double? WeightKg { get; init; }

    public double? TargetWeightKg { get; init; }

    public double? WeightAfterKg { get; init; }

    public double? UfGoalMl { get; init; }

    /// <summary>Saline is not taken off it.</summary>
    public double? UfRemovedMl { get; init; }

    /// <summary>When the machine gave that total. Null if a nurse entered it.</summary>
    public double? UfRemovedAtS { get; init; }

    public double? UfMeanRateMlH { get; init; }

    /// <summary>A rate is judged by the weight after. Failing that, the target is nearest to it.</summary>
    public double? RateWeightKg => WeightAfterKg ?? TargetWeightKg ?? WeightKg;

    public double? UfMeanRateMlKgH => UfMeanRateMlH / RateWeightKg;

    public bool IsRateHigh => Threshold.IsReached(UfMeanRateMlKgH, MeanRate.HighMlKgH) == true;

    public double? LowestBloodVolumePercent { get; init; }

    /// <summary>How many times saline was given.</summary>
    public int SalineCount { get; init; }

    /// <summary>Of those times whose volume was noted.</summary>
    public double? SalineMl { get; init; }

    public int SalineWithoutVolume { get; init; }

    [JsonPropertyName("standing_systolic_mmhg")]
    public double? StandingSystolicMmHg { get; init; }

    [JsonPropertyName("standing_diastolic_mmhg")]
    public double? StandingDiastolicMmHg { get; init; }
}

public sealed record SymptomAt(Symptom Symptom, double TimeS, DateTimeOffset? Time);
