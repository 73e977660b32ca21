using EdgeIdh.Contracts;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Outputs;

public static class ChannelInfos
{
    /// <summary>The channels as payloads and reports describe them.</summary>
    public static ChannelInfo[] Describe(this SignalLayout layout) =>
        [.. layout.Channels.Select(channel => Describe(channel, layout.RateHz))];

    private static ChannelInfo Describe(Channel channel, double rateHz) =>
        new(channel.Name, channel.Unit, channel.Role.Name(), rateHz, channel.StandIn);
}
