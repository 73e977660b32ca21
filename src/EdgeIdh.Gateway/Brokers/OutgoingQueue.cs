using System.Threading.Channels;
using EdgeIdh.Gateway.Settings;

namespace EdgeIdh.Gateway.Brokers;

internal static class OutgoingQueue
{
    /// <summary>Room for a receipt to every chair. Past that, the oldest is the least use.</summary>
    public static Channel<T> Create<T>() => Channel.CreateBounded<T>(
        new BoundedChannelOptions(GatewaySettings.MostChairs) { FullMode = BoundedChannelFullMode.DropOldest });
}
