using System.Globalization;
using System.Text.RegularExpressions;

namespace EdgeIdh.Formats.Hl7;

/// <summary>The pieces of an HL7 version 2 message, with the usual separators.</summary>
public static partial class Hl7Text
{
    /// <summary>MSH-2.</summary>
    public const string EncodingCharacters = @"^~\&";

    /// <summary>A whole segment, with its end.</summary>
    /// <param name="fields">In rising order of their numbers, and escaped already.</param>
    public static string Segment(string name, params (int Number, string Text)[] fields)
    {
        // MSH-1 is the first bar itself.
        int first = name == "MSH" ? 2 : 1;
        IEnumerable<string?> texts = Enumerable.Range(first, fields[^1].Number - first + 1)
            .Select(number => Array.Find(fields, field => field.Number == number).Text);
        return $"{name}|{string.Join('|', texts)}\r";
    }

    public static string Components(params string?[] texts) => string.Join('^', texts.Select(Escape));

    /// <summary>
    /// In one pass, so that no backslash is escaped twice. Control characters would end a segment or a frame.
    /// </summary>
    public static string Escape(string? text) => string.Concat((text ?? "").Select(c => c switch
    {
        '|' => @"\F\",
        '^' => @"\S\",
        '~' => @"\R\",
        '&' => @"\T\",
        '\\' => @"\E\",
        < ' ' or '\x7F' => $@"\X{(int)c:X2}\",
        _ => $"{c}",
    }));

    public static string Time(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyyMMddHHmmss'+0000'", CultureInfo.InvariantCulture);

    /// <summary>Reads a time that is exact to the minute or better.</summary>
    /// <param name="offsetOf">Gives the offset from UTC of a time that states none.</param>
    /// <returns>Null if it is no such time.</returns>
    public static DateTimeOffset? ParseTime(string text, Func<DateTime, TimeSpan> offsetOf)
    {
        Match match = TimeForm().Match(text);
        string[] forms = ["yyyyMMddHHmm", "yyyyMMddHHmmss", "yyyyMMddHHmmss.FFFFFFF"];
        string digits = match.Groups["clock"].Value;
        if (!DateTime.TryParseExact(digits, forms, CultureInfo.InvariantCulture, DateTimeStyles.None, out var clock))
            return null;

        Group zone = match.Groups["zone"];
        if (!zone.Success)
            return new DateTimeOffset(clock, offsetOf(clock));

        string withZone = $"{clock:O}{zone.Value}";
        return DateTimeOffset.TryParse(withZone, CultureInfo.InvariantCulture, out DateTimeOffset time) ? time : null;
    }

    /// <summary>Whether a time states its offset from UTC.</summary>
    public static bool HasZone(string time) => TimeForm().Match(time).Groups["zone"].Success;

    [GeneratedRegex(@"^(?<clock>[12][0-9]{11}([0-9]{2}(\.[0-9]{1,7})?)?)(?<zone>[+-][0-9]{2}:?[0-9]{2}|Z)?$")]
    private static partial Regex TimeForm();
}
