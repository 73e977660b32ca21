using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace EdgeIdh.Contracts.Json;

/// <summary>Runs the generated decoders, and words their failures for whoever sent the JSON.</summary>
internal static class Decoder
{
    /// <exception cref="BadInputException">It is no object, or a member is of the wrong kind.</exception>
    public static T Read<T>(JsonElement json, JsonTypeInfo<T> type) => (T)Read(json, (JsonTypeInfo)type);

    /// <inheritdoc cref="Read{T}"/>
    public static object Read(JsonElement json, JsonTypeInfo type)
    {
        RequireObject(json);
        try
        {
            return json.Deserialize(type)!;
        }
        catch (JsonException error)
        {
            string member = Excerpt.Of(error.Path?.TrimStart('$', '.') ?? "");
            string fault = error is BadValueException ? error.Message : "is not of the form that it must have";
            throw new BadInputException($"\"{member}\" {fault}.", error);
        }
    }

    public static void RequireObject(JsonElement json)
    {
        const string Example = """{"id": "a1", "type": "stop"}""";
        if (json.ValueKind != JsonValueKind.Object)
            throw new BadInputException($"It is not a JSON object. Send one, such as {Example}.");
    }
}
