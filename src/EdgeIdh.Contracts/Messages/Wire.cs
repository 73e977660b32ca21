using System.Buffers;
using System.Globalization;
using System.Text.Json;

namespace EdgeIdh.Contracts.Messages;

/// <summary>What every payload has in common: its limits, its times, and being one JSON object.</summary>
public static class Wire
{
    public const int LargestBytes = 64 * 1024;
    public const int Deepest = 16;

    internal const string TimeForm = "a time in ISO 8601, such as 2026-01-31T08:00:00Z";

    /// <exception cref="BadInputException">It is too long.</exception>
    /// <exception cref="JsonException">It is malformed, or too deep.</exception>
    public static JsonDocument Parse(ReadOnlySequence<byte> payload)
    {
        if (payload.Length > LargestBytes)
            throw new BadInputException($"The message is {payload.Length} bytes long. Keep it under {LargestBytes}.");

        var strict = new JsonDocumentOptions { MaxDepth = Deepest, AllowDuplicateProperties = false };
        return JsonDocument.Parse(payload, strict);
    }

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

    public static string Text(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    /// <param name="name">What to call it in an error.</param>
    /// <exception cref="BadInputException">It is not ISO 8601.</exception>
    public static DateTimeOffset ParseTime(string text, string name) => TryParseTime(text, out DateTimeOffset time)
        ? time
        : throw new BadInputException($"\"{name}\" is \"{text}\". Give {TimeForm}.");

    internal static bool TryParseTime(string text, out DateTimeOffset time)
    {
        time = default;
        bool startsWithYear = text is [_, _, _, _, '-', ..];
        return startsWithYear
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out time);
    }
}
