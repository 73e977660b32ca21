using System.Buffers;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Gateway.Uploads;
using EdgeIdh.Messaging.Uploads;

namespace EdgeIdh.Gateway.Live;

/// <summary>The way in for every message. It refuses what is unsound, passes the rest on, and never waits.</summary>
internal sealed class Intake(
    GatewaySettings settings,
    ChairRegistry chairs,
    StoreQueue store,
    CommandRelay relay,
    UploadDesk uploads,
    Refusals refusals,
    Meters meters)
{
    private const string IdRule = "A unit's or chair's id is 1 to 64 letters, digits, hyphens and underscores.";

    /// <param name="retained">It comes from the broker's memory, and may be of any age.</param>
    /// <returns>Why it was refused, or null.</returns>
    public Refusal? Take(string topicName, ReadOnlySequence<byte> payload, bool retained)
    {
        if (payload.Length > Wire.LargestBytes)
        {
            string why = $"It is {payload.Length} bytes long, and the limit is {Wire.LargestBytes}.";
            return Refuse(Refusal.TooLarge, topicName, why);
        }

        if (UploadTopics.SenderOf(topicName) is { } sender)
            return uploads.Take(sender, payload, retained);
        if (ChairId.Parse(topicName) is not (ChairId id, Topic topic))
            return JudgeUnknownTopic(topicName);

        // The gateway reads no score, but its own broker can keep a flood of them off a chair's connection.
        if (topic == Topic.Scores && chairs.Find(id)?.Admits(topic) == false)
            return Refuse(Refusal.Flood, topicName, "The chair is being sent scores too fast.");
        if (topic is Topic.Scores or Topic.Unblinded)
            return null;

        // An empty message clears a retained topic.
        bool isForGateway = topic is not (Topic.Commands or Topic.Receipts or Topic.GatewayAlarms or Topic.Checkpoint);
        if (!isForGateway || payload.IsEmpty || !settings.Serves(id.Unit))
            return null;
        if (chairs.Find(id)?.Admits(topic) == false)
            return Refuse(Refusal.Flood, topicName, "The chair is sending too fast.");

        ReceivedMessage message;
        try
        {
            message = ReceivedMessage.Decode(topic, payload.ToArray());
        }
        catch (BadInputException error)
        {
            return Refuse(Refusal.Malformed, topicName, error.Message);
        }

        if (chairs.FindOrAdd(id) is not { } chair)
            return Refuse(Refusal.TooManyChairs, topicName, $"There are already {GatewaySettings.MostChairs} chairs.");

        Route(chair, message, retained);
        return null;
    }

    private void Route(LiveChair chair, ReceivedMessage message, bool retained)
    {
        meters.Received.WithLabels(message.Topic.Name()).Inc();
        if (retained)
            chair.Recall(message);
        else
            chair.Hear(message);

        if (message.AsSessionMessage() is { } numbered)
            store.Add(chair.Id, numbered);
        else if (message.Content is ReplyMessage reply && !retained)
            relay.Take(chair.Id, reply);
    }

    // Other people's topics, and a topic that a later version adds, are not ours to refuse.
    private Refusal? JudgeUnknownTopic(string topicName) => topicName.Split('/') switch
    {
        ["edgeidh", "v1", var unit, var chair, _] when ChairId.IsName(unit) && ChairId.IsName(chair) => null,
        ["edgeidh", "v1", ..] => Refuse(Refusal.BadId, topicName, IdRule),
        ["edgeidh", ..] => Refuse(Refusal.UnknownVersion, topicName, "This gateway speaks v1."),
        _ => null,
    };

    private Refusal Refuse(Refusal reason, string topicName, string why)
    {
        refusals.Note(reason, topicName, why);
        return reason;
    }
}
