using System.Text.RegularExpressions;

namespace EdgeIdh.Formats.Tables;

/// <summary>Column names as people write them.</summary>
internal static partial class ColumnName
{
    /// <summary>
    /// A name's letters and digits in lower case, so that <c>Arterial Line</c> is <c>arterial_line</c>.
    /// </summary>
    public static string Key(string name) =>
        string.Concat(name.Select(Narrow).Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>Its runs of letters and digits, in lower case.</summary>
    public static string[] Words(string name) => [.. Word().Matches(name).Select(word => Key(word.Value))];

    /// <summary>The last of its words, which may be a unit, as in <c>time_ms</c>; empty if it has only one.</summary>
    public static string Suffix(string name) => Words(name) is [_, .., var last] ? last : "";

    /// <summary>A cell in a row of units, less its brackets; empty if it says that there is none.</summary>
    public static string Unit(string cell)
    {
        string unit = cell.Trim('(', ')', '[', ']', '\'');
        return Cell.IsMissing(unit) || unit == "*" || Key(unit) == "nounits" ? "" : unit;
    }

    /// <summary>Parts <c>Time [s]</c> or <c>ABP (mmHg)</c> into a name and a unit.</summary>
    public static (string Name, string Unit) Split(string heading)
    {
        // PhysioNet's exports put single quotes around their headings.
        heading = heading.Trim() is ['\'', .. var quoted, '\''] ? quoted.Trim() : heading.Trim();
        Match match = WithUnit().Match(heading);
        return match.Success ? (match.Groups[1].Value.Trim(), match.Groups[2].Value.Trim()) : (heading, "");
    }

    /// <summary>East Asian keyboards type a full-width form of each ASCII character.</summary>
    public static char Narrow(char c) => c is >= '！' and <= '～' ? (char)(c - '！' + '!') : c;

    [GeneratedRegex(@"^([^\[(（［]+)[\[(（［](.*)[\])）］]$")]
    private static partial Regex WithUnit();

    [GeneratedRegex(@"[\p{L}\p{Nd}]+")]
    private static partial Regex Word();
}
