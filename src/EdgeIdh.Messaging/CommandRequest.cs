using System.Buffers;
using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;

namespace EdgeIdh.Messaging;

/// <summary>A message on <c>commands</c>: a command, or why it is none. Either way it gets a reply.</summary>
/// <param name="IdJson">The id as it was sent, for the reply; null if none could be read.</param>
public sealed record CommandRequest(string? IdJson, Command? Command, string? Error)
{
    public static CommandRequest Parse(ReadOnlySequence<byte> payload, bool retained, DateTimeOffset now)
    {
        string? idJson = null;
        try
        {
            using JsonDocument document = Wire.Parse(payload);
            var json = new JsonMembers(document.RootElement);
            if (json.Id() is not { Length: > 0 })
                throw JsonMembers.Missing("id", "text that is new for each command");

            idJson = document.RootElement.GetProperty("id").GetRawText();
            if (retained)
                throw new BadInputException("The command is retained, so it could be of any age. Clear it, and publish it without the retain flag.");
            if (json.Text("expires") is { } expires && Wire.ParseTime(expires, "expires") < now)
                throw new BadInputException($"The command expired at {expires}, and the chair's clock says {now.UtcDateTime:s}Z. Send it again.");
            return new CommandRequest(idJson, CommandJson.Read(document.RootElement, fromRecording: false), null);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return new CommandRequest(null, null, $"The command is not valid JSON ({error.Message}) Send one object, with an \"id\" and a \"type\".");
        }
        catch (BadInputException error)
        {
            return new CommandRequest(idJson, null, error.Message);
        }
    }
}
