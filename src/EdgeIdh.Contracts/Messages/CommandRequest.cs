using System.Buffers;
using System.Text.Json;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Json;

namespace EdgeIdh.Contracts.Messages;

/// <summary>A message on <c>commands</c>: a command, or why it is none. Either way it gets a reply.</summary>
/// <param name="Id">The id as it was sent, text or number, for the reply; null if none could be read.</param>
public sealed record CommandRequest(JsonElement? Id, Command? Command, string? Error)
{
    private const int LongestIdBytes = 1024;

    /// <summary>The chair that it is for, if it says. That is known even of one that is no valid command.</summary>
    public string? Instance { get; init; }

    public static CommandRequest Parse(ReadOnlySequence<byte> payload, bool retained)
    {
        JsonElement? id = null;
        string? instance = null;
        try
        {
            using JsonDocument document = Wire.Parse(payload);
            Decoder.RequireObject(document.RootElement);
            instance = InstanceOf(document.RootElement);
            id = IdOf(document.RootElement) ?? throw Require.Missing("id", "text that is new for each command");
            if (retained)
            {
                throw new BadInputException(
                    "The command is retained, so it could be of any age. "
                    + "Clear it, and publish it without the retain flag.");
            }

            return new CommandRequest(id, CommandJson.Read(document.RootElement), null) { Instance = instance };
        }
        catch (InvalidOperationException)
        {
            const string Why = "Its names and its id must be text that is valid Unicode. Send it as UTF-8.";
            return new CommandRequest(null, null, Why);
        }
        catch (JsonException error)
        {
            string problem = $"The command is not valid JSON ({error.Message})";
            return new CommandRequest(null, null, $"{problem} Send one object, with an \"id\" and a \"type\".");
        }
        catch (BadInputException error)
        {
            return new CommandRequest(id, null, error.Message) { Instance = instance };
        }
    }

    private static string? InstanceOf(JsonElement command) =>
        command.TryGetProperty("instance", out JsonElement instance) && instance.ValueKind == JsonValueKind.String
            ? instance.GetString()
            : null;

    private static JsonElement? IdOf(JsonElement command)
    {
        if (!command.TryGetProperty("id", out JsonElement id))
            return null;
        if (id.ValueKind is not (JsonValueKind.String or JsonValueKind.Number))
            return null;
        return id.ToString().Length is > 0 and <= LongestIdBytes ? id.Clone() : null;
    }
}
