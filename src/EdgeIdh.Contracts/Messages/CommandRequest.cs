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

    public static CommandRequest Parse(ReadOnlySequence<byte> payload, bool retained, DateTimeOffset now)
    {
        JsonElement? id = null;
        try
        {
            using JsonDocument document = Wire.Parse(payload);
            Decoder.RequireObject(document.RootElement);
            id = IdOf(document.RootElement) ?? throw Require.Missing("id", "text that is new for each command");
            if (retained)
            {
                throw new BadInputException(
                    "The command is retained, so it could be of any age. Clear it, and publish it without the retain flag.");
            }

            Command command = CommandJson.Read(document.RootElement);
            if (command.Expires is { } expires && expires < now)
            {
                throw new BadInputException(
                    $"The command expired at {Wire.Text(expires)}, and the chair's clock says {Wire.Text(now)}. Send it again.");
            }

            return new CommandRequest(id, command, null);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return new CommandRequest(
                null, null, $"The command is not valid JSON ({error.Message}) Send one object, with an \"id\" and a \"type\".");
        }
        catch (BadInputException error)
        {
            return new CommandRequest(id, null, error.Message);
        }
    }

    private static JsonElement? IdOf(JsonElement command)
    {
        if (!command.TryGetProperty("id", out JsonElement id) || id.ValueKind is not (JsonValueKind.String or JsonValueKind.Number))
            return null;
        return id.ToString().Length is > 0 and <= LongestIdBytes ? id.Clone() : null;
    }
}
