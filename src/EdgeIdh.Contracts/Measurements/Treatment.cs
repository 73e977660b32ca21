using System.Text.Json;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Json;

namespace EdgeIdh.Contracts.Measurements;

/// <summary>The weights and fluid that a nurse has entered for one session. Each is null until it is.</summary>
/// <param name="WeightKg">Before dialysis.</param>
/// <param name="StandingSystolicMmHg">With the next, on standing up after the end. It raises no alarm.</param>
public sealed record Treatment(
    double? WeightKg = null,
    double? TargetWeightKg = null,
    double? WeightAfterKg = null,
    double? UfGoalMl = null,
    double? UfRemovedMl = null,
    double? StandingSystolicMmHg = null,
    double? StandingDiastolicMmHg = null)
{
    public static Treatment None { get; } = new();

    /// <summary>Reads an object that has these members and no others.</summary>
    /// <exception cref="BadInputException">A member is unknown or out of its range.</exception>
    public static Treatment Read(JsonElement json)
    {
        Treatment treatment = CommandShape.Read(json, WireJson.Inputs.Treatment);
        treatment.Check();
        return treatment;
    }

    /// <summary>This, with each value that <paramref name="later"/> has in the place of its own.</summary>
    public Treatment UpdatedBy(Treatment later)
    {
        Treatment standing = later.StandingSystolicMmHg is null ? this : later;
        return new Treatment(
            later.WeightKg ?? WeightKg,
            later.TargetWeightKg ?? TargetWeightKg,
            later.WeightAfterKg ?? WeightAfterKg,
            later.UfGoalMl ?? UfGoalMl,
            later.UfRemovedMl ?? UfRemovedMl,
            standing.StandingSystolicMmHg,
            standing.StandingDiastolicMmHg);
    }

    internal void Check()
    {
        Require.Within("weight_kg", WeightKg, MachineValues.WeightRangeKg);
        Require.Within("target_weight_kg", TargetWeightKg, MachineValues.WeightRangeKg);
        Require.Within("weight_after_kg", WeightAfterKg, MachineValues.WeightRangeKg);
        RequireMillilitres("uf_goal_ml", UfGoalMl);
        RequireMillilitres("uf_removed_ml", UfRemovedMl);
        if (StandingSystolicMmHg is { } systolicMmHg)
            CuffCommand.CheckPressures(systolicMmHg, StandingDiastolicMmHg);
        else if (StandingDiastolicMmHg is not null)
            throw Require.Missing("standing_systolic_mmhg", "the reading");
    }

    // Machines show litres, so 2.5 is a likely slip, and nobody means to remove a teaspoon.
    private static void RequireMillilitres(string member, double? volumeMl)
    {
        Require.Within(member, volumeMl, MachineValues.FluidRangeMl);
        if (volumeMl is > 0 and < 10)
        {
            throw new BadInputException(
                $"\"{member}\" is {volumeMl}, which looks like litres. Give it in millilitres.");
        }
    }
}
