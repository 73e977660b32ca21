using System.Text.RegularExpressions;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Roles;

/// <summary>The names that monitors, amplifiers and people give to each role's signal.</summary>
internal static partial class RoleNames
{
    /// <summary>
    /// "Arterial pressure" is not guessed: in dialysis it is the circuit's, and everywhere else the patient's. Nor is a
    /// figure worked out from a signal, such as "ECG rate".
    /// </summary>
    public static Role? Guess(string name)
    {
        string[] words = ColumnName.Words(ColumnName.Split(name).Name);
        if (words.Any(word => Derived().IsMatch(word)))
            return null;

        string key = string.Concat(words is [_, .., var last] && (PressureUnit.MmHgPer(last) is not null || last is "v" or "mv" or "uv") ? words[..^1] : words);
        return key switch
        {
            _ when Ring().IsMatch(key) => Role.Ring,
            _ when words.Any(word => Ppg().IsMatch(word)) => Role.Ppg,
            "arterialline" or "arteriallinepressure" => Role.ArterialLine,
            "venousline" or "venouslinepressure" => Role.VenousLine,
            _ when Abp().IsMatch(key) => Role.Abp,
            _ when Sbp().IsMatch(key) => Role.Sbp,
            _ when words.Any(word => Ecg().IsMatch(word)) || Lead().IsMatch(key) => Role.Ecg,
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

    [GeneratedRegex("^(abp|art|ibp|arterialbp|arterialbloodpressure|fiap|finap|rebap|fingerpressure)[0-9]?$")]
    private static partial Regex Abp();

    [GeneratedRegex("^(abp|art|fi|re|bp)?(sbp|sys|syst|systolic)(bp|pressure|bloodpressure)?(mmhg)?$")]
    private static partial Regex Sbp();

    [GeneratedRegex("^(e[ck]g.*|electrocardiogram)$")]
    private static partial Regex Ecg();

    [GeneratedRegex("^(lead)?((ml)?i{1,3}|av[rlf]|v[1-6]?|mcl1?)$")]
    private static partial Regex Lead();

    [GeneratedRegex("^(e[ck]g)?(lead)?(ml)?ii(mv|uv)?$")]
    private static partial Regex LeadII();
}
