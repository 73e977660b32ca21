using System.Buffers;
using System.Globalization;
using System.Text.Json;
using EdgeIdh.Contracts;

namespace EdgeIdh.Messaging;

/// <summary>What every payload has in common: its limits, its times, and being one JSON object.</summary>
public static class Wire
{
    public const int LargestBytes = 64 * 1024, Deepest = 16;

    /// <exception cref="BadInputException">It is too long.</exception>
    /// <exception cref="JsonException">It is malformed, or too deep.</exception>
    public static JsonDocument Parse(ReadOnlySequence<byte> payload) => payload.Length <= LargestBytes
        ? JsonDocument.Parse(payload, new JsonDocumentOptions { MaxDepth = Deepest, AllowDuplicateProperties = false })
        : throw new BadInputException($"The message is {payload.Length} bytes long. Keep it under {LargestBytes}.");

    public static byte[] Write(Action<Utf8JsonWriter> members)
    {
        var buffer = new ArrayBufferWriter<byte>(512);
        using (var json = new Utf8JsonWriter(buffer, JsonOutput.Compact))
        {
            json.WriteStartObject();
            members(json);
            json.WriteEndObject();
        }

        return buffer.WrittenSpan.ToArray();
    }

    public static string Text(DateTimeOffset time) => time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    /// <param name="name">What to call it in an error.</param>
    /// <exception cref="BadInputException">It is not ISO 8601.</exception>
    public static DateTimeOffset ParseTime(string text, string name) =>
        text is [_, _, _, _, '-', ..] && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out DateTimeOffset time)
            ? time
            : throw new BadInputException($"\"{name}\" is \"{text}\". Give a time in ISO 8601, such as 2026-01-31T08:00:00Z.");
}
