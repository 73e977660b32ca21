using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Signals;

namespace EdgeIdh.Methods;

/// <summary>What a method may ask of the session that it runs in.</summary>
public interface IMethodHost
{
    SignalLayout Layout { get; }

    MethodSettings Settings { get; }

    /// <summary>The trained model's; null if it has none.</summary>
    RingClassifier? RingClassifier { get; }

    AccessType Access { get; }

    /// <summary>The signal that measures the pressure at each beat; null if there is only an estimate.</summary>
    Role? MeasuredPressure { get; }

    /// <summary>Whether a signal showed clean beats at the latest tick.</summary>
    bool HasPulse(Role role);
}

public static class MethodHost
{
    /// <summary>A signal's channel, for a status: its name, and whether it only stands in.</summary>
    public static string Describe(this IMethodHost host, Role role)
    {
        Channel channel = host.ChannelOf(role);
        return channel.StandIn && role == Role.Ring ? $"{channel.Name}, a stand-in for the ring" : channel.Name;
    }

    public static Channel ChannelOf(this IMethodHost host, Role role) =>
        host.Layout.Channels[host.Layout.IndexOf(role)];
}
