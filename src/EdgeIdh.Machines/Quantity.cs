namespace EdgeIdh.Machines;

/// <summary>What a machine's message can give, by the names that a site's settings use.</summary>
public enum Quantity
{
    SystolicMmHg,
    DiastolicMmHg,
    PulseBpm,
    UfGoalMl,
    UfRemovedMl,
    UfRateMlH,
    BloodVolumePercent,
    BloodFlowMlMin,
    WeightKg,
    TargetWeightKg,
    InTreatment,
}
