using System.Text.Json;

namespace EdgeIdh.Contracts;

/// <summary>The <c>snake_case</c> names by which enum values appear in files, flags and payloads.</summary>
public static class Names
{
    public static string Name<T>(this T value) where T : struct, Enum => Table<T>.ByValue[value];

    /// <summary>A C# name as it is published: <c>SystolicMmHg</c> is <c>systolic_mmhg</c>.</summary>
    public static string OfMember(string name) =>
        JsonNamingPolicy.SnakeCaseLower.ConvertName(name.Replace("MmHg", "Mmhg", StringComparison.Ordinal));

    /// <summary>Gives each member of a JSON object its name by <see cref="OfMember"/>.</summary>
    public static JsonNamingPolicy ForJson { get; } = new MemberNames();

    public static string All<T>() where T : struct, Enum => string.Join(", ", Enum.GetValues<T>().Select(Name));

    /// <summary>Finds a value by name, in any letter case and with hyphens or underscores.</summary>
    public static T? Find<T>(string name) where T : struct, Enum =>
        Table<T>.ByName.TryGetValue(name.Trim().Replace('-', '_'), out T value) ? value : null;

    private sealed class MemberNames : JsonNamingPolicy
    {
        public override string ConvertName(string name) => OfMember(name);
    }

    private static class Table<T> where T : struct, Enum
    {
        public static readonly Dictionary<T, string> ByValue = Enum.GetValues<T>()
            .ToDictionary(value => value, value => OfMember(value.ToString()));

        public static readonly Dictionary<string, T> ByName = ByValue
            .ToDictionary(pair => pair.Value, pair => pair.Key, StringComparer.OrdinalIgnoreCase);
    }
}
