namespace EdgeIdh.Contracts;

/// <summary>One signal of a session, as payloads and reports describe it.</summary>
/// <param name="StandIn">True when another kind of sensor was asked to fill the role.</param>
public sealed record ChannelInfo(string Name, string Unit, string Role, double RateHz, bool StandIn);
