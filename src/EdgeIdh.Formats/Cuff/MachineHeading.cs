using System.Text.RegularExpressions;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Formats.Cuff;

internal enum MachineQuantity
{
    WeightBefore,
    TargetWeight,
    WeightAfter,
    UfGoal,
    UfRemoved,
    UfRate,

    /// <summary>A bare "UF", which some logs use for the rate and some for the volume.</summary>
    UfRateOrRemoved,
    BloodVolume,
    BloodFlow,
}

/// <summary>What a column's heading says that it holds.</summary>
/// <param name="Unit">Its letters alone, so that mL/h is "mlh". Empty if the heading gives none.</param>
internal sealed partial record MachineHeading(MachineQuantity Quantity, string Unit)
{
    private const double KgPerPound = 0.45359237;

    private static readonly Dictionary<MachineQuantity, string> Names = new()
    {
        [MachineQuantity.WeightBefore] =
            "weight weightstart startweight weightbefore preweight weightpre predialysisweight",
        [MachineQuantity.TargetWeight] = "dryweight targetweight weighttarget",
        [MachineQuantity.WeightAfter] = "weightend endweight weightafter postweight weightpost postdialysisweight",
        [MachineQuantity.UfGoal] = "ufgoal uftarget targetuf fluidgoal ultrafiltrationgoal",
        [MachineQuantity.UfRemoved] = "ufremoved ufvolume ufvol uftotal totaluf fluidremoved ultrafiltrationvolume",
        [MachineQuantity.UfRate] = "ufrate ufr ultrafiltrationrate",
        [MachineQuantity.UfRateOrRemoved] = "uf ultrafiltration",
        [MachineQuantity.BloodVolume] = "bloodvolume relativebloodvolume rbv",
        [MachineQuantity.BloodFlow] = "bloodflow bloodflowrate qb machineflow",
    };

    private static readonly Dictionary<string, MachineQuantity> ByName = Names
        .SelectMany(names => names.Value.Split(' '), (names, name) => (name, names.Key))
        .ToDictionary();

    public bool IsWeight => Quantity <= MachineQuantity.WeightAfter;

    public ValueRange Range => Quantity switch
    {
        _ when IsWeight => MachineValues.WeightRangeKg,
        MachineQuantity.UfRate => MachineValues.RateRangeMlH,
        MachineQuantity.BloodVolume => MachineValues.BloodVolumeRangePercent,
        MachineQuantity.BloodFlow => MachineValues.BloodFlowRangeMlMin,
        _ => MachineValues.FluidRangeMl,
    };

    /// <summary>What turns a cell into kg, mL, mL/h, mL/min or percent. Null with no fitting unit.</summary>
    public double? Scale => (Quantity, Unit) switch
    {
        (_, "kg") when IsWeight => 1,
        (_, "lb" or "lbs") when IsWeight => KgPerPound,
        (MachineQuantity.UfGoal or MachineQuantity.UfRemoved, "ml") => 1,
        (MachineQuantity.UfGoal or MachineQuantity.UfRemoved, "l" or "kg") => 1000,
        (MachineQuantity.UfRate, "mlh" or "mlhr") => 1,
        (MachineQuantity.UfRate, "lh" or "lhr") => 1000,
        (MachineQuantity.UfRate, "mlmin") => 60,
        (MachineQuantity.BloodVolume, "" or "percent") => 1,
        (MachineQuantity.BloodFlow, "" or "mlmin") => 1,
        _ => null,
    };

    /// <returns>Null for any other column.</returns>
    public static MachineHeading? Of(Column column)
    {
        string[] words = ColumnName.Words(column.Name);
        string ownUnit = ColumnName.Key(ColumnName.Unit(column.Unit));
        for (int count = words.Length; count > 0; count--)
        {
            string name = string.Concat(words[..count]);
            string suffix = string.Concat(words[count..]);
            if (ByName.TryGetValue(name, out MachineQuantity quantity) && UnitOrNothing().IsMatch(suffix))
                return new MachineHeading(quantity, Unit: "").In(ownUnit.Length > 0 ? ownUnit : suffix);
        }

        return null;
    }

    /// <summary>The same heading with a unit, which settles what a bare "UF" is.</summary>
    public MachineHeading In(string unit)
    {
        if (Quantity != MachineQuantity.UfRateOrRemoved || unit.Length == 0)
            return this with { Unit = unit };

        var asRate = new MachineHeading(MachineQuantity.UfRate, unit);
        return asRate.Scale is null ? new MachineHeading(MachineQuantity.UfRemoved, unit) : asRate;
    }

    [GeneratedRegex("^(kg|lbs?|percent|m?l(hr?|min)?)?$")]
    private static partial Regex UnitOrNothing();
}
