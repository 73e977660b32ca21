using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Wfdb;

/// <summary>One signal line of a WFDB header.</summary>
/// <param name="SkewFrames">How many frames later than its time each sample is stored.</param>
/// <param name="InitialCount">What a signal that is stored as steps starts from.</param>
internal sealed record WfdbSignal(string FileName, int Format, int SkewFrames, long ByteOffset, int InitialCount, FileChannel Channel)
{
    public bool IsStored => Format != WfdbFormat.Null && FileName != "~";
}

internal sealed record WfdbSegment(string Name, long Frames)
{
    public bool IsGap => Name == "~";
}

/// <summary>A WFDB header (<c>.hea</c>), as PhysioNet's header(5) describes it. It lists either signals or segments.</summary>
/// <param name="Frames">Null if the header leaves the length to the signal file.</param>
internal sealed partial record WfdbHeader(string Path, double FrameRateHz, long? Frames, ClockTime? Start, IReadOnlyList<WfdbSignal> Signals, IReadOnlyList<WfdbSegment> Segments)
{
    private const int MostSamplesPerFrame = 4096, MostSkewFrames = 100_000, LargestBytes = 1 << 22;
    private const double DefaultRateHz = 250, DefaultGain = 200;

    /// <summary>A record's line, then a signal's or a segment's. A table of numbers has no name at the start of its second.</summary>
    public static bool IsMarked(ReadOnlySpan<byte> start) =>
        Lines(Encoding.Latin1.GetString(start)).Take(2).ToArray() is [var first, var second] && RecordLine().Match(first.Text) is { Success: true } record
        && !first.Text.AsSpan().ContainsAny(",;")
        && (record.Groups["segments"].Success ? SegmentLine().IsMatch(second.Text) : SignalLine().Match(second.Text) is { Success: true } signal && FileWithExtension().IsMatch(signal.Groups["file"].Value));

    public static WfdbHeader Read(string path)
    {
        List<(int Number, string Text)> lines = [.. Lines(ReadText(path))];
        Match record = RecordLine().Match(lines.Count > 0 ? lines[0].Text : "");
        if (!record.Success)
            throw Bad(path, lines.Count > 0 ? lines[0].Number : 1, "it should start with a record's name, its count of signals and its rate");

        double signals = Number(record, "signals") ?? 0, rateHz = Number(record, "rate") ?? DefaultRateHz;
        double? segments = Number(record, "segments");
        Limits.CheckChannels(path, signals);
        if (segments == 0)
            throw Bad(path, lines[0].Number, "it states no segments");
        if (lines.Count - 1 < (segments ?? signals))
            throw new BadInputException($"{path}: the header is cut off: it states {segments ?? signals} {(segments is null ? "signals" : "segments")} and describes {lines.Count - 1}. Copy it again.");

        List<(int Number, string Text)> listed = lines[1..(1 + (int)(segments ?? signals))];
        var header = new WfdbHeader(
            path,
            rateHz,
            Number(record, "frames") is > 0 and var frames ? (long)Math.Min(frames, 1e15) : null,
            ReadStart(record.Groups["time"].Value, record.Groups["date"].Value),
            segments is null ? [.. listed.Select((line, i) => ReadSignal(path, line.Number, line.Text, i))] : [],
            segments is null ? [] : [.. listed.Select(line => ReadSegment(path, line.Number, line.Text))]);
        Limits.CheckFrame(path, rateHz, [.. header.Signals.Select(signal => signal.Channel)]);
        return header;
    }

    /// <summary>A file that a header names. It must lie in or below the header's folder, so that a record from elsewhere can open nothing else.</summary>
    public static string Beside(string headerPath, string name) =>
        System.IO.Path.IsPathRooted(name) || name.Split('/', '\\').Contains("..")
            ? throw new BadInputException($"{headerPath}: it names {name}, which is outside its folder. Put that file beside the header, and give only its name there.")
            : Files.InAnyCase(System.IO.Path.Combine(System.IO.Path.GetDirectoryName(headerPath) ?? "", name))
                ?? throw new BadInputException($"{headerPath}: its file {name} is missing. Copy it into the header's folder.");

    private static IEnumerable<(int Number, string Text)> Lines(string text) =>
        text.ReplaceLineEndings("\n").Split('\n').Select((line, i) => (Number: i + 1, Text: line.Trim())).Where(line => line.Text is [not '#', ..]);

    private static string ReadText(string path)
    {
        using StreamReader reader = TextFile.Open(path, "a WFDB header");
        return reader.BaseStream.Length <= LargestBytes ? reader.ReadToEnd() : throw Bad(path, 1, "it is far too long for a header");
    }

    /// <summary>The time may lack its hours, or its hours and minutes; the date has its day first.</summary>
    private static ClockTime? ReadStart(string time, string date)
    {
        double secondsOfDay = 0;
        foreach (string part in time.Split(':'))
            secondsOfDay = 60 * secondsOfDay + (double.TryParse(part, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double value) ? value : double.NaN);
        var start = new ClockTime(DateText.Read(date).DayFirst, secondsOfDay);
        return start is { SecondsOfDay: >= 0 and < ClockTime.DayS } and not { Date: null, SecondsOfDay: 0 } ? start : null;
    }

    private static WfdbSegment ReadSegment(string path, int lineNumber, string line) => SegmentLine().Match(line) is { Success: true } segment
        ? new WfdbSegment(segment.Groups["name"].Value, (long)Number(segment, "frames")!)
        : throw Bad(path, lineNumber, "it should give a segment's name and length");

    private static WfdbSignal ReadSignal(string path, int lineNumber, string line, int index)
    {
        Match signal = SignalLine().Match(line);
        double perFrame = Number(signal, "perFrame") is > 0 and var stated ? stated : 1, skew = Number(signal, "skew") ?? 0, zero = Number(signal, "zero") ?? 0;
        double gain = Number(signal, "gain") is not (null or 0) and var given ? given.Value : DefaultGain;
        if (!signal.Success || Math.Abs(gain) is not (> 1e-100 and < 1e100))
            throw Bad(path, lineNumber, "it should give a signal's file, format, gain and unit");
        if (perFrame > MostSamplesPerFrame || skew > MostSkewFrames)
            throw Bad(path, lineNumber, $"it claims {perFrame} samples to a frame and a skew of {skew}, and {MostSamplesPerFrame} and {MostSkewFrames} are the most");

        var channel = new FileChannel(
            signal.Groups["name"] is { Length: > 0 } name ? name.Value : $"signal_{index + 1}",
            signal.Groups["unit"] is { Length: > 0 } unit ? unit.Value : "mV",
            (int)perFrame,
            new Quantisation(gain, Number(signal, "baseline") ?? zero));
        return new WfdbSignal(signal.Groups["file"].Value, (int)Number(signal, "format")!, (int)skew, (long)(Number(signal, "offset") ?? 0), (int)(Number(signal, "initial") ?? zero), channel);
    }

    private static double? Number(Match match, string group) =>
        match.Groups[group].Success ? double.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture) : null;

    private static BadInputException Bad(string path, int line, string cause) =>
        new($"{path}, line {line}: this is not a sound WFDB header: {cause}. Check that it is the record's .hea file.");

    [GeneratedRegex("""
        ^[^\s/]+(/(?<segments>[0-9]+))?\s+(?<signals>[0-9]+)
        (\s+(?<rate>(?>[0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)(/\S+)?(\s+(?<frames>[0-9]+)(\s+(?<time>\S+)(\s+(?<date>\S+)(\s.*)?)?)?)?)?$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex RecordLine();

    // Some writers leave out the numbers between the gain and the name, so the name is whatever follows the last of them.
    [GeneratedRegex("""
        ^(?<file>\S+)\s+(?<format>[0-9]{1,3})(x(?<perFrame>[0-9]+))?(:(?<skew>[0-9]+))?(\+(?<offset>[0-9]{1,15}))?
        (\s+(?<gain>[-+]?(?>[0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)(\((?<baseline>-?[0-9]{1,15})\))?(/(?<unit>\S*))?
        (\s+[0-9]+(\s+(?<zero>-?[0-9]{1,15})(\s+(?<initial>-?[0-9]+)(\s+-?[0-9]+(\s+[0-9]+)?)?)?)?)?((?>\s+)(?<name>.*))?)?$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex SignalLine();

    [GeneratedRegex(@"^(?<name>\S+)\s+(?<frames>[0-9]{1,15})$")]
    private static partial Regex SegmentLine();

    [GeneratedRegex(@"^[^,;]+\.[A-Za-z][A-Za-z0-9]*$")]
    private static partial Regex FileWithExtension();
}
