using System.Globalization;
using System.Text.RegularExpressions;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Formats.Roles;

internal static partial class PressureUnit
{
    private const double PaPerMmHg = 133.322387415;

    /// <summary>
    /// From a unit, or else from the end of a name such as <c>systolic_kpa</c>; null if neither says.
    /// </summary>
    public static double? MmHgPer(string name, string unit) => MmHgPer(unit) ?? MmHgPer(ColumnName.Suffix(name));

    /// <summary>The unit may be a multiple of a known one, as an amplifier's <c>100 mmHg/V</c> is.</summary>
    public static double? MmHgPer(string unit)
    {
        Match multiple = Multiple().Match(unit);
        if (!multiple.Success)
            return MmHgPerKnown(unit);

        double times = double.Parse(multiple.Groups["times"].Value, CultureInfo.InvariantCulture);
        return times > 0 ? times * MmHgPerKnown(multiple.Groups["unit"].Value) : null;
    }

    /// <summary>Millivolts are not counted: WFDB gives them to every signal that names no unit.</summary>
    public static bool IsVolts(string unit) => ColumnName.Key(unit) is "v" or "volt" or "volts";

    private static double? MmHgPerKnown(string unit) => ColumnName.Key(unit) switch
    {
        "mmhg" or "torr" => 1,
        "kpa" => 1000 / PaPerMmHg,
        "hpa" or "mbar" => 100 / PaPerMmHg,
        "pa" => 1 / PaPerMmHg,
        "cmh2o" => 98.0665 / PaPerMmHg,
        "psi" => 6894.757293 / PaPerMmHg,
        _ => null,
    };

    [GeneratedRegex(@"^(?<times>[0-9]{1,6}(\.[0-9]{1,9})?) ?(?<unit>[A-Za-z][A-Za-z2]*)(/[A-Za-z]+)?$")]
    private static partial Regex Multiple();
}
