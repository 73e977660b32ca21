using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using EdgeIdh.Contracts;

namespace EdgeIdh.Site.Disk;

/// <summary>A private file of one JSON object, which has a <c>version</c>.</summary>
public static class VersionedJson
{
    public const int PresentVersion = 1;

    /// <param name="remedy">What to do about a damaged file.</param>
    /// <exception cref="BadInputException">It is damaged, or of a later version.</exception>
    public static T Load<T>(string path, JsonTypeInfo<T> type, string remedy)
    {
        try
        {
            using JsonDocument json = JsonDocument.Parse(File.ReadAllBytes(path));
            if (json.RootElement.GetProperty("version").GetInt32() > PresentVersion)
                throw new BadInputException($"{path}: a later version of EdgeIdh wrote it. Use that version.");
            return json.Deserialize(type)!;
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            throw new BadInputException($"{path}: it is damaged ({error.Message.TrimEnd('.')}). {remedy}", error);
        }
    }

    public static void Save<T>(string path, T value, JsonTypeInfo<T> type) =>
        PrivateFiles.Write(path, $"{JsonSerializer.Serialize(value, type)}\n");
}
