using System.Buffers;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Messaging.Uploads;
using Microsoft.Extensions.Logging;
using MQTTnet;
using MQTTnet.Exceptions;

namespace EdgeIdh.Messaging;

/// <summary>
/// A chair's connection to its broker: it empties the outbox, takes commands and receipts, and reconnects for as long
/// as it runs.
/// </summary>
/// <param name="instance">Tells this run of the chair from any other with its id.</param>
public sealed partial class ChairLink(
    ChairId id,
    string instance,
    IReadOnlyList<BrokerAddress> brokers,
    Outbox outbox,
    ChairClock clock,
    IChairInbox inbox,
    TimeProvider time,
    ILogger<ChairLink> logger) : ILinkStatus
{
    private static readonly TimeSpan LostAfter = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan RetainedArrivesWithin = TimeSpan.FromMilliseconds(100);

    private readonly Displacements _displacements = new(time);
    private readonly UploadLine _uploads = new(id, outbox, time);
    private long _heardAt = time.GetTimestamp();
    private bool _hasCaughtUp;
    private bool _hasReportedRefusal;
    private volatile BrokerConnection? _connection;

    public string? Trouble
    {
        get
        {
            if (time.GetElapsedTime(Volatile.Read(ref _heardAt)) < LostAfter)
                return null;

            string peer = outbox.Backlog.HasGateway ? "gateway" : "broker";
            return $"The chair has lost the {peer}, so its alarms show only here. "
                + "Keep the patient in sight, and call a technician.";
        }
    }

    public IUploadLine Uploads => _uploads;

    public bool IsIdShared => _displacements.AreRepeated;

    public bool IsConnected => _connection is { Dropped.IsCompleted: false } && Trouble is null;

    /// <summary>A new id for an instance or a connection.</summary>
    public static string NewId() => Guid.NewGuid().ToString("N")[..12];

    /// <summary>Runs until cancelled, and then tells the broker that the chair is leaving on purpose.</summary>
    public Task RunAsync(CancellationToken cancellation) =>
        Reconnecting.RunAsync(brokers, broker => ServeAsync(broker, cancellation), LogUnreachable, time, cancellation);

    private async Task ServeAsync(BrokerAddress broker, CancellationToken cancellation)
    {
        string connectionId = NewId();
        using var connection = new BrokerConnection(time, Receive) { Displaced = _displacements.Note };
        (string, byte[]) will = (id.TopicName(Topic.Status), Payloads.Status(false, connectionId, instance).Payload);
        await connection.ConnectAsync(broker, $"edgeidh.{id.Unit}.{id.Chair}", will, cancellation);
        _uploads.Use(connection);
        await SubscribeAsync(connection, cancellation);

        outbox.Post(Payloads.Status(true, connectionId, instance));
        outbox.ResendState();
        using var sender = new OutboxSender(outbox, message => PublishAsync(connection, message), time);
        await sender.SendPresentAsync();
        _connection = connection;
        LogConnected(broker, id);

        await sender.RunAsync(connection.Dropped, cancellation);
        if (!cancellation.IsCancellationRequested)
            throw new MqttCommunicationException("it closed the connection");

        await connection.PublishAsync(id, Payloads.Status(false, connectionId, instance, planned: true));
        await connection.DisconnectAsync();
    }

    /// <summary>
    /// On the first connection the chair reads its checkpoint before it says anything or takes a command.
    /// </summary>
    private async Task SubscribeAsync(BrokerConnection connection, CancellationToken cancellation)
    {
        if (!_hasCaughtUp)
        {
            await IgnoreRefusalAsync(
                connection.SubscribeAsync(id.TopicName(Topic.Checkpoint), retainAsPublished: false, cancellation));
        }

        await connection.SubscribeAsync(id.TopicName(Topic.Receipts), retainAsPublished: true, cancellation);
        if (!_hasCaughtUp)
        {
            // MQTT never says that a topic has nothing retained. What it has comes ahead of the answer just above.
            await Task.Delay(RetainedArrivesWithin, time, cancellation);
            await inbox.CatchUpAsync().WaitAsync(cancellation);
            _hasCaughtUp = true;
        }

        await connection.SubscribeAsync(id.TopicName(Topic.Commands), retainAsPublished: true, cancellation);
        try
        {
            await connection.SubscribeAtMostOnceAsync(id.TopicName(Topic.Scores), cancellation);
        }
        catch (BrokerRefusalException)
        {
            // A broker whose rights predate scores. That must not cut off the alarms.
        }
    }

    private async Task PublishAsync(BrokerConnection connection, Message message)
    {
        Task publishing = connection.PublishAsync(id, message);
        await (message.Topic == Topic.Checkpoint ? IgnoreRefusalAsync(publishing) : publishing);

        // Without a gateway, the broker's acknowledgement of the present is the sign of life. A waveform gets none.
        bool isPresent = message.IsState || message.Topic == Topic.Replies;
        if (isPresent && !outbox.Backlog.HasGateway)
            Volatile.Write(ref _heardAt, time.GetTimestamp());
    }

    /// <summary>A broker whose rights predate <c>checkpoint</c> refuses it. That must not cut off the alarms.</summary>
    private async Task IgnoreRefusalAsync(Task request)
    {
        try
        {
            await request;
        }
        catch (BrokerRefusalException refusal)
        {
            if (!_hasReportedRefusal)
                LogNoCheckpoint(refusal.Message);
            _hasReportedRefusal = true;
        }
    }

    private void Receive(MqttApplicationMessage message)
    {
        // An empty retained message is somebody clearing the topic.
        if (message.Retain && message.Payload.IsEmpty)
            return;

        if (message.Topic == id.TopicName(Topic.Commands))
            TakeCommand(CommandRequest.Parse(message.Payload, message.Retain));
        else if (message.Topic == id.TopicName(Topic.Scores))
            inbox.TakeScore(message.Payload, message.Retain);
        else if (message.Topic == id.TopicName(Topic.Checkpoint) && message.Retain)
            inbox.TakeCheckpoint(message.Payload.ToArray());
        else if (message.Topic == id.TopicName(Topic.Receipts) && !message.Retain)
            TakeReceipt(message.Payload);
        else if (message.Topic == UploadTopics.AnswersTo(id) && !message.Retain)
            _uploads.Receive(message.Payload);
    }

    private void TakeCommand(CommandRequest request)
    {
        inbox.Take(request);

        // A gateway asks this as it starts, and it may have been restored from a backup.
        if (request.Command is ResendStateCommand)
            _uploads.Recheck();
    }

    private void TakeReceipt(ReadOnlySequence<byte> payload)
    {
        if (Receipt.Parse(payload) is not { } receipt)
            return;

        Volatile.Write(ref _heardAt, time.GetTimestamp());
        _uploads.HearGateway();
        outbox.Backlog.Take(receipt);
        inbox.TakeReceipt(receipt);
        if (receipt.Time is { } gatewayTime)
            clock.Tell(gatewayTime, receipt.TimeChecked);
    }

    [LoggerMessage(LogLevel.Information, "Connected to {Broker} as {Chair}.")]
    private partial void LogConnected(BrokerAddress broker, ChairId chair);

    [LoggerMessage(
        LogLevel.Warning,
        "The broker at {Broker} cannot be used: {Failure}. Monitoring goes on, and messages wait for it.")]
    private partial void LogUnreachable(BrokerAddress broker, string failure);

    [LoggerMessage(
        LogLevel.Warning,
        "The broker cannot stand in for a failed disk: {Refusal}. Update the gateway, or the broker's list of rights.")]
    private partial void LogNoCheckpoint(string refusal);
}
