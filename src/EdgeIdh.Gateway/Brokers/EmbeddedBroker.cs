using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Messaging;
using EdgeIdh.Messaging.Uploads;
using Microsoft.Extensions.Logging;
using MQTTnet;
using MQTTnet.Protocol;
using MQTTnet.Server;

namespace EdgeIdh.Gateway.Brokers;

/// <summary>
/// An MQTT broker inside the gateway, which sees each message on its way through and passes on none that it refuses.
/// Over TLS each client is held to its identity's topics. Without TLS it admits everyone, and so listens on loopback
/// alone.
/// </summary>
internal sealed partial class EmbeddedBroker(
    GatewaySettings settings,
    Refusals refusals,
    RejectionLog rejections,
    TimeProvider time,
    ILogger<EmbeddedBroker> logger)
    : IBroker, IDisposable
{
    // Twice what a chair sends while it empties a backlog.
    private const double MostPerSecond = 2000;
    private const double MostAtOnce = 5000;

    // MQTTnet tries each message on every client that subscribes to anything, so its work grows as the square of the
    // chairs.
    private const int ComfortableClients = 1000;

    private static readonly TimeSpan FloodPause = TimeSpan.FromMilliseconds(1);

    // No client can have this id: each of theirs has a slash in it.
    private const string Own = "#gateway";

    private readonly Channel<MqttApplicationMessage> _outgoing = OutgoingQueue.Create<MqttApplicationMessage>();
    private readonly CheckpointFolder _checkpoints = new(settings.DataPath);
    private MqttServer? _server;
    private Task _sending = Task.CompletedTask;
    private int _clients;

    public IReadOnlyList<BrokerAddress> Addresses { get; private set; } = [];

    public bool IsConnected => _server?.IsStarted ?? false;

    public int Connections => 1;

    public async Task StartAsync(Receiver receive)
    {
        BrokerAddress listen = settings.MqttListen;
        IPEndPoint endpoint = Listening.At(new Uri(listen.ToString()), settings);
        var listener = new BrokerListener(endpoint, listen.UsesTls ? settings.Credentials : null, rejections, time);
        _server = new MqttServerFactory().CreateMqttServer(new MqttServerOptions(), [listener]);
        _checkpoints.Attach(_server);
        _server.InterceptingSubscriptionAsync += CheckSubscriptionAsync;
        _server.InterceptingClientEnqueueAsync += KeepResearchApartAsync;
        _server.ValidatingConnectionAsync += AdmitAsync;
        _server.ClientConnectedAsync += _ => CountAsync(1);
        _server.ClientDisconnectedAsync += _ => CountAsync(-1);
        _server.InterceptingPublishAsync += publish => InterceptAsync(publish, receive);
        try
        {
            await _server.StartAsync();
        }
        catch (SocketException error)
        {
            throw new BadInputException(
                $"{listen}: the broker cannot listen there ({error.Message}). "
                + "Give --mqtt-listen another port, or use that broker with --broker.",
                error);
        }

        Addresses = [listen with { Port = listener.Port }];
        _sending = SendAllAsync(_server);
    }

    public async Task StopAsync()
    {
        _outgoing.Writer.TryComplete();
        await _sending;
        if (_server is { IsStarted: true })
            await _server.StopAsync();
        await _checkpoints.FlushAsync();
    }

    public void Send(ChairId chair, Message message) =>
        _outgoing.Writer.TryWrite(BrokerConnection.ToMqtt(chair, message));

    public void Send(ChairId chair, UploadAnswer answer) =>
        _outgoing.Writer.TryWrite(UploadTopics.ToMqtt(chair, answer));

    public void Dispose() => _server?.Dispose();

    private static bool IsResearch(MqttApplicationMessage message) =>
        message.Topic.StartsWith(ChairId.ResearchRoot, StringComparison.Ordinal);

    /// <summary>A dashboard may subscribe to <c>#</c>, and must still get nothing that a study hides.</summary>
    private static Task KeepResearchApartAsync(InterceptingClientApplicationMessageEnqueueEventArgs delivery)
    {
        if (IsResearch(delivery.ApplicationMessage))
            delivery.AcceptEnqueue = !BrokerClient.IsOfDashboard(delivery.ReceiverClientId);
        return Task.CompletedTask;
    }

    private Task AdmitAsync(ValidatingConnectionEventArgs connection)
    {
        var client = (BrokerClient)connection.ChannelAdapter;
        if (client.Refusal is not null)
        {
            connection.ReasonCode = MqttConnectReasonCode.NotAuthorized;
            connection.ReasonString = client.Refusal;
        }

        connection.AssignedClientIdentifier = client.AssignedId;
        connection.SessionItems[typeof(BrokerClient)] = client;
        connection.SessionItems[typeof(TokenBucket)] = new TokenBucket(MostPerSecond, MostAtOnce, time);
        return Task.CompletedTask;
    }

    private Task CountAsync(int change)
    {
        if (Interlocked.Add(ref _clients, change) == ComfortableClients + 1 && change > 0)
            LogCrowded(ComfortableClients);
        return Task.CompletedTask;
    }

    private Task CheckSubscriptionAsync(InterceptingSubscriptionEventArgs subscription)
    {
        var client = (BrokerClient)subscription.SessionItems[typeof(BrokerClient)]!;
        if (client.Rights?.MaySubscribe(subscription.TopicFilter.Topic) == false)
        {
            subscription.ProcessSubscription = false;
            subscription.Response.ReasonCode = MqttSubscribeReasonCode.NotAuthorized;
            Refuse(client, $"a subscription to {subscription.TopicFilter.Topic}", "read");
        }

        return Task.CompletedTask;
    }

    private void Refuse(BrokerClient client, string what, string right) =>
        rejections.Refused(what, (client.RemoteEndPoint as IPEndPoint)?.Address, $"{client} may not {right} it");

    private async Task InterceptAsync(InterceptingPublishEventArgs publish, Receiver receive)
    {
        if (publish.ClientId == Own || !publish.ProcessPublish)
            return;

        // A will comes this way too.
        MqttApplicationMessage message = publish.ApplicationMessage;
        var client = (BrokerClient)publish.SessionItems[typeof(BrokerClient)]!;
        if (client.Rights?.MayPublish(message.Topic) == false)
        {
            publish.ProcessPublish = false;
            publish.Response.ReasonCode = MqttPubAckReasonCode.NotAuthorized;
            Refuse(client, $"a message on {message.Topic}", "write");
            return;
        }

        // What is retained goes to every new subscriber, past the check that keeps research from dashboards.
        message.Retain &= !IsResearch(message);

        bool floods = publish.SessionItems[typeof(TokenBucket)] is TokenBucket bucket && !bucket.TryTake();
        if (floods)
            refusals.Note(Refusal.Flood, message.Topic, $"The client {publish.ClientId} is sending too fast.");
        Refusal? refusal = floods ? Refusal.Flood : receive(message.Topic, message.Payload, retained: false);

        // A recording is for the gateway alone, whoever subscribes.
        publish.ProcessPublish = refusal is null && UploadTopics.SenderOf(message.Topic) is null;
        if (refusal is null)
            return;

        publish.Response.ReasonCode = refusal switch
        {
            Refusal.Flood or Refusal.TooManyChairs or Refusal.TooLarge => MqttPubAckReasonCode.QuotaExceeded,
            Refusal.Malformed => MqttPubAckReasonCode.PayloadFormatInvalid,
            _ => MqttPubAckReasonCode.TopicNameInvalid,
        };

        // Each client is read by a loop of its own, so this slows the one that floods and nobody else.
        if (refusal == Refusal.Flood)
            await Task.Delay(FloodPause, time);
    }

    private async Task SendAllAsync(MqttServer server)
    {
        await foreach (MqttApplicationMessage message in _outgoing.Reader.ReadAllAsync())
            await server.InjectApplicationMessage(new InjectedMqttApplicationMessage(message) { SenderClientId = Own });
    }

    [LoggerMessage(
        LogLevel.Warning,
        "The embedded broker has over {Clients} clients, "
        + "and with many more it delays alarms. Use Mosquitto, with --broker.")]
    private partial void LogCrowded(int clients);
}
