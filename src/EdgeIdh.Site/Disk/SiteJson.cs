using System.Text.Json.Serialization;
using EdgeIdh.Site.Authority;
using EdgeIdh.Site.Identities;
using EdgeIdh.Site.Updates;

namespace EdgeIdh.Site.Disk;

/// <summary>The JSON that this project stores and sends.</summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    WriteIndented = true,
    NewLine = "\n",
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(SiteRegister))]
[JsonSerializable(typeof(Roster))]
[JsonSerializable(typeof(Offer))]
[JsonSerializable(typeof(RolloutPlan))]
[JsonSerializable(typeof(RolloutProgress))]
[JsonSerializable(typeof(VersionState))]
[JsonSerializable(typeof(CheckIn))]
internal sealed partial class SiteJson : JsonSerializerContext;
