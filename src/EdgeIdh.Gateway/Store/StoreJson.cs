using System.Text.Json.Serialization;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Gateway.Store;

/// <summary>The generated JSON of the columns that hold some. The store's version is theirs too.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(SessionFigures))]
[JsonSerializable(typeof(double?[][]), TypeInfoPropertyName = "Readings")]
internal sealed partial class StoreJson : JsonSerializerContext;
