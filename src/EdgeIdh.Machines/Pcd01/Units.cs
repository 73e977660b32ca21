namespace EdgeIdh.Machines.Pcd01;

/// <summary>The units that each quantity may come in, as IEEE 11073 numbers and names and as UCUM.</summary>
internal static class Units
{
    private static readonly Dictionary<string, double> Pressure = Table(
        (1, ["266016", "MDC_DIM_MMHG", "mm[Hg]", "mmHg", "mm Hg"]),
        (7.50062, ["265987", "MDC_DIM_KILO_PASCAL", "kPa"]));

    private static readonly Dictionary<string, double> Pulse = Table(
        (1, ["264864", "MDC_DIM_BEAT_PER_MIN", "MDC_DIM_PULS_PER_MIN", "MDC_DIM_PER_MIN"]),
        (1, ["/min", "1/min", "{beat}/min", "{beats}/min", "{pulse}/min", "beats/min", "bpm"]));

    private static readonly Dictionary<string, double> Volume = Table(
        (1, ["263762", "MDC_DIM_MILLI_L", "mL"]),
        (1000, ["263744", "MDC_DIM_X_L", "MDC_DIM_L", "L"]));

    private static readonly Dictionary<string, double> FlowAnHour = Table(
        (1, ["265266", "MDC_DIM_MILLI_L_PER_HR", "mL/h", "mL/hr"]),
        (1000, ["MDC_DIM_X_L_PER_HR", "MDC_DIM_L_PER_HR", "L/h", "L/hr"]),
        (60, ["265234", "MDC_DIM_MILLI_L_PER_MIN", "mL/min"]),
        (60_000, ["MDC_DIM_X_L_PER_MIN", "MDC_DIM_L_PER_MIN", "L/min"]));

    private static readonly Dictionary<string, double> FlowAMinute =
        FlowAnHour.ToDictionary(unit => unit.Key, unit => unit.Value / 60, StringComparer.OrdinalIgnoreCase);

    private static readonly Dictionary<string, double> Share = Table((1, ["262688", "MDC_DIM_PERCENT", "%"]));

    private static readonly Dictionary<string, double> Mass = Table(
        (1, ["263875", "MDC_DIM_KILO_G", "kg"]),
        (0.001, ["MDC_DIM_X_G", "g"]),
        (0.45359237, ["MDC_DIM_LB", "[lb_av]", "lb"]));

    /// <summary>What converts a value to the unit in its quantity's name; null if that cannot be told.</summary>
    /// <param name="unit">OBX-6's components.</param>
    public static double? Factor(Quantity quantity, string[] unit)
    {
        string[] names = [.. CodedField.CodesAndNames(unit)];
        if (names.Length == 0)
            return HasOnePlausibleUnit(quantity) ? 1 : null;

        Dictionary<string, double> known = Of(quantity);
        return names.Where(known.ContainsKey).Select(name => (double?)known[name]).FirstOrDefault();
    }

    // A pressure in kPa would be refused as impossible, but 2 might be L or mL, and 150 kg or lb.
    private static bool HasOnePlausibleUnit(Quantity quantity) =>
        quantity is Quantity.SystolicMmHg or Quantity.DiastolicMmHg or Quantity.PulseBpm or Quantity.BloodVolumePercent;

    private static Dictionary<string, double> Of(Quantity quantity) => quantity switch
    {
        Quantity.SystolicMmHg or Quantity.DiastolicMmHg => Pressure,
        Quantity.PulseBpm => Pulse,
        Quantity.UfGoalMl or Quantity.UfRemovedMl => Volume,
        Quantity.UfRateMlH => FlowAnHour,
        Quantity.BloodFlowMlMin => FlowAMinute,
        Quantity.BloodVolumePercent => Share,
        Quantity.WeightKg or Quantity.TargetWeightKg => Mass,
        _ => throw new ArgumentOutOfRangeException(nameof(quantity), quantity, "It has no unit."),
    };

    private static Dictionary<string, double> Table(params (double Factor, string[] Names)[] units) => units
        .SelectMany(unit => unit.Names, (unit, name) => KeyValuePair.Create(name, unit.Factor))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);
}
