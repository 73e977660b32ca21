using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using MQTTnet;
using MQTTnet.Diagnostics.Logger;
using MQTTnet.Exceptions;
using MQTTnet.Formatter;
using MQTTnet.Packets;
using MQTTnet.Protocol;
using static MQTTnet.Protocol.MqttQualityOfServiceLevel;

namespace EdgeIdh.Messaging;

/// <summary>
/// One connection to a broker, on which every wait has a limit and every refusal throws. MQTTnet does neither.
/// </summary>
public sealed class BrokerConnection : IDisposable
{
    private static readonly TimeSpan AnswerWithin = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan KeepAlive = TimeSpan.FromSeconds(10);

    private readonly MqttClient _client = new(new TcpAdapterFactory(), MqttNetNullLogger.Instance);
    private readonly TaskCompletionSource _dropped = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TimeProvider _time;
    private string? _refusalOfServer;

    /// <param name="receive">Called for one message at a time, so it must not wait.</param>
    public BrokerConnection(TimeProvider time, Action<MqttApplicationMessage>? receive = null)
    {
        _time = time;
        _client.DisconnectedAsync += disconnected =>
        {
            if (disconnected.Reason == MqttClientDisconnectReason.SessionTakenOver)
                Displaced?.Invoke();
            _dropped.TrySetResult();
            return Task.CompletedTask;
        };
        _client.ApplicationMessageReceivedAsync += received =>
        {
            receive?.Invoke(received.ApplicationMessage);
            return Task.CompletedTask;
        };
    }

    /// <summary>MQTTnet's default. It is small, which keeps a chair's alarm from waiting behind its backlog.</summary>
    public int SocketBufferBytes { get; init; } = 8192;

    /// <summary>Called if the broker ends the connection because another has come with its client id.</summary>
    public Action? Displaced { get; init; }

    /// <summary>The most that the broker takes in one packet, if it says.</summary>
    public long? LargestPacketBytes { get; private set; }

    /// <summary>Ends when the connection does.</summary>
    public Task Dropped => _dropped.Task;

    /// <summary>Why the broker cannot be used, if that is what an exception means; else null.</summary>
    public static string? Failure(Exception error) => error switch
    {
        OperationCanceledException => "it does not answer",
        MqttCommunicationException or MqttProtocolViolationException or SocketException or IOException =>
            error.GetBaseException().Message.TrimEnd('.'),
        _ => null,
    };

    public static MqttApplicationMessage ToMqtt(ChairId chair, Message message) => new()
    {
        Topic = chair.TopicName(message.Topic),
        PayloadSegment = message.Payload,
        QualityOfServiceLevel = message.Topic is Topic.Waveform or Topic.Unblinded
            ? MqttQualityOfServiceLevel.AtMostOnce
            : MqttQualityOfServiceLevel.AtLeastOnce,
        Retain = message.IsState,
    };

    /// <summary>Starts clean: a command that was queued while a chair was away must not be applied late.</summary>
    /// <param name="clientId">Null for one that can displace nobody.</param>
    public async Task ConnectAsync(
        BrokerAddress broker, string? clientId, (string Topic, byte[] Payload)? will, CancellationToken cancellation)
    {
        MqttClientOptions options = OptionsFor(broker, clientId, will);
        try
        {
            MqttClientConnectResult result =
                await WithinLimitAsync(token => _client.ConnectAsync(options, token), cancellation);
            if (result.ResultCode != MqttClientConnectResultCode.Success)
            {
                string reason = result.ReasonString ?? result.ResultCode.ToString();
                throw new MqttCommunicationException($"it refused the connection ({reason})");
            }

            LargestPacketBytes = result.MaximumPacketSize > 0 ? result.MaximumPacketSize : null;
        }
        catch (MqttCommunicationException) when (_refusalOfServer is not null)
        {
            throw new MqttCommunicationException(_refusalOfServer);
        }
    }

    /// <param name="retainAsPublished">
    /// Marks a message that was published as retained even when it arrives live.
    /// </param>
    public Task SubscribeAsync(string filter, bool retainAsPublished, CancellationToken cancellation)
    {
        var topics = new MqttTopicFilter
        {
            Topic = filter,
            QualityOfServiceLevel = AtLeastOnce,
            RetainAsPublished = retainAsPublished,
        };
        return SubscribeAsync(topics, cancellation);
    }

    /// <summary>Subscribes to what may be lost, so that it takes no place in the broker's queue of commands.</summary>
    public Task SubscribeAtMostOnceAsync(string filter, CancellationToken cancellation) =>
        SubscribeAsync(new MqttTopicFilter { Topic = filter, QualityOfServiceLevel = AtMostOnce }, cancellation);

    /// <summary>
    /// Subscribes where more may be retained than the broker will queue for one client. At QoS 1 it would drop the
    /// rest unannounced, so what is retained is fetched at QoS 0, which it sends without queueing.
    /// </summary>
    public async Task SubscribeToManyAsync(string filter, CancellationToken cancellation)
    {
        await SubscribeAtMostOnceAsync(filter, cancellation);
        var fromNowOn = new MqttTopicFilter
        {
            Topic = filter,
            QualityOfServiceLevel = AtLeastOnce,
            RetainHandling = MqttRetainHandling.DoNotSendOnSubscribe,
        };
        await SubscribeAsync(fromNowOn, cancellation);
    }

    public Task PublishAsync(ChairId chair, Message message) => PublishAsync(ToMqtt(chair, message));

    public async Task PublishAsync(MqttApplicationMessage packet)
    {
        MqttClientPublishResult result =
            await WithinLimitAsync(token => _client.PublishAsync(packet, token), CancellationToken.None);

        // RabbitMQ answers so while any one subscriber's queue is on a dead node. The others get the message, and no
        // other node would do better.
        bool isPartlyTaken = result.ReasonCode == MqttClientPublishReasonCode.ImplementationSpecificError;
        if (!result.IsSuccess && !isPartlyTaken)
            throw new BrokerRefusalException($"it refused a message on {packet.Topic} ({result.ReasonCode})");
    }

    /// <summary>Leaves in good order, so that no will is sent.</summary>
    public async Task DisconnectAsync()
    {
        using var limit = new CancellationTokenSource(AnswerWithin, _time);
        await _client.DisconnectAsync(new MqttClientDisconnectOptions(), limit.Token);
    }

    public void Dispose()
    {
        _client.Dispose();
        _dropped.TrySetResult();
    }

    private async Task SubscribeAsync(MqttTopicFilter filter, CancellationToken cancellation)
    {
        MqttClientSubscribeOptions options = new MqttClientSubscribeOptionsBuilder().WithTopicFilter(filter).Build();
        MqttClientSubscribeResult result =
            await WithinLimitAsync(token => _client.SubscribeAsync(options, token), cancellation);
        MqttClientSubscribeResultCode code = result.Items.First().ResultCode;
        if (code > MqttClientSubscribeResultCode.GrantedQoS2)
            throw new BrokerRefusalException($"it refused the subscription to {filter.Topic} ({code})");
    }

    private MqttClientOptions OptionsFor(BrokerAddress broker, string? clientId, (string Topic, byte[] Payload)? will)
    {
        MqttClientOptionsBuilder builder = new MqttClientOptionsBuilder()
            .WithTcpServer(broker.Host, broker.Port)
            .WithProtocolVersion(MqttProtocolVersion.V500)
            .WithClientId(clientId ?? Guid.NewGuid().ToString("N"))
            .WithCleanStart()
            .WithKeepAlivePeriod(KeepAlive);
        if (will is not null)
        {
            builder.WithWillTopic(will.Value.Topic)
                .WithWillPayload(will.Value.Payload)
                .WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce)
                .WithWillRetain();
        }

        if (broker.UsesTls)
            builder.WithTlsOptions(TlsOptionsFor(broker.Client!));

        MqttClientOptions options = builder.Build();
        ((MqttClientTcpOptions)options.ChannelOptions).BufferSize = SocketBufferBytes;
        return options;
    }

    /// <summary>
    /// The site's authority stands in for the system's. Nothing is looked up: a unit has no internet.
    /// </summary>
    private MqttClientTlsOptions TlsOptionsFor(ITlsClient client) => new MqttClientTlsOptionsBuilder()
        .UseTls()
        .WithSslProtocols(SslProtocols.Tls12 | SslProtocols.Tls13)
        .WithClientCertificates(new X509Certificate2Collection(client.Certificate))
        .WithTrustChain([client.Authority])
        .WithRevocationMode(X509RevocationMode.NoCheck)
        .WithCertificateValidationHandler(server =>
        {
            _refusalOfServer = client.RefusalOfServer(server.Certificate as X509Certificate2, _time.GetUtcNow());
            return _refusalOfServer is null;
        })
        .Build();

    private async Task<T> WithinLimitAsync<T>(Func<CancellationToken, Task<T>> work, CancellationToken cancellation)
    {
        using var limit = new CancellationTokenSource(AnswerWithin, _time);
        await using CancellationTokenRegistration _ = cancellation.Register(limit.Cancel);
        return await work(limit.Token);
    }
}

/// <summary>The broker said no to one message or subscription. The connection itself is sound.</summary>
public sealed class BrokerRefusalException(string message) : MqttCommunicationException(message);
