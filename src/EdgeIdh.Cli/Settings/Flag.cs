using System.CommandLine;
using EdgeIdh.Contracts;

namespace EdgeIdh.Cli.Settings;

/// <summary>A flag that takes one value, as text.</summary>
internal class Flag : Option<string>
{
    public Flag(string name, string helpName, string description)
        : base(name)
    {
        HelpName = helpName;
        Description = description;
    }

    /// <summary>Its value, or null if it was not given. An error names the flag.</summary>
    public T? Parse<T>(ParseResult parsed, Func<string, T> parse) where T : struct
    {
        try
        {
            return parsed.GetValue(this) is { } text ? parse(text) : null;
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"{Name}: {error.Message}", error);
        }
    }

    public double? Number(ParseResult parsed, double lowest, double highest) =>
        Parse(parsed, text => Numbers.Real(text, lowest, highest));

    public long? WholeNumber(ParseResult parsed, long lowest, long highest) =>
        Parse(parsed, text => Numbers.Whole(text, lowest, highest));
}

/// <summary>A flag that gives a setting its value.</summary>
internal sealed class SettingFlag(string name, string helpName, string key, string description)
    : Flag(name, helpName, description)
{
    public string Key { get; } = key;
}

/// <summary>A flag that may be given many times. Its values, with commas between them, are a setting's.</summary>
internal sealed class ListFlag : Option<string[]>
{
    public ListFlag(string name, string helpName, string key, string description)
        : base(name)
    {
        HelpName = helpName;
        Key = key;
        Description = description;
    }

    public string Key { get; }
}

/// <summary>A flag that takes no value.</summary>
internal sealed class Switch : Option<bool>
{
    public Switch(string name, string description)
        : base(name) => Description = description;
}
