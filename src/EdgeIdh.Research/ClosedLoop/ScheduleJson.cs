using System.Text.Json.Serialization;
using EdgeIdh.Contracts;

namespace EdgeIdh.Research.ClosedLoop;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    Converters = [typeof(SnakeCase<Kit>), typeof(UnknownAsNull)])]
[JsonSerializable(typeof(ScheduleTrial))]
internal sealed partial class ScheduleJson : JsonSerializerContext;
