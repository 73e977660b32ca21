using System.Collections;
using System.Globalization;
using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Cli.Settings;

/// <summary>Settings as text, from a file, then the environment, then flags. Each remembers where it came from, for errors.</summary>
internal sealed class SettingValues
{
    private const string Prefix = "EDGEIDH_";
    private const int LargestFileBytes = 1 << 20;

    private readonly Dictionary<string, (string Text, string Origin)> _values = [];
    private readonly HashSet<string> _known = [];
    private readonly List<string> _knownNames = [];

    public void AddFile(string path)
    {
        using StreamReader reader = TextFile.Open(path, "a JSON settings file");
        if (reader.BaseStream.Length > LargestFileBytes)
            throw new BadInputException($"{path}: it is far too long for a settings file. Check that it is the right one.");

        try
        {
            var options = new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true, AllowDuplicateProperties = false };
            using JsonDocument json = JsonDocument.Parse(reader.ReadToEnd(), options);
            if (json.RootElement.ValueKind != JsonValueKind.Object)
                throw new BadInputException($"{path}: settings are a JSON object. Put them in braces.");
            AddMembers(path, "", json.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            string place = error is JsonException { LineNumber: { } line } ? $", line {line + 1}" : "";
            throw new BadInputException($"{path}{place}: this is not valid JSON: {error.Message.Split(" LineNumber:")[0]} Correct it there.", error);
        }
    }

    public void AddEnvironment(IDictionary variables)
    {
        foreach (DictionaryEntry variable in variables)
        {
            if (variable is { Key: string name, Value: string { Length: > 0 } text } && name.StartsWith(Prefix, StringComparison.Ordinal))
                Add(name[Prefix.Length..], text, name);
        }
    }

    public void Add(string key, string text, string origin) => _values[Normal(key)] = (text, origin);

    public string? Text(string key) => Find(key)?.Text;

    /// <summary>Reads a value with a parser of its own, and says where a bad one came from.</summary>
    public T? Parsed<T>(string key, Func<string, T> parse) where T : class
    {
        try
        {
            return Text(key) is { } text ? parse(text) : null;
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"{Find(key)!.Value.Origin}: {error.Message}", error);
        }
    }

    public double? Number(string key, double lowest, double highest) => Text(key) is not { } text ? null
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value >= lowest && value <= highest ? value
        : throw Bad(key, $"a number from {lowest} to {highest}");

    public long? WholeNumber(string key, long lowest, long highest) => Text(key) is not { } text ? null
        : long.TryParse(text, NumberStyles.Integer | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out long value) && value >= lowest && value <= highest ? value
        : throw Bad(key, $"a whole number from {lowest} to {highest}");

    public bool? Switch(string key) => Text(key) is not { } text ? null : bool.TryParse(text, out bool value) ? value : throw Bad(key, "true or false");

    public T? Choice<T>(string key, string? names = null) where T : struct, Enum =>
        Text(key) is { } text ? Names.Find<T>(text) ?? throw Bad(key, $"one of: {names ?? Names.All<T>()}") : null;

    /// <summary>Call once every setting has been read: whatever nothing asked for is a mistake.</summary>
    public void RefuseUnknown()
    {
        foreach ((string key, (_, string origin)) in _values.Where(pair => !_known.Contains(pair.Key)))
        {
            string nearest = _knownNames.MaxBy(name => Likeness(Normal(name), key))!;
            string hint = Likeness(Normal(nearest), key) >= 0.15 ? $"Did you mean {nearest}?" : "Remove it.";
            throw new BadInputException($"{origin}: there is no such setting. {hint} The settings are listed in docs/chair.md.");
        }
    }

    /// <summary><c>cuff.rules</c>, <c>CUFF__RULES</c> and <c>CUFF_RULES</c> are one key.</summary>
    private static string Normal(string key) => key.Trim().Replace("__", "_", StringComparison.Ordinal).Replace('.', '_').Replace('-', '_').ToLowerInvariant();

    /// <summary>The share of letter pairs that two names have in common.</summary>
    private static double Likeness(string a, string b) => (double)a.Zip(a.Skip(1)).Intersect(b.Zip(b.Skip(1))).Count() / (a.Length + b.Length);

    private (string Text, string Origin)? Find(string key)
    {
        if (_known.Add(Normal(key)))
            _knownNames.Add(key);
        return _values.TryGetValue(Normal(key), out (string, string) value) ? value : null;
    }

    private BadInputException Bad(string key, string wanted) => new($"{Find(key)!.Value.Origin}: \"{Text(key)}\" will not do. Give {wanted}.");

    private void AddMembers(string path, string parent, JsonElement element)
    {
        foreach (JsonProperty member in element.EnumerateObject())
        {
            string key = parent + member.Name;
            if (member.Value.ValueKind == JsonValueKind.Object)
                AddMembers(path, $"{key}.", member.Value);
            else if (member.Value.ValueKind == JsonValueKind.Array)
                throw new BadInputException($"{path}, {key}: no setting is a list. Give one value.");
            else if (member.Value.ValueKind != JsonValueKind.Null)
                Add(key, member.Value.ToString(), $"{path}, {key}");
        }
    }
}
