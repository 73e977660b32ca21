using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Fleet;

/// <summary>All that a technician should see to, at the gateway, at each chair and at each machine.</summary>
/// <param name="ToSeeTo">How many of the gateway's facts, the devices and the machines need attention.</param>
internal sealed record FleetView(
    IReadOnlyList<GatewayFact> Gateway,
    IReadOnlyList<DeviceStanding> Devices,
    IReadOnlyList<MachineStanding> Machines,
    int ToSeeTo);

/// <param name="Source">The machine's name in the list of machines.</param>
/// <param name="Concerns">A sentence for each thing that is wrong now.</param>
internal sealed record MachineStanding(string Source, IReadOnlyList<string> Concerns);

/// <param name="Instance">Tells apart two devices with one id.</param>
/// <param name="Known">False for a chair that was provisioned and that the gateway has not heard.</param>
/// <param name="Revoked">When its certificate was revoked, or null.</param>
/// <param name="Concerns">A sentence for each thing that is wrong now.</param>
internal sealed record DeviceStanding(
    string Unit, string Chair, string? Instance, bool Known, DateTimeOffset? Revoked, IReadOnlyList<string> Concerns);
