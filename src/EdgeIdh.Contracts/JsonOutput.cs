using System.Text.Encodings.Web;
using System.Text.Json;
using EdgeIdh.Contracts.Json;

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
            if (field.Text is not null)
                json.WriteStringValue(field.Text);
            else if (exact && field.IsKnown)
                json.WriteNumberValue(field.Number);
            else
                json.WritePublishedNumber(field.Number);
        }
    }

    public static void WriteTexts(this Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }

    public static void WriteChannels(this Utf8JsonWriter json, IReadOnlyList<ChannelInfo> channels)
    {
        json.WritePropertyName("channels");
        JsonSerializer.Serialize(json, channels, WireJson.Outputs.IReadOnlyListChannelInfo);
    }

    /// <summary>With the digits of its CSV cell, or null if it is unknown.</summary>
    internal static void WritePublishedNumber(this Utf8JsonWriter json, double number)
    {
        if (double.IsFinite(number))
            json.WriteRawValue(Field.Digits(number), skipInputValidation: true);
        else
            json.WriteNullValue();
    }
}
