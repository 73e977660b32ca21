using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace EdgeIdh.Gateway.Common;

/// <summary>A payload that was checked on its way in, and goes out byte for byte.</summary>
[JsonConverter(typeof(RawJsonConverter))]
internal sealed class RawJson(byte[] utf8)
{
    public RawJson(string text)
        : this(Encoding.UTF8.GetBytes(text))
    {
    }

    public byte[] Utf8 => utf8;

    public JsonElement Parse() => JsonElement.Parse(utf8);

    public override string ToString() => Encoding.UTF8.GetString(utf8);
}

internal sealed class RawJsonConverter : JsonConverter<RawJson>
{
    public override RawJson Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        new(JsonElement.ParseValue(ref reader).GetRawText());

    public override void Write(Utf8JsonWriter writer, RawJson value, JsonSerializerOptions options) =>
        writer.WriteRawValue(value.Utf8, skipInputValidation: true);
}
