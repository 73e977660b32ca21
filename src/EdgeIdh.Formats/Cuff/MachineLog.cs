using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Formats.Cuff;

/// <summary>What a dialysis machine showed from one row of its log until the next.</summary>
public sealed record MachineState(double TimeS, MachineValues Values);

/// <summary>What a table has of one session beside its readings.</summary>
/// <param name="Weights">Before, after and the target, and nothing else.</param>
/// <param name="States">In time order.</param>
public sealed record MachineLog(Treatment Weights, IReadOnlyList<MachineState> States)
{
    public static MachineLog None { get; } = new(Treatment.None, []);

    /// <summary>The weights, the last goal that was set and the highest total.</summary>
    public Treatment Totals => Weights with
    {
        UfGoalMl = States.Select(state => state.Values.UfGoalMl).LastOrDefault(goalMl => goalMl > 0),
        UfRemovedMl = States.Max(state => state.Values.UfRemovedMl),
    };

    public double? UfMeanRateMlH
    {
        get
        {
            var mean = new MeanRate();
            foreach (MachineState state in States.Where(state => state.Values.UfRateMlH is not null))
                mean.Add(state.TimeS, state.Values.UfRateMlH!.Value);
            return MeanRate.Of(mean.VolumeMl, mean.DurationS);
        }
    }

    /// <param name="note">Told of a weight that is left out.</param>
    internal static MachineLog Of(IEnumerable<(double TimeS, MachineRow Row)> rows, Action<string> note)
    {
        (double TimeS, MachineRow Row)[] inOrder = [.. rows.OrderBy(each => each.TimeS)];
        double? Only(Func<Treatment, double?> weightOf, string what)
        {
            double[] weightsKg = [.. inOrder.Select(each => weightOf(each.Row.Weights)).OfType<double>().Distinct()];
            if (weightsKg.Length > 1)
                note($"Where the {what} differs between the rows of one session, it is left out.");
            return weightsKg.Length == 1 ? weightsKg[0] : null;
        }

        var weights = new Treatment(
            Only(row => row.WeightKg, "weight before"),
            Only(row => row.TargetWeightKg, "target weight"),
            Only(row => row.WeightAfterKg, "weight after"));
        IEnumerable<MachineState> states = inOrder.Select(each => new MachineState(each.TimeS, each.Row.Values));
        return new MachineLog(weights, [.. states.Where(state => !state.Values.IsEmpty())]);
    }
}
