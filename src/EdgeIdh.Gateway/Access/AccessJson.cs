using System.Text.Json.Serialization;
using EdgeIdh.Contracts;

namespace EdgeIdh.Gateway.Access;

/// <summary>The generated JSON of the files that say who may use the gateway.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    NewLine = "\n",
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    Converters = [typeof(SnakeCase<UserRole>), typeof(SnakeCase<AccountKind>)])]
[JsonSerializable(typeof(AccountsCopy))]
[JsonSerializable(typeof(SignInsFile))]
internal sealed partial class AccessJson : JsonSerializerContext;
