using System.Text.Json;
using System.Text.Json.Serialization;

namespace EdgeIdh.Contracts;

/// <summary>Enum values by their <c>snake_case</c> names, sets of flags included.</summary>
public sealed class SnakeCase<T>()
    : JsonStringEnumConverter<T>(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false)
    where T : struct, Enum;
