using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Messages;

namespace EdgeIdh.Gateway.Common;

/// <summary>How the gateway writes JSON: as a chair's payloads are written.</summary>
internal static class JsonStyle
{
    public static JsonSerializerOptions NewOptions() => Apply(new JsonSerializerOptions());

    public static JsonSerializerOptions Apply(JsonSerializerOptions options)
    {
        options.PropertyNamingPolicy = Names.ForJson;
        options.NumberHandling = JsonNumberHandling.Strict;

        // Apostrophes and accents stay readable.
        options.Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;
        options.Converters.Add(new SnakeCase<AlarmPriority>());
        options.Converters.Add(new SnakeCase<AlarmState>());
        options.Converters.Add(new UtcTimeConverter());
        return options;
    }

    private sealed class UtcTimeConverter : JsonConverter<DateTimeOffset>
    {
        public override DateTimeOffset Read(ref Utf8JsonReader reader, Type type, JsonSerializerOptions options) =>
            reader.GetDateTimeOffset();

        public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) =>
            writer.WriteStringValue(Wire.Text(value));
    }
}
