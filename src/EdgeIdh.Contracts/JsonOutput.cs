using System.Text.Encodings.Web;
using System.Text.Json;

namespace EdgeIdh.Contracts;

/// <summary>The pieces that files and payloads share.</summary>
public static class JsonOutput
{
    /// <summary>Apostrophes and accents stay readable. Whoever puts the text in a page must escape it there.</summary>
    public static JsonWriterOptions Compact => new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static JsonWriterOptions ForPeople => Compact with { Indented = true, NewLine = "\n" };

    /// <param name="exact">Every digit, in place of the nine that are published.</param>
    public static void WriteFields(this Utf8JsonWriter json, ReadOnlySpan<Field> fields, bool exact = false)
    {
        foreach (Field field in fields)
        {
            json.WritePropertyName(field.Name);
            if (!field.IsKnown)
                json.WriteNullValue();
            else if (field.Text is not null)
                json.WriteStringValue(field.Text);
            else if (exact)
                json.WriteNumberValue(field.Number);
            else
                json.WriteRawValue(field.ToString(), skipInputValidation: true);
        }
    }

    public static void WriteTexts(this Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }

    public static void WriteChannels(this Utf8JsonWriter json, IEnumerable<ChannelInfo> channels)
    {
        json.WriteStartArray("channels");
        foreach (ChannelInfo channel in channels)
        {
            json.WriteStartObject();
            json.WriteFields([new("name", channel.Name), new("unit", channel.Unit), new("role", channel.Role), new("rate_hz", channel.RateHz)]);
            json.WriteBoolean("stand_in", channel.StandIn);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
