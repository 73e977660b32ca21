using System.Net;
using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Site.Identities;
using MQTTnet.Adapter;
using MQTTnet.Formatter;
using MQTTnet.Packets;

namespace EdgeIdh.Gateway.Brokers;

/// <summary>
/// One client's connection to the embedded broker. Its client id is put under its identity's name before the broker
/// sees it, so it can neither throw another identity off nor inherit that one's subscriptions.
/// </summary>
/// <param name="refusal">Why its certificate no longer holds. It is told so in answer to its first packet.</param>
internal sealed class BrokerClient(IMqttChannelAdapter channel, Identity? identity, string? refusal)
    : IMqttChannelAdapter
{
    /// <summary>Null without TLS, which is only on loopback.</summary>
    public TopicRights? Rights { get; } = identity is null ? null : new TopicRights(identity);

    public string? Refusal => refusal;

    /// <summary>The id that it was given, if it brought none.</summary>
    public string? AssignedId { get; private set; }

    public long BytesReceived => channel.BytesReceived;

    public long BytesSent => channel.BytesSent;

    public X509Certificate2 ClientCertificate => channel.ClientCertificate;

    public EndPoint LocalEndPoint => channel.LocalEndPoint;

    public EndPoint RemoteEndPoint => channel.RemoteEndPoint;

    public bool IsSecureConnection => channel.IsSecureConnection;

    public MqttPacketFormatterAdapter PacketFormatterAdapter => channel.PacketFormatterAdapter;

    /// <param name="clientId">As the broker knows it, which is under its identity's name.</param>
    public static bool IsOfDashboard(string clientId) =>
        clientId.StartsWith(Identity.DashboardPrefix, StringComparison.Ordinal);

    public async Task<MqttPacket> ReceivePacketAsync(CancellationToken cancellationToken)
    {
        MqttPacket packet = await channel.ReceivePacketAsync(cancellationToken);
        if (packet is not MqttConnectPacket connect)
            return packet;

        if (string.IsNullOrEmpty(connect.ClientId))
            AssignedId = Guid.NewGuid().ToString("N");
        connect.ClientId = $"{identity?.CommonName}/{AssignedId ?? connect.ClientId}";
        return connect;
    }

    public Task SendPacketAsync(MqttPacket packet, CancellationToken cancellationToken) =>
        channel.SendPacketAsync(packet, cancellationToken);

    public Task ConnectAsync(CancellationToken cancellationToken) => channel.ConnectAsync(cancellationToken);

    public Task DisconnectAsync(CancellationToken cancellationToken) => channel.DisconnectAsync(cancellationToken);

    public void ResetStatistics() => channel.ResetStatistics();

    public void Dispose() => channel.Dispose();

    public override string ToString() => identity?.ToString() ?? $"the client at {RemoteEndPoint}";
}
