using EdgeIdh.Contracts.Json;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Contracts.Commands;

/// <summary>
/// Hands a chair a <see cref="MachineReport"/>. A gateway sends it, and so may a site's own bridge to its machines.
/// </summary>
public sealed record MachineCommand(
    DateTimeOffset Time, MachineValues? Values = null, MachineReading? Reading = null, bool Simulated = false) : Command
{
    /// <summary>The <c>by</c> of all that comes from a machine.</summary>
    public const string Author = "machine";

    /// <summary>
    /// What a machine still shows of these last minutes is the present patient's. Anything older may be anyone's.
    /// </summary>
    public static readonly TimeSpan FreshWithin = TimeSpan.FromMinutes(5);

    public static MachineCommand Of(MachineReport report) =>
        new(report.Time, report.Values, report.Reading, report.Simulated) { By = Author };

    private protected override void CheckOwnMembers()
    {
        Values?.Check();
        if (Reading is null)
            return;

        CuffCommand.CheckPressures(Reading.SystolicMmHg, Reading.DiastolicMmHg);
        Require.Within("pulse_bpm", Reading.PulseBpm, MachineReading.PulseRangeBpm);
    }
}
