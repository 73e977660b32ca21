using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace EdgeIdh.Contracts.Json;

/// <summary>Reads the one list of a family's types, which is the attributes on its base type.</summary>
internal static class Variants
{
    public const string Member = "type";

    public static IEnumerable<string> NamesOf(JsonTypeInfo family) => All(family).Select(NameOf);

    public static string NameOf(JsonTypeInfo family, Type type) =>
        NameOf(All(family).Single(each => each.DerivedType == type));

    /// <summary>The type that an object's <c>type</c> names, or null if it names none of the family.</summary>
    public static JsonTypeInfo? Find(JsonTypeInfo family, JsonElement json)
    {
        if (!json.TryGetProperty(Member, out JsonElement name) || name.ValueKind != JsonValueKind.String)
            return null;

        return All(family)
            .Where(variant => name.ValueEquals(NameOf(variant)))
            .Select(variant => family.Options.GetTypeInfo(variant.DerivedType))
            .SingleOrDefault();
    }

    private static IList<JsonDerivedType> All(JsonTypeInfo family) => family.PolymorphismOptions!.DerivedTypes;

    private static string NameOf(JsonDerivedType variant) => (string)variant.TypeDiscriminator!;
}
