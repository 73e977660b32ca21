using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Json;

namespace EdgeIdh.Contracts.Messages;

/// <summary>A row of features, or an event: the messages that a session numbers, and that a gateway stores.</summary>
/// <param name="Type">An event's type, or <see cref="Features"/>.</param>
/// <param name="CuffRisk">Of a row of features, whose columns are an open set: see <see cref="Field.AllOf"/>.</param>
public sealed record NumberedMessage(
    string Session, int Seq, DateTimeOffset? Time, double? TimeS, string Type, double? CuffRisk) : ChairMessage
{
    public const string Features = "features";

    private const int LongestType = 32;

    /// <summary>Null for a row of features.</summary>
    [JsonIgnore]
    public SessionEvent? Event { get; private init; }

    /// <summary>Tells apart the events whose type is <c>session</c>.</summary>
    [JsonInclude]
    internal string? State { get; init; }

    /// <param name="topic"><c>features</c> or <c>events</c>.</param>
    /// <exception cref="BadInputException">It has no session, number or type.</exception>
    public static new NumberedMessage Read(Topic topic, JsonElement json)
    {
        NumberedMessage message = Decoder.Read(json, WireJson.Outputs.NumberedMessage);
        message.Check();
        if (topic == Topic.Features)
            return message with { Type = Features };

        if (message.Type is null or Features)
            throw Require.Missing("type", "the kind of event");
        return message with { Event = EventJson.Read(json, message.Type, message.State, message.TimeS) };
    }

    private protected override void Check()
    {
        CheckSession(Session ?? throw Require.Missing("session", "the session's id"));
        Require.NoLongerThan("type", Type, LongestType);
        if (Seq < 1)
            throw Require.Missing("seq", "its number in the session, from 1");
    }
}
