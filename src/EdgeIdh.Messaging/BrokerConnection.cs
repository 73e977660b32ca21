using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using MQTTnet;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace EdgeIdh.Messaging;

/// <summary>One connection to a broker, on which every wait has a limit and every refusal throws. MQTTnet does neither.</summary>
public sealed class BrokerConnection : IDisposable
{
    private static readonly TimeSpan AnswerWithin = TimeSpan.FromSeconds(5), KeepAlive = TimeSpan.FromSeconds(10);

    private readonly IMqttClient _client = new MqttClientFactory().CreateMqttClient();
    private readonly TaskCompletionSource _dropped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TimeProvider _time;

    /// <param name="receive">Called for one message at a time, so it must not wait.</param>
    public BrokerConnection(TimeProvider time, Action<MqttApplicationMessage>? receive = null)
    {
        _time = time;
        _client.DisconnectedAsync += _ => Task.FromResult(_dropped.TrySetResult());
        _client.ApplicationMessageReceivedAsync += received =>
        {
            receive?.Invoke(received.ApplicationMessage);
            return Task.CompletedTask;
        };
    }

    /// <summary>MQTTnet's default. It is small, which keeps a chair's alarm from waiting behind its backlog.</summary>
    public int SocketBufferBytes { get; init; } = 8192;

    /// <summary>Ends when the connection does.</summary>
    public Task Dropped => _dropped.Task;

    /// <summary>Why the broker cannot be used, if that is what an exception means; else null.</summary>
    public static string? Failure(Exception error) => error switch
    {
        OperationCanceledException => "it does not answer",
        MqttCommunicationException or MqttProtocolViolationException or SocketException or IOException => error.GetBaseException().Message.TrimEnd('.'),
        _ => null,
    };

    /// <summary>Starts clean: a command that was queued while a chair was away must not be applied late.</summary>
    /// <param name="clientId">Null for one that can displace nobody.</param>
    public async Task ConnectAsync(BrokerAddress broker, string? clientId, (string Topic, byte[] Payload)? will, CancellationToken cancellation)
    {
        MqttClientOptionsBuilder options = new MqttClientOptionsBuilder()
            .WithTcpServer(broker.Host, broker.Port)
            .WithProtocolVersion(MqttProtocolVersion.V500)
            .WithClientId(clientId ?? Guid.NewGuid().ToString("N"))
            .WithCleanStart()
            .WithKeepAlivePeriod(KeepAlive);
        if (will is var (topic, payload))
            options.WithWillTopic(topic).WithWillPayload(payload).WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce).WithWillRetain();

        string? distrust = null;
        if (broker.UsesTls)
            options.WithTlsOptions(Tls(broker.Client!, certificate => (distrust = broker.Client!.RefusalOfServer(certificate, _time.GetUtcNow())) is null));

        MqttClientOptions built = options.Build();
        ((MqttClientTcpOptions)built.ChannelOptions).BufferSize = SocketBufferBytes;
        try
        {
            MqttClientConnectResult connected = await WithinAsync(token => _client.ConnectAsync(built, token), cancellation);
            if (connected.ResultCode != MqttClientConnectResultCode.Success)
                throw new MqttCommunicationException($"it refused the connection ({connected.ReasonString ?? connected.ResultCode.ToString()})");
        }
        catch (MqttCommunicationException) when (distrust is not null)
        {
            throw new MqttCommunicationException(distrust);
        }
    }

    /// <param name="retainAsPublished">Marks a message that was published as retained even when it arrives live.</param>
    public async Task SubscribeAsync(string filter, bool retainAsPublished, CancellationToken cancellation)
    {
        MqttClientSubscribeOptions options = new MqttClientSubscribeOptionsBuilder()
            .WithTopicFilter(filter, MqttQualityOfServiceLevel.AtLeastOnce, retainAsPublished: retainAsPublished).Build();
        MqttClientSubscribeResult subscribed = await WithinAsync(token => _client.SubscribeAsync(options, token), cancellation);
        if (subscribed.Items.First().ResultCode is > MqttClientSubscribeResultCode.GrantedQoS2 and var refusal)
            throw new MqttCommunicationException($"it refused the subscription to {filter} ({refusal})");
    }

    public async Task PublishAsync(ChairId chair, Message message)
    {
        MqttClientPublishResult result = await WithinAsync(token => _client.PublishAsync(ToMqtt(chair, message), token), CancellationToken.None);

        // RabbitMQ answers so while any one subscriber's queue is on a dead node. The others get the message, and no other node would do better.
        if (!result.IsSuccess && result.ReasonCode != MqttClientPublishReasonCode.ImplementationSpecificError)
            throw new MqttCommunicationException($"it refused a message on {chair.TopicName(message.Topic)} ({result.ReasonCode})");
    }

    public static MqttApplicationMessage ToMqtt(ChairId chair, Message message) => new()
    {
        Topic = chair.TopicName(message.Topic),
        PayloadSegment = message.Payload,
        QualityOfServiceLevel = message.Topic == Topic.Waveform ? MqttQualityOfServiceLevel.AtMostOnce : MqttQualityOfServiceLevel.AtLeastOnce,
        Retain = message.IsState,
    };

    /// <summary>Leaves in good order, so that no will is sent.</summary>
    public Task DisconnectAsync() => WithinAsync(
        async token =>
        {
            await _client.DisconnectAsync(new MqttClientDisconnectOptions(), token);
            return true;
        },
        CancellationToken.None);

    public void Dispose()
    {
        _client.Dispose();
        _dropped.TrySetResult();
    }

    /// <summary>The site's authority stands in for the system's, and nothing is looked up: a unit has no internet.</summary>
    private static MqttClientTlsOptions Tls(ITlsClient client, Func<X509Certificate2?, bool> trusts) => new MqttClientTlsOptionsBuilder()
        .UseTls()
        .WithSslProtocols(SslProtocols.Tls12 | SslProtocols.Tls13)
        .WithClientCertificates(new X509Certificate2Collection(client.Certificate))
        .WithTrustChain([client.Authority])
        .WithRevocationMode(X509RevocationMode.NoCheck)
        .WithCertificateValidationHandler(server => trusts(server.Certificate as X509Certificate2))
        .Build();

    private async Task<T> WithinAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellation)
    {
        using var limit = new CancellationTokenSource(AnswerWithin, _time);
        await using CancellationTokenRegistration _ = cancellation.Register(limit.Cancel);
        return await work(limit.Token);
    }
}
