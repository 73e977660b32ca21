using System.Text.RegularExpressions;
using EdgeIdh.Contracts;

namespace EdgeIdh.Site.Cards;

/// <summary>
/// Adds our one entry to cloud-init's <c>user-data</c>. It edits the text, so every line that Imager wrote stays.
/// </summary>
internal static partial class UserData
{
    private const string Heading = "#cloud-config", Script = "/var/lib/cloud/scripts/per-boot/edgeidh";

    // At every boot, where runcmd would run once: an install that lost power is tried again, and a card can be
    // provisioned again.
    private static readonly string[] Entry =
    [
        $"- path: {Script}",
        "  permissions: '0755'",
        "  content: |",
        "    #!/bin/sh",
        "    [ ! -f /boot/firmware/edgeidh/install.sh ] || exec sh /boot/firmware/edgeidh/install.sh",
    ];

    /// <exception cref="BadInputException">It is not a kind of file that an entry can be added to.</exception>
    public static string WithInstaller(string path, string text)
    {
        if (text.Contains(Script, StringComparison.Ordinal))
            return text;

        string whole = string.IsNullOrWhiteSpace(text) ? Heading : text;
        List<string> lines = [.. whole.ReplaceLineEndings("\n").TrimEnd('\n').Split('\n')];
        if (lines[^1].TrimEnd() == "...")
            lines.RemoveAt(lines.Count - 1);
        if (!IsPlainMapping(lines))
        {
            throw new BadInputException(
                $"{path}, line 1: this is not a plain {Heading} file, so nothing can be added to it. " +
                "Flash the card again with Raspberry Pi Imager 2.");
        }

        int key = lines.FindIndex(WriteFiles().IsMatch);
        if (key < 0)
            return string.Join('\n', [.. lines, "", "write_files:", .. Entry, ""]);
        if (HasContent(lines[key].Split(':', 2)[1]))
        {
            throw new BadInputException(
                $"{path}, line {key + 1}: write_files has its list on the same line. " +
                "Put each entry on lines of its own, starting with \"-\".");
        }

        string next = lines.Skip(key + 1).FirstOrDefault(HasContent) ?? "";
        string indent = next.TrimStart().StartsWith('-') ? next[..next.IndexOf('-', StringComparison.Ordinal)] : "";
        lines.InsertRange(key + 1, Entry.Select(line => indent + line));
        return string.Join('\n', [.. lines, ""]);
    }

    private static bool IsPlainMapping(List<string> lines)
    {
        if (lines.Count == 0 || lines[0].TrimEnd() != Heading)
            return false;

        string? first = lines.Find(line => HasContent(line) && line.TrimEnd() != "---");
        return first is not ['{' or '[' or ' ' or '-', ..];
    }

    private static bool HasContent(string line) => line.TrimStart() is [not '#', ..];

    [GeneratedRegex("""^["']?write_files["']?\s*:""")]
    private static partial Regex WriteFiles();
}
