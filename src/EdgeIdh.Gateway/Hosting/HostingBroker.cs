using System.Buffers;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Brokers;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Messaging;
using EdgeIdh.Messaging.Uploads;
using Microsoft.Extensions.DependencyInjection;

namespace EdgeIdh.Gateway.Hosting;

/// <summary>
/// Makes hosted chairs look like any other to the rest of the gateway. Their messages go to it directly, so their
/// alarms need no broker. The broker gets a copy for dashboards, and brings them other people's commands.
/// </summary>
internal sealed class HostingBroker([FromKeyedServices(HostingBroker.Inner)] IBroker broker, HostedChairs hosted)
    : IBroker
{
    /// <summary>The key of the real broker.</summary>
    public const string Inner = "inner";

    private Receiver _receive = null!;

    public IReadOnlyList<BrokerAddress> Addresses => broker.Addresses;

    public bool IsConnected => broker.IsConnected;

    public int Connections => broker.Connections;

    public async Task StartAsync(Receiver receive)
    {
        _receive = receive;
        await hosted.OpenAsync(Publish, broker.Send);
        await broker.StartAsync(Receive);
        hosted.Connect();
    }

    public async Task StopAsync()
    {
        await hosted.StopAsync();
        await broker.StopAsync();
    }

    public void Send(ChairId chair, Message message)
    {
        bool isForChair = message.Topic is Topic.Commands or Topic.Receipts;
        Seat? seat = isForChair ? hosted.Find(chair) : null;
        if (seat is { IsHosted: true })
            seat.Chair.Receive(message, retained: false);
        if (seat is not { IsHosted: true, IsBoardInSession: false })
            broker.Send(chair, message);
    }

    public void Send(ChairId chair, UploadAnswer answer) => broker.Send(chair, answer);

    private void Publish(ChairId chair, Message message)
    {
        _receive(chair.TopicName(message.Topic), new ReadOnlySequence<byte>(message.Payload), retained: false);
        broker.Send(chair, message);
    }

    private Refusal? Receive(string topicName, ReadOnlySequence<byte> payload, bool retained)
    {
        bool mayBeHosted = !hosted.IsEmpty && payload.Length <= Wire.LargestBytes;
        if (mayBeHosted && ChairId.Parse(topicName) is (ChairId id, Topic topic) && hosted.Find(id) is { } seat)
        {
            if (!IsForGateway(seat, new Message(topic, payload.ToArray()), retained))
                return null;
        }

        return _receive(topicName, payload, retained);
    }

    /// <summary>
    /// Sorts what the broker brings under a hosted chair's id: a command, an echo, or a board's word.
    /// </summary>
    private bool IsForGateway(Seat seat, Message message, bool retained)
    {
        if (message.Topic is Topic.Commands or Topic.Scores or Topic.Checkpoint)
        {
            seat.Chair.Receive(message, retained);
            return true;
        }

        if (seat.IsEcho(message))
            return false;
        if (!seat.IsHosted)
            return true;

        if (!retained && message.Topic is Topic.Info or Topic.Health)
            hosted.HearBoard(seat, message);

        // A board that waits its turn is no rival. One that has a patient must show, whatever else does.
        return !retained && seat.IsBoardInSession;
    }
}
