using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using EdgeIdh.Chair.Commands;
using EdgeIdh.Chair.Sessions;
using EdgeIdh.Chair.Study;
using EdgeIdh.Contracts;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Site.Disk;

namespace EdgeIdh.Chair.Storage;

/// <summary>Something that a chair keeps as JSON for its own next run.</summary>
internal abstract record StoredState
{
    public const int CurrentVersion = 1;

    [JsonPropertyOrder(-1)]
    public int Version { get; init; } = CurrentVersion;
}

/// <summary>The small JSON files in a chair's folder.</summary>
internal static class StateFile
{
    /// <returns>Null if it is missing or damaged. That must not keep a chair from starting.</returns>
    /// <exception cref="BadInputException">It is of a newer version.</exception>
    public static T? Read<T>(string path, JsonTypeInfo<T> type)
        where T : StoredState
    {
        try
        {
            T? state = JsonSerializer.Deserialize(File.ReadAllBytes(path), type);
            if (state?.Version > StoredState.CurrentVersion)
            {
                throw new BadInputException(
                    $"{path}: it is of version {state.Version}, and this EdgeIdh reads up to "
                    + $"{StoredState.CurrentVersion}. Update EdgeIdh.");
            }

            return state;
        }
        catch (Exception error) when (Disk.HasFailed(error) || error is JsonException)
        {
            return null;
        }
    }

    public static void Replace<T>(string path, T state, JsonTypeInfo<T> type) =>
        Replace(path, JsonSerializer.SerializeToUtf8Bytes(state, type));

    /// <summary>A power cut leaves the old content or the new.</summary>
    public static void Replace(string path, byte[] content) => PrivateFiles.Write(path, file => file.Write(content));
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true)]
[JsonSerializable(typeof(SessionPosition))]
[JsonSerializable(typeof(SavedAnswers))]
[JsonSerializable(typeof(RemovalCount))]
[JsonSerializable(typeof(SavedRemovals))]
[JsonSerializable(typeof(SessionEnd))]
[JsonSerializable(typeof(SavedStudy))]
[JsonSerializable(typeof(Checkpoint))]
internal sealed partial class StateJson : JsonSerializerContext;
