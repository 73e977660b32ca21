using System.Threading.Channels;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Messaging;
using EdgeIdh.Messaging.Uploads;
using Microsoft.Extensions.Logging;
using MQTTnet;
using MQTTnet.Exceptions;

namespace EdgeIdh.Gateway.Brokers;

/// <summary>
/// The gateway as a client of Mosquitto or a cluster. It keeps no session there, since receipts make up for whatever it
/// misses.
/// </summary>
internal sealed partial class OutsideBroker(GatewaySettings settings, TimeProvider time, ILogger<OutsideBroker> logger)
    : IBroker, IDisposable
{
    // Under the twenty unacknowledged messages that Mosquitto allows a client.
    private const int Senders = 8;

    // Every chair's messages come down this one socket. With MQTTnet's 8 KB, a burst closes TCP's window for seconds.
    private const int SocketBufferBytes = 4 << 20;

    private static readonly TimeSpan FirstAttemptWait = TimeSpan.FromSeconds(2);

    private readonly Channel<MqttApplicationMessage>[] _outgoing =
        [.. Enumerable.Range(0, Senders).Select(_ => OutgoingQueue.Create<MqttApplicationMessage>())];

    // Kept through reconnections, so that a cluster drops the queue that this gateway left on a dead node.
    private readonly string _clientId = $"edgeidh-gateway-{Guid.NewGuid():N}";
    private readonly CutOffGuard _uploadsGuard = new(time);
    private readonly CancellationTokenSource _stop = new();
    private readonly TaskCompletionSource _attempted = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Task _running = Task.CompletedTask;

    public IReadOnlyList<BrokerAddress> Addresses => settings.Brokers;

    public bool IsConnected { get; private set; }

    public int Connections { get; private set; }

    public async Task StartAsync(Receiver receive)
    {
        BrokerAddress[] nodes = [.. settings.Brokers.Select(broker => broker.For(settings.Credentials))];
        _running =
            Reconnecting.RunAsync(nodes, broker => ServeAsync(broker, receive), LogUnreachable, time, _stop.Token);
        await Task.WhenAny(_attempted.Task, Task.Delay(FirstAttemptWait, time));
    }

    public async Task StopAsync()
    {
        await _stop.CancelAsync();
        await _running;
    }

    public void Send(ChairId chair, Message message) => Queue(chair, BrokerConnection.ToMqtt(chair, message));

    public void Send(ChairId chair, UploadAnswer answer) => Queue(chair, UploadTopics.ToMqtt(chair, answer));

    public void Dispose() => _stop.Dispose();

    private static async Task SendAllAsync(
        BrokerConnection connection, ChannelReader<MqttApplicationMessage> queue, CancellationToken cancellation)
    {
        await foreach (MqttApplicationMessage message in queue.ReadAllAsync(cancellation))
            await connection.PublishAsync(message);
    }

    // One chair's messages share a sender, and so keep their order.
    private void Queue(ChairId chair, MqttApplicationMessage message)
    {
        if (IsConnected)
            _outgoing[(uint)chair.GetHashCode() % Senders].Writer.TryWrite(message);
    }

    /// <summary>A broker whose rights leave out recordings must still bring the alarms.</summary>
    private async Task SubscribeToUploadsAsync(BrokerConnection connection, CancellationToken cancellation)
    {
        try
        {
            foreach (string unit in settings.Units.DefaultIfEmpty("+"))
                await connection.SubscribeAsync(UploadTopics.RequestsIn(unit), retainAsPublished: true, cancellation);
            _uploadsGuard.NoteSuccess();
        }
        catch (BrokerRefusalException refusal)
        {
            LogNoUploads(refusal.Message);
        }
        catch (Exception error) when (BrokerConnection.Failure(error) is not null)
        {
            _uploadsGuard.NoteCutOff();
            throw;
        }
    }

    private async Task ServeAsync(BrokerAddress broker, Receiver receive)
    {
        using var connection = new BrokerConnection(
            time, message => receive(message.Topic, message.Payload, message.Retain))
        {
            SocketBufferBytes = SocketBufferBytes,
        };
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(_stop.Token);
        Task[] senders = [];
        try
        {
            await connection.ConnectAsync(broker, _clientId, will: null, stop.Token);

            // With every unit, other versions' topics are taken too, so that they are seen to be refused.
            IEnumerable<string> filters = settings.Units.Select(unit => $"{ChairId.TopicRoot}/{unit}/#");
            foreach (string filter in filters.DefaultIfEmpty("edgeidh/#"))
                await connection.SubscribeToManyAsync(filter, stop.Token);
            if (_uploadsGuard.MayTry)
                await SubscribeToUploadsAsync(connection, stop.Token);
            else
                LogNoUploads("it closes the connection when it is asked for them");
            Connections++;
            IsConnected = true;
            _attempted.TrySetResult();
            LogConnected(broker);

            senders = [.. _outgoing.Select(queue => SendAllAsync(connection, queue.Reader, stop.Token))];
            await await Task.WhenAny([connection.Dropped, .. senders]);
            throw new MqttCommunicationException("it closed the connection");
        }
        finally
        {
            IsConnected = false;
            _attempted.TrySetResult();
            await stop.CancelAsync();
            await Task.WhenAll(senders).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

            // A receipt that waited would tell a chair the wrong time.
            foreach (Channel<MqttApplicationMessage> queue in _outgoing)
            {
                while (queue.Reader.TryRead(out _))
                {
                }
            }
        }
    }

    [LoggerMessage(LogLevel.Information, "Connected to the broker at {Broker}.")]
    private partial void LogConnected(BrokerAddress broker);

    [LoggerMessage(
        LogLevel.Warning, "The broker at {Broker} cannot be used: {Failure}. Chairs keep their messages until it can.")]
    private partial void LogUnreachable(BrokerAddress broker, string failure);

    [LoggerMessage(
        LogLevel.Warning,
        "The broker brings no recordings, as {Cause}. "
        + "Give the gateway the right to edgeidh-recordings/#, and restart it.")]
    private partial void LogNoUploads(string cause);
}
