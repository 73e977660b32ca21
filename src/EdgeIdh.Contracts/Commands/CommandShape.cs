using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using EdgeIdh.Contracts.Json;

namespace EdgeIdh.Contracts.Commands;

/// <summary>
/// Holds a command's members to those of its type, and names the one at fault. A member that would be dropped is
/// refused, so that nobody takes it for saved.
/// </summary>
internal static class CommandShape
{
    // A sender cannot know a session's clock.
    private const string RecordedOnly = "time_s";

    /// <exception cref="BadInputException">A member is unknown, missing, or not the object or list wanted.</exception>
    public static void Check(JsonElement command, JsonTypeInfo type) => CheckMembers(command, type, parent: "");

    /// <summary>Reads an object that has its type's members and no others.</summary>
    /// <exception cref="BadInputException">It is no object, or a member is unknown, missing or malformed.</exception>
    public static T Read<T>(JsonElement json, JsonTypeInfo<T> type)
    {
        Decoder.RequireObject(json);
        Check(json, type);
        return Decoder.Read(json, type);
    }

    private static bool IsListOfObjects(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array
        && value.EnumerateArray().All(item => item.ValueKind == JsonValueKind.Object);

    private static void CheckMembers(JsonElement json, JsonTypeInfo type, string parent)
    {
        JsonPropertyInfo[] known = [.. type.Properties.Where(property => property.Name != RecordedOnly)];
        foreach (JsonProperty member in json.EnumerateObject())
        {
            if (parent.Length == 0 && member.NameEquals(Variants.Member))
                continue;

            string name = parent + Excerpt.Of(member.Name);
            JsonPropertyInfo property = Array.Find(known, each => member.NameEquals(each.Name))
                ?? throw new BadInputException(
                    $"This command has no member \"{name}\", so nothing was done. "
                    + $"It takes: {string.Join(", ", known.Select(each => parent + each.Name))}.");
            if (member.Value.ValueKind != JsonValueKind.Null)
                CheckValue(member.Value, type.Options.GetTypeInfo(property.PropertyType), name);
        }

        foreach (JsonPropertyInfo property in known.Where(property => property.IsRequired))
        {
            if (!json.TryGetProperty(property.Name, out JsonElement value) || value.ValueKind == JsonValueKind.Null)
                throw Require.Missing(property.Name, "this command needs it");
        }
    }

    private static void CheckValue(JsonElement value, JsonTypeInfo type, string name)
    {
        if (type.Kind == JsonTypeInfoKind.Object)
        {
            if (value.ValueKind != JsonValueKind.Object)
                throw new BadInputException($"\"{name}\" must be an object.");
            CheckMembers(value, type, $"{name}.");
        }
        else if (type.Kind == JsonTypeInfoKind.Enumerable)
        {
            if (!IsListOfObjects(value))
                throw new BadInputException($"\"{name}\" must be a list of objects.");
            foreach (JsonElement item in value.EnumerateArray())
                CheckMembers(item, type.Options.GetTypeInfo(type.ElementType!), $"{name}.");
        }
    }
}
