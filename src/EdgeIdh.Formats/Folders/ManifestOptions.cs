using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Folders;

/// <summary>
/// A manifest's columns <c>map</c> and <c>rate</c>, which say for one file what the flags say for all.
/// </summary>
internal static partial class ManifestOptions
{
    /// <summary>Reads a cell such as <c>ppg=PLETH; ring=Channel 2</c>.</summary>
    public static Dictionary<Role, string> ReadMap(Table table)
    {
        Dictionary<Role, string> map = [];
        int column = table.Layout.IndexOf("map");

        // A number under this heading is a mean arterial pressure.
        if (column < 0 || table.TryNumber(column, out _))
            return map;

        foreach (string pair in BetweenPairs().Split(table.Text(column).ToString().TrimEnd(';', ',', ' ')))
        {
            if (pair.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, { Length: > 0 } channel])
                throw table.Error($"map is \"{Cell.Shown(pair)}\"", "Give it as ROLE=CHANNEL, such as ppg=PLETH");
            if (Names.Find<Role>(name) is not { } role)
                throw table.Error($"there is no role \"{Cell.Shown(name)}\"", $"Use one of: {Names.All<Role>()}");
            if (!map.TryAdd(role, channel))
                throw table.Error($"{role.Name()} is mapped twice, and a role has one channel", "Keep one");
        }

        return map;
    }

    public static double? ReadRateHz(Table table)
    {
        int column = table.Layout.IndexOf("rate", "ratehz");
        double rateHz = column < 0 ? double.NaN : table.Number(column);
        if (rateHz is < SignalLayout.LowestRateHz or > SignalLayout.HighestRateHz)
        {
            string range = $"from {SignalLayout.LowestRateHz} to {SignalLayout.HighestRateHz}";
            throw table.Error($"the rate is {rateHz}", $"Give it in Hz, {range}");
        }

        return double.IsNaN(rateHz) ? null : rateHz;
    }

    // A channel's name may hold spaces and commas, so only the next role ends it.
    [GeneratedRegex(@"[;,|\s]{1,8}(?=[\w-]{1,40} ?=)")]
    private static partial Regex BetweenPairs();
}
