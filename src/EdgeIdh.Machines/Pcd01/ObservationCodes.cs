namespace EdgeIdh.Machines.Pcd01;

/// <summary>Which OBX-3 gives which quantity. A code is matched by number or by name, in any letter case.</summary>
public sealed class ObservationCodes
{
    // Our codes for what has no open standard one. A bridge or a simulated machine may use them.
    internal const string OwnBloodVolume = "EDGEIDH_BLOOD_VOLUME";
    internal const string OwnInTreatment = "EDGEIDH_IN_TREATMENT";

    // IEEE 11073-10101 and LOINC. Most numbers of the dialysis codes are in no open source, so those go by name.
    private static readonly (Quantity Quantity, string[] Codes)[] BuiltIn =
    [
        (Quantity.SystolicMmHg, ["150021", "MDC_PRESS_BLD_NONINV_SYS", "8480-6"]),
        (Quantity.DiastolicMmHg, ["150022", "MDC_PRESS_BLD_NONINV_DIA", "8462-4"]),
        (Quantity.PulseBpm, ["149546", "MDC_PULS_RATE_NON_INV"]),
        (Quantity.UfGoalMl, ["159028", "MDC_HDIALY_UF_TARGET_VOL_TO_REMOVE"]),
        (Quantity.UfRemovedMl, ["MDC_HDIALY_UF_ACTUAL_REMOVED_VOL"]),
        (Quantity.UfRateMlH, ["MDC_HDIALY_UF_RATE"]),
        (Quantity.BloodFlowMlMin, ["MDC_HDIALY_BLD_PUMP_BLOOD_FLOW_RATE"]),
        (Quantity.BloodVolumePercent, [OwnBloodVolume]),
        (Quantity.InTreatment, [OwnInTreatment]),
    ];

    private readonly Dictionary<string, Quantity> _quantities = new(StringComparer.OrdinalIgnoreCase);

    /// <param name="ownCodes">A site's codes for its machines. They outrank the built-in ones.</param>
    public ObservationCodes(params IEnumerable<(Quantity Quantity, string[] Codes)> ownCodes)
    {
        foreach ((Quantity quantity, string[] codes) in BuiltIn.Concat(ownCodes))
        {
            foreach (string code in codes)
                _quantities[code] = quantity;
        }
    }

    /// <param name="identifier">OBX-3's components: a code and its name, and perhaps another system's.</param>
    internal Quantity? Find(string[] identifier)
    {
        foreach (string code in CodedField.CodesAndNames(identifier))
        {
            if (_quantities.TryGetValue(code, out Quantity quantity))
                return quantity;
        }

        return null;
    }
}

internal static class CodedField
{
    /// <summary>A coded field is code, name and system, twice over. The systems add nothing.</summary>
    public static IEnumerable<string> CodesAndNames(string[] components) =>
        components.Take(6).Where((text, index) => index % 3 != 2 && text.Length > 0);
}
