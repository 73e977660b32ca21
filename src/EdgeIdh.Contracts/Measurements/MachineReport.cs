using EdgeIdh.Contracts.Json;

namespace EdgeIdh.Contracts.Measurements;

/// <summary>
/// What a dialysis machine shows of a treatment at one moment. Each is null if the machine does not give it.
/// </summary>
public sealed record MachineValues
{
    public static readonly ValueRange FluidRangeMl = new(0, 15_000);
    public static readonly ValueRange RateRangeMlH = new(0, 6000);
    public static readonly ValueRange BloodVolumeRangePercent = new(50, 130);
    public static readonly ValueRange BloodFlowRangeMlMin = new(0, 1000);
    public static readonly ValueRange WeightRangeKg = new(2, 400);

    public bool? InTreatment { get; init; }

    public double? UfGoalMl { get; init; }

    public double? UfRemovedMl { get; init; }

    public double? UfRateMlH { get; init; }

    /// <summary>Against the start of the treatment, which is 100.</summary>
    public double? BloodVolumePercent { get; init; }

    public double? BloodFlowMlMin { get; init; }

    /// <summary>Before dialysis.</summary>
    public double? WeightKg { get; init; }

    public double? TargetWeightKg { get; init; }

    public bool IsEmpty() => this == new MachineValues();

    internal void Check()
    {
        Require.Within("uf_goal_ml", UfGoalMl, FluidRangeMl);
        Require.Within("uf_removed_ml", UfRemovedMl, FluidRangeMl);
        Require.Within("uf_rate_ml_h", UfRateMlH, RateRangeMlH);
        Require.Within("blood_volume_percent", BloodVolumePercent, BloodVolumeRangePercent);
        Require.Within("blood_flow_ml_min", BloodFlowMlMin, BloodFlowRangeMlMin);
        Require.Within("weight_kg", WeightKg, WeightRangeKg);
        Require.Within("target_weight_kg", TargetWeightKg, WeightRangeKg);
    }
}

/// <summary>The values that a patient or a machine could have, both ends included.</summary>
public readonly record struct ValueRange(double Lowest, double Highest)
{
    public bool Holds(double value) => value >= Lowest && value <= Highest;
}

/// <summary>A reading from a machine's own cuff.</summary>
/// <param name="Time">When it was taken, by our clock and not the machine's.</param>
public sealed record MachineReading(
    DateTimeOffset Time, double SystolicMmHg, double? DiastolicMmHg = null, double? PulseBpm = null)
{
    public static readonly ValueRange PulseRangeBpm = new(10, 300);
}

/// <summary>News from a machine: its present values, a reading that has not been reported before, or both.</summary>
/// <param name="Time">When the values held, by our clock.</param>
public sealed record MachineReport(DateTimeOffset Time, MachineValues? Values = null, MachineReading? Reading = null)
{
    /// <summary>Tells its reading from the machine's others, and is the same if it is reported again.</summary>
    public string? ReadingMark { get; init; }

    /// <summary>The machine said that it is a test, so no patient is behind it.</summary>
    public bool Simulated { get; init; }
}
