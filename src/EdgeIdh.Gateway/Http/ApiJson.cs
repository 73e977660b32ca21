using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Http;

internal sealed record Problem(string Error);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, Converters = [typeof(SnakeCase<AlarmPriority>), typeof(SnakeCase<AlarmState>), typeof(UtcTime)])]
[JsonSerializable(typeof(Page<UnitView>))]
[JsonSerializable(typeof(Page<ChairView>))]
[JsonSerializable(typeof(Page<SessionView>))]
[JsonSerializable(typeof(Page<AlarmEntry>))]
[JsonSerializable(typeof(Page<RawJson>))]
[JsonSerializable(typeof(ActiveAlarms))]
[JsonSerializable(typeof(CommandResult))]
[JsonSerializable(typeof(Heartbeat))]
[JsonSerializable(typeof(Health))]
[JsonSerializable(typeof(Problem))]
[JsonSerializable(typeof(int?))]
[JsonSerializable(typeof(long?))]
[JsonSerializable(typeof(bool?))]
internal sealed partial class ApiJson : JsonSerializerContext
{
    /// <summary>With apostrophes and accents left as they are, as in every payload.</summary>
    public static ApiJson Readable => field ??= new(new JsonSerializerOptions(Default.Options) { TypeInfoResolver = null, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
}

/// <summary>Times as the payloads have them.</summary>
internal sealed class UtcTime : JsonConverter<DateTimeOffset>
{
    public override DateTimeOffset Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => reader.GetDateTimeOffset();

    public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) => writer.WriteStringValue(Wire.Text(value));
}
