using System.Text.RegularExpressions;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Formats.Roles;

internal enum PressurePart
{
    /// <summary>A wave, or readings such as 120/80.</summary>
    Whole,
    Systolic,
    Diastolic,
    Mean,
}

/// <summary>What a channel's name says of a pressure. Its words may run together, as in <c>NBPSys</c>.</summary>
internal sealed partial class PressureName
{
    private readonly HashSet<string> _senses = [];

    /// <summary>It has words that are not understood, other than a device's name before a slash or colon.</summary>
    private readonly bool _hasStrangeWords;

    private PressureName(string name)
    {
        name = ColumnName.Split(name).Name;
        int device = ColumnName.Words(name[..(name.LastIndexOfAny(['/', ':']) + 1)]).Length;
        foreach ((int i, string word) in ColumnName.Words(name).Index())
        {
            Match match = Word().Match(word.Length > 40 ? "" : word);
            _senses.UnionWith(match.Groups.Values.Where(group => group.Success).Select(group => group.Name));

            // A word with a digit is the name of an input or an amplifier.
            bool isOrnament = i < device || (word.Any(char.IsAsciiDigit) && !word.Contains("o2"));
            _hasStrangeWords |= !match.Success && !isOrnament;
            HasOrnaments |= !match.Success || Says("ornament");
        }
    }

    /// <summary>
    /// It has more in it than the signal's name, so another channel with the bare name is the better guess.
    /// </summary>
    public bool HasOrnaments { get; }

    public bool IsCuff => Says("cuff") && !Says("line");

    /// <summary>It could be the patient's blood pressure, whether or not its role can be told.</summary>
    public bool IsSuggestive =>
        !Says("other") && (IsLine || IsCuff || IsBlood || Says("pressure") || Part != PressurePart.Whole);

    /// <summary>A cuff's systolic and diastolic in one cell, or its systolic alone.</summary>
    public bool HoldsWholeReadings =>
        MayBeCuffs(PressurePart.Whole) && (IsCuff || IsBlood || Says("pressure") || Says("systolic"));

    public bool IsSystolicAtEachBeat => IsPlain && !IsCuff && Part == PressurePart.Systolic;

    /// <summary>
    /// "Arterial pressure" is no sure sign: in dialysis it is the circuit's, and elsewhere the patient's.
    /// </summary>
    public bool IsWave
    {
        get
        {
            if (Part != PressurePart.Whole || IsCuff || Says("other") || Says("systolic"))
                return false;
            if (Says("line") || (Says("art") && !Says("pressure") && !Says("tube")))
                return Says("line") || IsPlain;
            return IsPlain && (IsBlood || (Says("site") && Says("pressure")));
        }
    }

    /// <summary>A wave's name that would serve as well for a cuff's readings.</summary>
    public bool IsVague => IsBlood && !IsLine;

    public PressurePart Part => (Says("systolic"), Says("diastolic")) switch
    {
        _ when Says("mean") && !Says("systolic") => PressurePart.Mean,
        (true, false) => PressurePart.Systolic,
        (false, true) => PressurePart.Diastolic,
        _ => PressurePart.Whole,
    };

    private bool IsPlain => !_hasStrangeWords && !Says("other");

    private bool IsBlood => Says("bp") || (Says("blood") && Says("pressure"));

    private bool IsLine => Says("line") || Says("art") || (Says("arterial") && IsBlood);

    public static PressureName Of(string name) => new(name);

    public bool MayBeCuffs(PressurePart part) =>
        IsPlain && Part == part && !IsLine && !Says("beat") && !Says("tube")
        && (IsCuff || part != PressurePart.Whole || !(Says("site") || Says("arterial")));

    // Each group is a sense that a word, or a piece of one, can have.
    [GeneratedRegex("""
        ^((?<line>nibp100[a-z]?|abp|ibp|aobp|cnap|fiap|finap|rebap)((?<systolic>s)|(?<diastolic>d)|(?<mean>m))?
        | (?<cuff>nibp|nbp|pni)((?<systolic>s)|(?<diastolic>d)|(?<mean>m))?
        | (?<art>art)((?<systolic>s)|(?<diastolic>d)|(?<mean>m))?
        | (?<systolic>pas|tas|收缩压|收縮壓|収縮期血圧|最高血圧|систолическое)
        | (?<diastolic>pad|tad|舒张压|舒張壓|拡張期血圧|最低血圧|диастолическое)
        | (?<other>pap?|cvp|icp|rap|lap|lvp?|rvp?|tmp|paw|airway|venous|pulmonary|pulse|rate|hr|time|quality|status)
        | ( (?<systolic>s[iy]st[oó]li(c[ao]?|que|sch(er)?)|systole|syst?|sbp)
          | (?<diastolic>diast[oó]li(c[ao]?|que|sch(er)?)|diastole|dias?t?|dbp)
          | (?<mean>mean|map|mbp) | (?<cuff>nibp|nbp|cuff) | (?<line>abp|ibp|cnap) | (?<art>art) | (?<arterial>arterial)
          | (?<bp>bp|blutdruck|血压|血圧) | (?<blood>blood) | (?<pressure>press(ure)?|druck) | (?<tube>line)
          | (?<site>finger|radial|femoral|brachial|aortic|invasive|continuous) | (?<beat>^(fi|re)(?=sys|dia|map))
          | (?<ornament>raw|wave(form)?|signal|filtered|value|cal|non|rr(?=sys|dia)|^rr$|finapres|finometer|nova)
          | mmhg|mm|hg|kpa|mv|v
          )+
        )[0-9]?$
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Word();

    private bool Says(string sense) => _senses.Contains(sense);
}
