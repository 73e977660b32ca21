namespace EdgeIdh.Monitoring.Safety.Dialysis;

/// <summary>How the removal of fluid stands at one moment. Each is null if it is unknown or stale.</summary>
public readonly record struct FluidState
{
    public double? UfGoalMl { get; init; }

    public double? UfRemovedMl { get; init; }

    public double? UfRateMlH { get; init; }

    public double? BloodVolumePercent { get; init; }

    /// <summary>The blood flow that the machine shows, as against the one that is measured from its line.</summary>
    public double? MachineFlowMlMin { get; init; }

    public double? UfRateMlKgH { get; init; }
}
