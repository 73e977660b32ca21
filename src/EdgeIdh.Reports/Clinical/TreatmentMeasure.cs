using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Reports.Clinical;

/// <summary>One of a session's weights, volumes or standing pressures, as both FHIR and HL7 name it.</summary>
/// <param name="Name">Its published name, which is its code in our own system too.</param>
/// <param name="Loinc">Null where we know of no code that fits.</param>
/// <param name="Ucum">Its unit.</param>
public sealed record TreatmentMeasure(
    string Name, string? Loinc, string Display, string Ucum, Func<Treatment, double?> ValueIn)
{
    public static IReadOnlyList<TreatmentMeasure> All { get; } =
    [
        new("weight_kg", "8347-7", "Body weight Measured --pre dialysis", "kg", all => all.WeightKg)
        {
            IsOfStart = true,
            IsBodyWeight = true,
        },
        new("target_weight_kg", null, "Target weight after dialysis", "kg", all => all.TargetWeightKg)
        {
            IsOfStart = true,
        },
        new("uf_goal_ml", null, "Ultrafiltration goal", "mL", all => all.UfGoalMl) { IsOfStart = true },
        new("uf_removed_ml", "99741-1", "Ultrafiltrate volume removed", "mL", all => all.UfRemovedMl),
        new("weight_after_kg", "8344-4", "Body weight Measured --post dialysis", "kg", all => all.WeightAfterKg)
        {
            IsBodyWeight = true,
        },
        new("standing_systolic_mmhg", "8460-8", "Systolic blood pressure--standing", "mm[Hg]",
            all => all.StandingSystolicMmHg),
        new("standing_diastolic_mmhg", "8454-1", "Diastolic blood pressure--standing", "mm[Hg]",
            all => all.StandingDiastolicMmHg),
    ];

    /// <summary>It is dated at the session's start, whenever it was entered. The others are dated at its end.</summary>
    public bool IsOfStart { get; private init; }

    /// <summary>The patient was weighed, as against a weight that was prescribed.</summary>
    public bool IsBodyWeight { get; private init; }

    /// <summary>The unit as people write it.</summary>
    public string Unit => Ucum == "mm[Hg]" ? "mmHg" : Ucum;
}
