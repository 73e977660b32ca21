using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts.Json;
using EdgeIdh.Contracts.Study;

namespace EdgeIdh.Contracts.Messages;

/// <summary>The gateway's word to a chair: what it has stored, that it is there, and what time it is.</summary>
/// <param name="Session">Null for an idle chair.</param>
/// <param name="Seq">The highest that is stored with none missing before it.</param>
/// <param name="Storing">False while the store is down, when sending anything again would be in vain.</param>
/// <param name="TimeChecked">The gateway's clock is set from the network, or agrees with a chair's that is.</param>
public sealed record Receipt(
    string? Session,
    [property: JsonRequired] long Seq,
    DateTimeOffset? Time = null,
    bool Storing = true,
    bool TimeChecked = false)
{
    /// <summary>The study that the chair's unit is running. If <see cref="Storing"/>, null means none.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StudyTerms? Study { get; init; }

    /// <returns>Null if it is none.</returns>
    public static Receipt? Parse(ReadOnlySequence<byte> payload)
    {
        try
        {
            using JsonDocument document = Wire.Parse(payload);
            Receipt receipt = Decoder.Read(document.RootElement, WireJson.Outputs.Receipt);
            receipt.Study?.Check();
            return receipt.Seq is >= 0 and <= int.MaxValue ? receipt : null;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or BadInputException)
        {
            return null;
        }
    }

    public Message ToMessage() =>
        new(Topic.Receipts, JsonSerializer.SerializeToUtf8Bytes(this, WireJson.Outputs.Receipt));
}
