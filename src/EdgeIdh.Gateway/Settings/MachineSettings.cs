using System.Net;
using EdgeIdh.Contracts;
using EdgeIdh.Machines;
using EdgeIdh.Machines.Pcd01;

namespace EdgeIdh.Gateway.Settings;

/// <summary>Which chair a machine stands at.</summary>
/// <param name="Source">A sender's name or EUI-64, <c>SENDER/BED</c>, a device's id, or an address to poll.</param>
public sealed record MachineAssignment(string Source, ChairId Chair)
{
    private const int LongestSource = 200;

    /// <summary>Null for a machine that sends PCD-01.</summary>
    internal Uri? PolledAt => PollAddress(Source);

    /// <exception cref="BadInputException">The source cannot be one.</exception>
    public static MachineAssignment Of(string source, ChairId chair)
    {
        source = source.Trim();
        if (source.Length is 0 or > LongestSource || source.Any(char.IsControl))
        {
            throw new BadInputException(
                $"A machine's name has 1 to {LongestSource} characters. Give the one that the Fleet page lists.");
        }

        return new MachineAssignment(PollAddress(source)?.GetLeftPart(UriPartial.Authority) ?? source, chair);
    }

    /// <param name="text"><c>SOURCE=UNIT/CHAIR</c>, with commas between several.</param>
    /// <exception cref="BadInputException">One is malformed, or a machine is given twice.</exception>
    public static MachineAssignment[] ParseList(string text)
    {
        MachineAssignment[] all = [.. text.Split(',', StringSplitOptions.TrimEntries).Select(Parse)];
        var counts = all.CountBy(each => each.Source, StringComparer.OrdinalIgnoreCase);
        string? twice = counts.FirstOrDefault(each => each.Value > 1).Key;
        if (twice is not null)
            throw new BadInputException($"{twice} is given twice, and a machine stands at one chair. Keep one.");
        return all;
    }

    private static MachineAssignment Parse(string text)
    {
        string[] sides = text.Split('=', StringSplitOptions.TrimEntries);
        if (sides is [var source, var place] && place.Split('/') is [var unit, var chair])
            return Of(source, new ChairId(unit, chair));
        throw new BadInputException($"\"{text}\" will not do. Give SOURCE=UNIT/CHAIR, such as HD-07=ward-4/7.");
    }

    private static Uri? PollAddress(string source) =>
        source.Contains("://", StringComparison.Ordinal) ? MachineAddress.Parse(source, "k2", "k1") : null;
}

/// <summary>How the gateway hears dialysis machines.</summary>
public sealed record MachineSettings
{
    /// <summary>Where PCD-01 is taken; null for nowhere. Port 0 takes any free one.</summary>
    public Uri? Listen { get; init; }

    /// <summary>The addresses that may connect there; empty for any.</summary>
    public IReadOnlyList<IPNetwork> Allowed { get; init; } = [];

    /// <summary>PEM certificates, one of which must vouch for each sender over TLS; null to ask for none.</summary>
    public string? AuthorityPath { get; init; }

    public IReadOnlyList<MachineAssignment> Assignments { get; init; } = [];

    public ObservationCodes Codes { get; init; } = new();

    /// <summary>How often a machine that speaks the K protocol is asked.</summary>
    public TimeSpan PollEvery { get; init; } = TimeSpan.FromSeconds(5);
}
