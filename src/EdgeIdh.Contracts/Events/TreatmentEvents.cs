using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Contracts.Events;

/// <summary>The whole <see cref="Treatment"/>, each time that any of it changes. The last one stands.</summary>
public sealed record TreatmentStated(
    double TimeS,
    double? WeightKg = null,
    double? TargetWeightKg = null,
    double? WeightAfterKg = null,
    double? UfGoalMl = null,
    double? UfRemovedMl = null,
    double? StandingSystolicMmHg = null,
    double? StandingDiastolicMmHg = null) : SessionEvent(TimeS, TypeName)
{
    internal const string TypeName = "treatment";

    public static TreatmentStated Of(double timeS, Treatment treatment) => new(
        timeS,
        treatment.WeightKg,
        treatment.TargetWeightKg,
        treatment.WeightAfterKg,
        treatment.UfGoalMl,
        treatment.UfRemovedMl,
        treatment.StandingSystolicMmHg,
        treatment.StandingDiastolicMmHg);

    public Treatment ToTreatment() => new(
        WeightKg, TargetWeightKg, WeightAfterKg, UfGoalMl, UfRemovedMl, StandingSystolicMmHg, StandingDiastolicMmHg);
}

/// <summary>What the dialysis machine's reports add up to. It comes as a session ends, if there were any.</summary>
/// <param name="UfRemovedMl">Its last total. A treatment that went on unheard removed more.</param>
/// <param name="UfMeanRateMlH">Over the part of the treatment that was heard, pauses included.</param>
/// <param name="LastHeardS">When it last gave its values.</param>
public sealed record MachineAccounted(
    double TimeS,
    double? UfGoalMl = null,
    double? UfRemovedMl = null,
    double? UfMeanRateMlH = null,
    double? LowestBloodVolumePercent = null,
    double? WeightKg = null,
    double? TargetWeightKg = null,
    double? LastHeardS = null) : SessionEvent(TimeS, TypeName)
{
    internal const string TypeName = "machine";

    /// <summary>Fills in what the nurse has left out. Only for the goal does the machine outrank them.</summary>
    public Treatment Complete(Treatment entered) => entered with
    {
        WeightKg = entered.WeightKg ?? WeightKg,
        TargetWeightKg = entered.TargetWeightKg ?? TargetWeightKg,
        UfGoalMl = UfGoalMl ?? entered.UfGoalMl,
        UfRemovedMl = entered.UfRemovedMl ?? UfRemovedMl,
    };
}

public sealed record SymptomNoted(double TimeS, Symptom Symptom = Symptom.Other, string? Note = null)
    : CareNote(TimeS, TypeName)
{
    internal const string TypeName = "symptom";
}
