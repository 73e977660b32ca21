using EdgeIdh.Contracts.Json;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Contracts.Commands;

/// <summary>
/// Restates the whole <see cref="Treatment"/> of the open session, so a member that is left out is cleared.
/// </summary>
public sealed record CorrectTreatmentCommand(
    double? WeightKg = null,
    double? TargetWeightKg = null,
    double? WeightAfterKg = null,
    double? UfGoalMl = null,
    double? UfRemovedMl = null,
    double? StandingSystolicMmHg = null,
    double? StandingDiastolicMmHg = null) : Command
{
    public Treatment ToTreatment() => new(
        WeightKg, TargetWeightKg, WeightAfterKg, UfGoalMl, UfRemovedMl, StandingSystolicMmHg, StandingDiastolicMmHg);

    private protected override void CheckOwnMembers() => ToTreatment().Check();
}

public enum Symptom
{
    Cramp,
    Nausea,
    Vomiting,
    Dizziness,
    Fainting,
    Headache,
    ChestPain,
    Breathless,
    Other,
}

public sealed record SymptomCommand(Symptom Symptom, string? Note = null) : Command
{
    /// <inheritdoc cref="ActionCommand.TimeS"/>
    public double? TimeS { get; init; }

    private protected override void CheckOwnMembers() => Require.NoLongerThan("note", Note, 1000);
}
