using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Gateway.Live;

/// <summary>One device as a technician needs to know it.</summary>
/// <param name="Health">Its last heartbeat, which may be old if it is offline.</param>
internal sealed record DeviceCondition(ChairView View, bool IsHosted, HealthMessage? Health, HealthAges Ages);
