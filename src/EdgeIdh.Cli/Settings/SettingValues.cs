using System.Text;
using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using Microsoft.Extensions.Configuration;

namespace EdgeIdh.Cli.Settings;

/// <param name="Origin">The file and key, the variable or the flag that gave it.</param>
internal sealed record GivenSetting(string Text, string Origin);

/// <summary>The given settings, as text, each with its origin. A later one replaces an earlier.</summary>
internal sealed class SettingValues
{
    private const string VariablePrefix = "EDGEIDH_";
    private const double LeastLikenessToSuggest = 0.15;

    private readonly Dictionary<string, GivenSetting> _given = [];
    private readonly Dictionary<string, string> _knownKeys = [];

    /// <summary>The settings file, or null if none was read.</summary>
    public string? FilePath { get; private set; }

    /// <summary>A list in the file counts as its items with commas between them.</summary>
    public void AddFile(string path)
    {
        IConfigurationRoot file = ReadJson(path);
        AddSections(file.GetChildren(), path);
        FilePath = Path.GetFullPath(path);
    }

    public void AddEnvironment()
    {
        IConfigurationRoot variables = new ConfigurationBuilder().AddEnvironmentVariables(VariablePrefix).Build();
        foreach ((string key, string? text) in variables.AsEnumerable())
        {
            if (!string.IsNullOrEmpty(text))
                Add(key, text, VariablePrefix + key.Replace(":", "__", StringComparison.Ordinal));
        }
    }

    public void Add(string key, string text, string origin) => _given[Normal(key)] = new GivenSetting(text, origin);

    /// <summary>Asking for a key is what makes it a known one.</summary>
    public GivenSetting? Find(string key)
    {
        _knownKeys.TryAdd(Normal(key), key);
        return _given.GetValueOrDefault(Normal(key));
    }

    public string? Text(string key) => Find(key)?.Text;

    /// <summary>Reads a value with a form of its own, such as an address; the type's default if not given.</summary>
    public T? Parsed<T>(string key, Func<string, T> parse)
    {
        if (Find(key) is not { } given)
            return default;

        try
        {
            return parse(given.Text);
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"{given.Origin}: {error.Message}", error);
        }
    }

    /// <summary>Call once every setting has been read: whatever nothing asked for is a mistake.</summary>
    public void RefuseUnknown()
    {
        if (_given.Keys.FirstOrDefault(key => !_knownKeys.ContainsKey(key)) is not { } unknown)
            return;

        string nearest = _knownKeys.Keys.MaxBy(known => Likeness(known, unknown))!;
        bool isAlike = Likeness(nearest, unknown) >= LeastLikenessToSuggest;
        string hint = isAlike ? $"Did you mean {_knownKeys[nearest]}?" : "Remove it.";
        throw new BadInputException(
            $"{_given[unknown].Origin}: there is no such setting. {hint} The settings are listed in docs/chair.md.");
    }

    private static IConfigurationRoot ReadJson(string path)
    {
        string text = ChairExecutable.IsThis
            ? ChairExecutable.ReadUtf8(path)
            : TextFile.ReadAll(path, "a JSON settings file");
        try
        {
            using var utf8 = new MemoryStream(Encoding.UTF8.GetBytes(text));
            return new ConfigurationBuilder().AddJsonStream(utf8).Build();
        }
        catch (Exception error) when (error is JsonException or FormatException or InvalidOperationException)
        {
            string place = error is JsonException { LineNumber: { } line } ? $", line {line + 1}" : "";
            string fault = error.Message.Split(" LineNumber:")[0];
            throw new BadInputException($"{path}{place}: this is not valid JSON: {fault} Correct it there.", error);
        }
    }

    /// <summary><c>cuff.rules</c>, <c>CUFF__RULES</c> and <c>CUFF_RULES</c> are one key.</summary>
    private static string Normal(string key) =>
        key.Trim().Replace(':', '_').Replace('.', '_').Replace('-', '_').ToLowerInvariant();

    private static bool IsList(IConfigurationSection[] children) =>
        children.Length > 0
        && children.Index().All(each => each.Item.Key == $"{each.Index}" && each.Item.Value is not null);

    /// <summary>The share of letter pairs that two names have in common.</summary>
    private static double Likeness(string a, string b)
    {
        int sharedPairs = a.Zip(a.Skip(1)).Intersect(b.Zip(b.Skip(1))).Count();
        return (double)sharedPairs / (a.Length + b.Length);
    }

    private void AddSections(IEnumerable<IConfigurationSection> sections, string path)
    {
        foreach (IConfigurationSection section in sections)
        {
            IConfigurationSection[] children = [.. section.GetChildren()];
            bool isList = IsList(children);
            string? text = isList ? string.Join(',', children.Select(item => item.Value)) : section.Value;
            if (text is not null)
                Add(section.Path, text, $"{path}, {section.Path.Replace(':', '.')}");
            if (!isList)
                AddSections(children, path);
        }
    }
}
