using System.Buffers;
using System.Text.Json;
using System.Text.Unicode;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway;

/// <summary>The way in for every message. It refuses what is unsound, passes the rest on, and never waits.</summary>
internal sealed class Intake(GatewaySettings settings, Chairs chairs, StoreQueue store, CommandRelay relay, Refusals refusals, Meters meters)
{
    /// <param name="retained">It comes from the broker's memory, and may be of any age.</param>
    /// <returns>Why it was refused, or null.</returns>
    public Refusal? Take(string topicName, ReadOnlySequence<byte> payload, bool retained)
    {
        if (payload.Length > Wire.LargestBytes)
            return Refuse(Refusal.TooLarge, topicName, $"It is {payload.Length} bytes long, and the limit is {Wire.LargestBytes}.");
        if (ChairId.Parse(topicName) is not var (id, topic))
            return Unknown(topicName);

        // An empty message clears a retained topic.
        if (!settings.Serves(id.Unit) || topic is Topic.Commands or Topic.Receipts or Topic.GatewayAlarms || payload.IsEmpty)
            return null;
        if (chairs.Find(id)?.Admits(topic) == false)
            return Refuse(Refusal.Flood, topicName, "The chair is sending too fast.");

        try
        {
            byte[] bytes = payload.ToArray();
            if (!Utf8.IsValid(bytes))
                return Refuse(Refusal.Malformed, topicName, "It is not UTF-8.");

            using JsonDocument json = Wire.Parse(new ReadOnlySequence<byte>(bytes));
            Said said = Said.Read(topic, json.RootElement, bytes);

            // In valid JSON a line end is mere space, and the live stream and the store both go by lines.
            bytes.AsSpan().Replace((byte)'\n', (byte)' ');
            bytes.AsSpan().Replace((byte)'\r', (byte)' ');
            return Route(id, said, retained) ? null : Refuse(Refusal.TooManyChairs, topicName, $"The gateway already has {Chairs.Most} chairs.");
        }
        catch (Exception error) when (error is JsonException or BadInputException or InvalidOperationException)
        {
            return Refuse(Refusal.Malformed, topicName, error.Message);
        }
    }

    private bool Route(ChairId id, Said said, bool retained)
    {
        if (chairs.FindOrAdd(id) is not { } chair)
            return false;

        meters.Received.WithLabels(said.Topic.Name()).Inc();
        chair.Take(said, retained);
        if (said is Said.Numbered numbered)
            store.Add(chair, numbered);
        else if (said is Said.Reply reply && !retained)
            relay.Take(id, reply);
        return true;
    }

    // Other people's topics, and a topic that a later version adds, are not ours to refuse.
    private Refusal? Unknown(string topicName) => topicName.Split('/') switch
    {
        ["edgeidh", "v1", var unit, var chair, _] when ChairId.IsName(unit) && ChairId.IsName(chair) => null,
        ["edgeidh", "v1", ..] => Refuse(Refusal.BadId, topicName, "A unit's or chair's id is 1 to 64 letters, digits, hyphens and underscores."),
        ["edgeidh", ..] => Refuse(Refusal.UnknownVersion, topicName, "This gateway speaks v1."),
        _ => null,
    };

    private Refusal Refuse(Refusal reason, string topicName, string why)
    {
        refusals.Note(reason, topicName, why);
        return reason;
    }
}
