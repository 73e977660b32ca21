using System.Text.RegularExpressions;
using EdgeIdh.Contracts;

namespace EdgeIdh.Gateway.Settings;

public enum ReceiverFormat
{
    Json,

    /// <summary>A sentence as the body, and a title and a priority as headers.</summary>
    Ntfy,
}

public sealed record ReceiverHeader(string Name, string Value);

/// <summary>
/// A webhook that is told of unanswered alarms. Its address and its headers may hold secrets, so nothing here ever
/// quotes them.
/// </summary>
/// <param name="Address">An <c>http://</c> or <c>https://</c> URL, which may hold placeholders.</param>
/// <param name="After">How long an alarm must have sounded.</param>
public sealed partial record ReceiverSettings(string Address, TimeSpan After)
{
    /// <summary>What the station and the logs call it; null for its place in the order.</summary>
    public string? Name { get; init; }

    public ReceiverFormat Format { get; init; }

    /// <summary>The body, with placeholders; null for the format's own.</summary>
    public string? Template { get; init; }

    /// <summary>Null to go by the body.</summary>
    public string? ContentType { get; init; }

    public IReadOnlyList<ReceiverHeader> Headers { get; init; } = [];

    /// <summary>PEM certificates, the only ones that may vouch for it; null for the system's.</summary>
    public string? AuthorityPath { get; init; }

    /// <summary>How long it has to answer a post.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(15);

    /// <exception cref="BadInputException">It is not a webhook's address.</exception>
    public static string CheckAddress(string text)
    {
        if (Uri.TryCreate(text, UriKind.Absolute, out Uri? url) && url.Scheme is "http" or "https")
            return text.Trim();
        throw new BadInputException("That is not a webhook's address. Give it as https://HOST/PATH, or with http://.");
    }

    /// <param name="text">Each is <c>Name: value</c>, with a comma or a new line before the next.</param>
    /// <exception cref="BadInputException">One is not a header.</exception>
    public static ReceiverHeader[] ParseHeaders(string text) =>
        [.. HeaderBreak().Split(text.Trim()).Select(ParseHeader)];

    public override string ToString() => Name ?? "a receiver";

    private static ReceiverHeader ParseHeader(string line)
    {
        Match header = HeaderLine().Match(line.Trim());
        if (!header.Success)
            throw new BadInputException("That is not a header. Give each as \"Name: value\", on one line.");
        return new ReceiverHeader(header.Groups[1].Value, header.Groups[2].Value);
    }

    [GeneratedRegex(@"\s*\n\s*|,\s*(?=[A-Za-z][A-Za-z0-9_-]*:(?!//))")]
    private static partial Regex HeaderBreak();

    [GeneratedRegex(@"^([A-Za-z][A-Za-z0-9_-]*):\s*(\P{Cc}+)$")]
    private static partial Regex HeaderLine();
}
