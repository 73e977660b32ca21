using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Machines;

/// <summary>Turns a message's numbers into values and readings. Only the impossible ones are skipped.</summary>
internal sealed class MachineDisplay
{
    // A value that a cuff could not find is shown as 0, or as a full register: 255, 999 or 2047.
    private const double NoValueFrom = 255;

    private readonly List<string> _skipped = [];

    /// <summary>Why each value that was left out could not be used.</summary>
    public IReadOnlyList<string> Skipped => _skipped;

    public void Skip(string why)
    {
        const int MostReasons = 8;
        if (_skipped.Count < MostReasons && !_skipped.Contains(why))
            _skipped.Add(why);
    }

    /// <param name="numberOf">In the unit of the quantity's name; null if the message has none.</param>
    public MachineValues Values(Func<Quantity, double?> numberOf)
    {
        double? Checked(Quantity quantity, ValueRange range) => Within(quantity, numberOf(quantity), range);

        // A machine that has not been given a weight shows 0.
        double? Weight(Quantity quantity) =>
            numberOf(quantity) == 0 ? null : Checked(quantity, MachineValues.WeightRangeKg);

        double? rateMlH = Checked(Quantity.UfRateMlH, MachineValues.RateRangeMlH);
        double? sharePercent = AsShareOfStart(numberOf(Quantity.BloodVolumePercent));
        ValueRange shareRange = MachineValues.BloodVolumeRangePercent;

        // Few machines say whether they are in treatment, but one that is removing fluid is.
        double? treating = numberOf(Quantity.InTreatment) ?? rateMlH;
        return new MachineValues
        {
            InTreatment = treating is null ? null : treating != 0,
            UfGoalMl = Checked(Quantity.UfGoalMl, MachineValues.FluidRangeMl),
            UfRemovedMl = Checked(Quantity.UfRemovedMl, MachineValues.FluidRangeMl),
            UfRateMlH = rateMlH,
            BloodVolumePercent = Within(Quantity.BloodVolumePercent, sharePercent, shareRange),
            BloodFlowMlMin = Checked(Quantity.BloodFlowMlMin, MachineValues.BloodFlowRangeMlMin),
            WeightKg = Weight(Quantity.WeightKg),
            TargetWeightKg = Weight(Quantity.TargetWeightKg),
        };
    }

    /// <returns>Null with no systolic pressure, which machines show as zero, or with an impossible one.</returns>
    public ShownReading? Reading(double? systolicMmHg, double? diastolicMmHg, double? pulseBpm)
    {
        if (systolicMmHg is null or 0)
            return null;
        if (CuffReading.Impossibility(systolicMmHg.Value, diastolicMmHg: null) is { } why)
        {
            Skip($"A cuff reading is impossible: {why}.");
            return null;
        }

        // In a collapse a cuff often finds the systolic pressure alone, and that one must alarm.
        double? diastolic = diastolicMmHg is > 0 and < NoValueFrom ? diastolicMmHg : null;
        if (CuffReading.Impossibility(systolicMmHg.Value, diastolic) is { } whyNot)
        {
            Skip($"A cuff reading is impossible: {whyNot}.");
            return null;
        }

        double? pulse = pulseBpm == 0 ? null : Within(Quantity.PulseBpm, pulseBpm, MachineReading.PulseRangeBpm);
        return new ShownReading(systolicMmHg.Value, diastolic, pulse);
    }

    /// <summary>Some machines give blood volume as 92%, and some as a change of −8%.</summary>
    private static double? AsShareOfStart(double? percent) => percent is >= -50 and <= 30 ? 100 + percent : percent;

    private double? Within(Quantity quantity, double? value, ValueRange range)
    {
        if (value is null || range.Holds(value.Value))
            return value;

        Skip($"{quantity.Name()} is {value:G6}, outside {range.Lowest} to {range.Highest}.");
        return null;
    }
}
