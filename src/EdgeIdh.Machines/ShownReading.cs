using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Machines;

/// <summary>A cuff reading as a machine shows it. Machines go on showing the last one until there is another.</summary>
public sealed record ShownReading(double SystolicMmHg, double? DiastolicMmHg, double? PulseBpm)
{
    public MachineReading At(DateTimeOffset time) => new(time, SystolicMmHg, DiastolicMmHg, PulseBpm);

    public override string ToString() => $"{SystolicMmHg}/{DiastolicMmHg}/{PulseBpm}";
}
