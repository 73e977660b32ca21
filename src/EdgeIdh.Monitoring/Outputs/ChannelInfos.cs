using EdgeIdh.Contracts;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Outputs;

public static class ChannelInfos
{
    /// <summary>The channels as payloads and reports describe them.</summary>
    public static ChannelInfo[] Describe(this SignalLayout layout) =>
        [.. layout.Channels.Select(channel => new ChannelInfo(channel.Name, channel.Unit, channel.Role.Name(), layout.RateHz, channel.StandIn))];
}
