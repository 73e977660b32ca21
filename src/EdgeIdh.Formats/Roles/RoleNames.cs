using System.Text.RegularExpressions;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Roles;

/// <summary>The names that monitors, amplifiers and people give to each role's signal.</summary>
internal static partial class RoleNames
{
    /// <summary>A figure that is worked out from a signal, such as "ECG rate", has no role.</summary>
    public static Role? Guess(string name)
    {
        name = ColumnName.Split(name).Name;
        string[] words = ColumnName.Words(name);
        if (words.Any(Derived().IsMatch) || words is [.., "spo2"])
            return null;

        string suffix = ColumnName.Suffix(name);
        bool endsInUnit = PressureUnit.MmHgPer(suffix) is not null || suffix is "v" or "mv" or "uv";
        string key = string.Concat(endsInUnit ? words[..^1] : words);
        PressureName pressure = PressureName.Of(name);
        return key switch
        {
            _ when Ring().IsMatch(key) => Role.Ring,
            _ when words.Any(Ppg().IsMatch) => Role.Ppg,
            "arterialline" or "arteriallinepressure" => Role.ArterialLine,
            "venousline" or "venouslinepressure" => Role.VenousLine,
            _ when pressure.IsWave => Role.Abp,
            _ when pressure.IsSystolicAtEachBeat => Role.Sbp,
            _ when words.Any(Ecg().IsMatch) || Lead().IsMatch(key) => Role.Ecg,
            _ => null,
        };
    }

    public static bool IsLeadII(string name) => LeadII().IsMatch(ColumnName.Key(ColumnName.Split(name).Name));

    [GeneratedRegex("^(rate|hr|bpm|rr|ibi|interval|quality|sqi|peaks?|amplitude|status|flag|time|timestamp)$")]
    private static partial Regex Derived();

    [GeneratedRegex("^(ring|pvdf|pvdfring|ringpvdf)[0-9]?$")]
    private static partial Regex Ring();

    [GeneratedRegex("^(ppg.*|pleth[0-9a-z]?|plth|(photo)?plethysmo(gram|graph|graphy)|bvp)$")]
    private static partial Regex Ppg();

    [GeneratedRegex("^(e[ck]g.*|electrocardiogram)$")]
    private static partial Regex Ecg();

    [GeneratedRegex("^(lead)?((ml)?i{1,3}|av[rlf]|v[1-6]?|mcl1?)$")]
    private static partial Regex Lead();

    [GeneratedRegex("(^|e[ck]g)(lead)?(ml)?ii(mv|uv)?$")]
    private static partial Regex LeadII();
}
