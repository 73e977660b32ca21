using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Chair.Sessions;

/// <summary>Enough of a machine's values to tell one treatment from the next.</summary>
internal sealed record MachineTreatment(bool InTreatment, double? UfRemovedMl)
{
    // Machines round to 10 or 100 mL, and some count a rinse back.
    private const double FallsBackByMl = 300;

    public static MachineTreatment None { get; } = new(InTreatment: false, UfRemovedMl: null);

    /// <summary>A machine may send each value in a message of its own.</summary>
    public MachineTreatment With(MachineValues values) =>
        new(values.InTreatment ?? InTreatment, values.UfRemovedMl ?? UfRemovedMl);

    public bool IsOverBy(MachineValues values) =>
        values.InTreatment == false
        || values.UfRemovedMl < UfRemovedMl / 2
        || values.UfRemovedMl < UfRemovedMl - FallsBackByMl;
}
