using System.Text.Json;
using EdgeIdh.Contracts.Json;

namespace EdgeIdh.Contracts.Messages;

/// <summary>
/// What a chair publishes, as docs/mqtt.md describes it. A reader passes over members that it does not know.
/// </summary>
public abstract record ChairMessage
{
    private const int LongestSession = 128;

    /// <summary>Decodes a payload, once, into its topic's type.</summary>
    /// <returns>Null for a topic that has no type here, such as <c>waveform</c>.</returns>
    /// <exception cref="BadInputException">A member is missing, or of the wrong kind.</exception>
    public static ChairMessage? Read(Topic topic, JsonElement json)
    {
        ChairMessage? message = topic switch
        {
            Topic.Status => Decoder.Read(json, WireJson.Outputs.StatusMessage),
            Topic.Info => Decoder.Read(json, WireJson.Outputs.InfoMessage),
            Topic.Health => Decoder.Read(json, WireJson.Outputs.HealthMessage),
            Topic.Alarms => Decoder.Read(json, WireJson.Outputs.AlarmsMessage),
            Topic.Replies => Decoder.Read(json, WireJson.Outputs.ReplyMessage),
            Topic.Features or Topic.Events => NumberedMessage.Read(topic, json),
            _ => null,
        };
        message?.Check();
        return message;
    }

    /// <exception cref="BadInputException">A member is missing, or out of its range.</exception>
    private protected abstract void Check();

    /// <summary>A session's id goes into addresses and file names.</summary>
    private protected static void CheckSession(string? session)
    {
        if (session is null)
            return;

        bool isPlain = session.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.' or ':');
        if (!isPlain || session.Length is 0 or > LongestSession)
        {
            throw new BadInputException(
                $"\"session\" must be 1 to {LongestSession} letters, digits and the marks - _ . and :.");
        }
    }
}
