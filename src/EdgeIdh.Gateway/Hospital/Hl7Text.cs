using System.Globalization;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>The pieces of an HL7 v2 message, with the usual separators.</summary>
internal static class Hl7Text
{
    /// <param name="fields">In the order of their numbers, and already escaped. Any that is left out is empty.</param>
    public static string Segment(string name, params (int Number, string Text)[] fields)
    {
        var texts = new string?[fields[^1].Number + 1];
        texts[0] = name;
        foreach ((int number, string text) in fields)
            texts[number] = text;
        return string.Join('|', texts);
    }

    public static string Components(params string?[] texts) => string.Join('^', texts.Select(Escape));

    public static string Time(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyyMMddHHmmss'+0000'", CultureInfo.InvariantCulture);

    /// <summary>In one pass, so that no backslash is escaped twice. Control characters would end a segment or a frame.</summary>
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
}
