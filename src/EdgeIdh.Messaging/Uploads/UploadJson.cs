using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Messaging.Uploads;

[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    AllowOutOfOrderMetadataProperties = true,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(UploadRequest))]
[JsonSerializable(typeof(UploadAnswer))]
internal sealed partial class UploadJson : JsonSerializerContext
{
    /// <exception cref="BadInputException">It is too long, malformed, or lacks a member.</exception>
    public static T Read<T>(ReadOnlySequence<byte> payload, JsonTypeInfo<T> type)
    {
        try
        {
            using JsonDocument json = Wire.Parse(payload);
            return json.Deserialize(type) ?? throw new JsonException("It is not a JSON object.");
        }
        catch (Exception error) when (error is JsonException or NotSupportedException or InvalidOperationException)
        {
            throw new BadInputException(error.Message, error);
        }
    }
}
