using System.Text.Json;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Json;

namespace EdgeIdh.Contracts.Measurements;

/// <summary>What a patient brings to each of their sessions. Null leaves a value to the session.</summary>
public sealed record PatientSettings(double? LimitMmHg = null, AccessType? Access = null, double? TargetWeightKg = null)
{
    public static PatientSettings None { get; } = new();

    /// <summary>Reads an object that has these members and no others.</summary>
    /// <exception cref="BadInputException">A member is unknown or out of its range.</exception>
    public static PatientSettings Read(JsonElement json)
    {
        PatientSettings settings = CommandShape.Read(json, WireJson.Inputs.PatientSettings);
        settings.Check();
        return settings.Access == AccessType.Unknown ? settings with { Access = null } : settings;
    }

    internal void Check()
    {
        Require.Within("limit_mmhg", LimitMmHg, LimitsCommand.LowestMmHg, LimitsCommand.HighestMmHg);
        Require.Within("target_weight_kg", TargetWeightKg, MachineValues.WeightRangeKg);
    }
}
