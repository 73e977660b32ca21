using EdgeIdh.Contracts;

namespace EdgeIdh.Gateway.Settings;

/// <summary>A chair with no board, which the gateway runs itself.</summary>
/// <param name="IsSimulated">No patient is behind it, as in a demonstration.</param>
public sealed record HostedChairSetting(ChairId Id, bool IsSimulated = false)
{
    /// <summary>What people call it, if not by its id.</summary>
    public string? Name { get; init; }

    /// <param name="text">Each as UNIT/CHAIR, with commas between them.</param>
    /// <exception cref="BadInputException">One is not of that form.</exception>
    public static IReadOnlyList<HostedChairSetting> ParseList(string text) =>
        [.. text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Select(Parse).Distinct()];

    private static HostedChairSetting Parse(string text) => text.Split('/') is [var unit, var chair]
        ? new HostedChairSetting(new ChairId(unit, chair))
        : throw new BadInputException($"\"{text}\" is not a chair. Give it as UNIT/CHAIR, such as ward-4/7.");
}
