using System.Text.Json.Serialization;

namespace EdgeIdh.Gateway.Common;

/// <summary>The generated JSON of the small files that lie beside recordings and backups.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata,
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(RecordingNote))]
[JsonSerializable(typeof(ErasureRecord))]
internal sealed partial class FileJson : JsonSerializerContext;
