using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Formats.Roles;

internal static class PressureUnit
{
    private const double PaPerMmHg = 133.322387415;

    /// <summary>From a unit, or failing that from the end of a name such as <c>systolic_kpa</c>. Null if neither is a pressure's.</summary>
    public static double? MmHgPer(string name, string unit) => MmHgPer(unit) ?? (ColumnName.Words(name) is [_, .., var last] ? MmHgPer(last) : null);

    public static double? MmHgPer(string unit) => ColumnName.Key(unit) switch
    {
        "mmhg" or "torr" => 1,
        "kpa" => 1000 / PaPerMmHg,
        "hpa" or "mbar" => 100 / PaPerMmHg,
        "pa" => 1 / PaPerMmHg,
        "cmh2o" => 98.0665 / PaPerMmHg,
        "psi" => 6894.757293 / PaPerMmHg,
        _ => null,
    };

    /// <summary>Millivolts are not counted: WFDB gives them to every signal that names no unit.</summary>
    public static bool IsVolts(string unit) => ColumnName.Key(unit) is "v" or "volt" or "volts";
}
