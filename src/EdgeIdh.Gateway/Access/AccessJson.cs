using System.Text.Json;
using System.Text.Json.Serialization;

namespace EdgeIdh.Gateway.Access;

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, WriteIndented = true, NewLine = "\n", RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true,
    Converters = [typeof(ByName<UserRole>), typeof(ByName<AccountKind>)])]
[JsonSerializable(typeof(AccountsCopy))]
internal sealed partial class AccessJson : JsonSerializerContext;

internal sealed class ByName<T>() : JsonStringEnumConverter<T>(JsonNamingPolicy.SnakeCaseLower, allowIntegerValues: false) where T : struct, Enum;
