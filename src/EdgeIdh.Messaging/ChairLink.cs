using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging.Delivery;
using Microsoft.Extensions.Logging;
using MQTTnet;
using MQTTnet.Exceptions;

namespace EdgeIdh.Messaging;

/// <summary>A chair's connection to its broker: it empties the outbox, takes commands and receipts, and reconnects for as long as it runs.</summary>
public sealed partial class ChairLink(
    ChairId id, IReadOnlyList<BrokerAddress> brokers, Outbox outbox, ChairClock clock, Action<CommandRequest> take, TimeProvider time, ILogger<ChairLink> logger)
{
    // At most a thousand messages a second, so that a long backlog is never taken for a flood.
    private const int MessagesPerSpell = 100;

    private static readonly TimeSpan Spell = TimeSpan.FromMilliseconds(100), LostAfter = TimeSpan.FromSeconds(15);

    private readonly string _instance = NewId();
    private long _heardAt = time.GetTimestamp();
    private volatile BrokerConnection? _connection;

    /// <summary>Why nobody can be relied on to see this chair's alarms, or null.</summary>
    public string? Trouble => time.GetElapsedTime(Volatile.Read(ref _heardAt)) < LostAfter ? null
        : $"The chair has lost the {(outbox.Backlog.HasGateway ? "gateway" : "broker")}, so its alarms show only here. Keep the patient in sight, and call a technician.";

    public bool IsConnected => _connection is { Dropped.IsCompleted: false } && Trouble is null;

    /// <summary>Runs until cancelled, and then tells the broker that the chair is leaving on purpose.</summary>
    public Task RunAsync(CancellationToken cancellation) => Reconnecting.RunAsync(brokers, broker => ServeAsync(broker, cancellation), LogUnreachable, time, cancellation);

    private static string NewId() => Guid.NewGuid().ToString("N")[..12];

    private async Task ServeAsync(BrokerAddress broker, CancellationToken cancellation)
    {
        string connectionId = NewId();
        using var connection = new BrokerConnection(time, Receive);
        await connection.ConnectAsync(broker, $"edgeidh.{id.Unit}.{id.Chair}", (id.TopicName(Topic.Status), Payloads.Status(false, connectionId, _instance).Payload), cancellation);
        await connection.SubscribeAsync(id.TopicName(Topic.Commands), retainAsPublished: true, cancellation);
        await connection.SubscribeAsync(id.TopicName(Topic.Receipts), retainAsPublished: true, cancellation);
        outbox.Post(Payloads.Status(true, connectionId, _instance));
        outbox.ResendState();
        await SendPresentAsync(connection);
        _connection = connection;
        LogConnected(broker, id);

        // The backlog has a loop of its own because it reads the disk, and a stalled disk must not hold up an alarm.
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task present = KeepSendingPresentAsync(connection, stop.Token), backlog = Task.Run(() => SendBacklogAsync(connection, stop.Token), CancellationToken.None);
        await Task.WhenAny(present, backlog, connection.Dropped);
        await stop.CancelAsync();
        await Task.WhenAll(present, backlog);
        if (!cancellation.IsCancellationRequested)
            throw new MqttCommunicationException("it closed the connection");

        await connection.PublishAsync(id, Payloads.Status(false, connectionId, _instance, planned: true));
        await connection.DisconnectAsync();
    }

    private async Task KeepSendingPresentAsync(BrokerConnection connection, CancellationToken cancellation)
    {
        while (await outbox.Posted.WaitAsync(cancellation))
            await SendPresentAsync(connection);
    }

    private async Task SendPresentAsync(BrokerConnection connection)
    {
        while (outbox.Next() is { } message)
        {
            await connection.PublishAsync(id, message);
            outbox.Delivered(message);
            if (message.Topic != Topic.Waveform && !outbox.Backlog.HasGateway)
                Volatile.Write(ref _heardAt, time.GetTimestamp());
        }
    }

    private async Task SendBacklogAsync(BrokerConnection connection, CancellationToken cancellation)
    {
        (long spellAt, int sent) = (time.GetTimestamp(), 0);
        do
        {
            while (!cancellation.IsCancellationRequested && outbox.Backlog.Next() is var (log, seq) && log.Read(seq) is { } message)
            {
                await connection.PublishAsync(id, message);
                outbox.Backlog.Published(log, seq);
                if (++sent % MessagesPerSpell != 0)
                    continue;

                if (Spell - time.GetElapsedTime(spellAt) is { Ticks: > 0 } rest)
                    await Task.Delay(rest, time, CancellationToken.None);
                spellAt = time.GetTimestamp();
            }

            outbox.Backlog.Tidy();
        }
        while (await outbox.Backlog.Changed.WaitAsync(cancellation));
    }

    private void Receive(MqttApplicationMessage message)
    {
        if (message.Topic == id.TopicName(Topic.Commands))
        {
            // An empty retained message is somebody clearing the topic.
            if (!(message.Retain && message.Payload.IsEmpty))
                take(CommandRequest.Parse(message.Payload, message.Retain, clock.Now));
        }
        else if (!message.Retain && Receipt.Parse(message.Payload) is { } receipt)
        {
            Volatile.Write(ref _heardAt, time.GetTimestamp());
            outbox.Backlog.Take(receipt);
            if (receipt.Time is { } served)
                clock.Tell(served);
        }
    }

    [LoggerMessage(LogLevel.Information, "Connected to {Broker} as {Chair}.")]
    private partial void LogConnected(BrokerAddress broker, ChairId chair);

    [LoggerMessage(LogLevel.Warning, "The broker at {Broker} cannot be used: {Failure}. Monitoring goes on, and messages wait for it.")]
    private partial void LogUnreachable(BrokerAddress broker, string failure);
}
