using System.Buffers;
using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;

namespace EdgeIdh.Messaging;

/// <summary>The gateway's word to a chair: what it has stored, that it is there, and what time it is.</summary>
/// <param name="Session">Null for an idle chair.</param>
/// <param name="Seq">The highest that is stored with none missing before it.</param>
/// <param name="Storing">False while the store is down, when sending anything again would be in vain.</param>
public sealed record Receipt(string? Session, long Seq, DateTimeOffset? Time = null, bool Storing = true)
{
    /// <returns>Null if it is none.</returns>
    public static Receipt? Parse(ReadOnlySequence<byte> payload)
    {
        try
        {
            using JsonDocument document = Wire.Parse(payload);
            var json = new JsonMembers(document.RootElement);
            return json.WholeNumber("seq", 0, int.MaxValue) is not { } seq ? null : new Receipt(
                json.Text("session"),
                seq,
                json.Text("time") is { } time ? Wire.ParseTime(time, "time") : null,
                !(document.RootElement.TryGetProperty("storing", out JsonElement storing) && storing.ValueKind == JsonValueKind.False));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or BadInputException)
        {
            return null;
        }
    }

    public Message ToMessage() => new(Topic.Receipts, Wire.Write(json =>
    {
        json.WriteFields([new("session", Session), new("seq", Seq), new("time", Time is { } time ? Wire.Text(time) : null)]);
        json.WriteBoolean("storing", Storing);
    }));
}
