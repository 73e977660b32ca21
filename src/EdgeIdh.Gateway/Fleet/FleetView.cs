using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Fleet;

/// <summary>All that a technician should see to, at the gateway and at each chair.</summary>
/// <param name="ToSeeTo">How many of the gateway's facts and of the devices need attention.</param>
internal sealed record FleetView(IReadOnlyList<GatewayFact> Gateway, IReadOnlyList<DeviceStanding> Devices, int ToSeeTo);

/// <param name="Instance">Tells apart two devices with one id.</param>
/// <param name="Known">False for a chair that was provisioned and that the gateway has not heard.</param>
/// <param name="Revoked">When its certificate was revoked, or null.</param>
/// <param name="Concerns">A sentence for each thing that is wrong now.</param>
internal sealed record DeviceStanding(
    string Unit, string Chair, string? Instance, bool Known, DateTimeOffset? Revoked, IReadOnlyList<string> Concerns);
