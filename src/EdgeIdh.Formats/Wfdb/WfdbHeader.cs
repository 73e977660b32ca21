using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Wfdb;

/// <summary>One signal line of a WFDB header.</summary>
/// <param name="Index">Its place among the record's signals.</param>
/// <param name="SkewFrames">How many frames later than its time each sample is stored.</param>
/// <param name="InitialCount">What a signal that is stored as steps starts from.</param>
internal sealed record WfdbSignal(
    int Index, string FileName, int Format, int SkewFrames, long ByteOffset, int InitialCount, FileChannel Channel)
{
    public bool IsStored => Format != WfdbFormat.Null && FileName != "~";
}

internal sealed record WfdbSegment(string Name, long Frames)
{
    public bool IsGap => Name == "~";
}

/// <summary>A WFDB header (<c>.hea</c>), from PhysioNet's header(5). It lists either signals or segments.</summary>
/// <param name="Frames">Null if the header leaves the length to the signal file.</param>
internal sealed partial record WfdbHeader(string Path, double FrameRateHz, long? Frames, ClockTime? Start)
{
    public const int MostSamplesPerFrame = 4096;

    private const int MostSkewFrames = 100_000;
    private const double DefaultRateHz = 250;
    private const double DefaultGain = 200;

    public IReadOnlyList<WfdbSignal> Signals { get; private init; } = [];

    public IReadOnlyList<WfdbSegment> Segments { get; private init; } = [];

    /// <summary>
    /// A record's line, then a signal's or a segment's. A table's second line starts with no file's name.
    /// </summary>
    public static bool IsMarked(ReadOnlySpan<byte> start)
    {
        if (Lines(Encoding.Latin1.GetString(start)).Take(2).ToArray() is not [var first, var second])
            return false;

        Match record = RecordLine().Match(first.Text);
        if (!record.Success || first.Text.AsSpan().ContainsAny(",;"))
            return false;
        return record.Groups["segments"].Success
            ? SegmentLine().IsMatch(second.Text)
            : FileWithExtension().IsMatch(SignalLine().Match(second.Text).Groups["file"].Value);
    }

    public static WfdbHeader Read(string path)
    {
        Line[] lines = [.. Lines(TextFile.ReadAll(path, "a WFDB header"))];
        Line first = lines.FirstOrDefault(new Line(1, ""));
        Match record = RecordLine().Match(first.Text);
        if (!record.Success)
        {
            throw Unsound(
                path, first.Number, "it should start with a record's name, its count of signals and its rate");
        }

        double signals = Number(record, "signals") ?? 0;
        double? segments = Number(record, "segments");
        Limits.CheckChannels(path, signals);
        if (segments == 0)
            throw Unsound(path, first.Number, "it states no segments");

        double stated = segments ?? signals;
        if (lines.Length - 1 < stated)
        {
            throw new BadInputException(
                $"{path}: the header is cut off: it states {stated} {(segments is null ? "signals" : "segments")} "
                + $"and describes {lines.Length - 1}. Copy it again.");
        }

        Line[] listed = lines[1..(1 + (int)stated)];
        double rateHz = Number(record, "rate") ?? DefaultRateHz;
        double frames = Math.Min(Number(record, "frames") ?? 0, 1e15);
        var header = new WfdbHeader(path, rateHz, frames > 0 ? (long)frames : null, ReadStart(record))
        {
            Signals = segments is null ? [.. listed.Select((line, index) => ReadSignal(path, line, index))] : [],
            Segments = segments is null ? [] : [.. listed.Select(line => ReadSegment(path, line))],
        };
        Limits.CheckFrame(path, rateHz, header.Signals.Select(signal => signal.Channel.SamplesPerFrame));
        return header;
    }

    /// <summary>
    /// A file that a header names. It must lie in or below the header's folder, so that a record from elsewhere can
    /// open nothing else.
    /// </summary>
    public static string Beside(string headerPath, string name)
    {
        if (System.IO.Path.IsPathRooted(name) || name.Split('/', '\\').Contains(".."))
        {
            throw new BadInputException(
                $"{headerPath}: it names {name}, which is outside its folder. "
                + "Put that file beside the header, and give only its name there.");
        }

        return Files.InAnyCase(System.IO.Path.Combine(System.IO.Path.GetDirectoryName(headerPath) ?? "", name))
            ?? throw new BadInputException(
                $"{headerPath}: its file {name} is missing. Copy it into the header's folder.");
    }

    private static IEnumerable<Line> Lines(string text) => text.ReplaceLineEndings("\n").Split('\n')
        .Select((line, index) => new Line(index + 1, line.Trim()))
        .Where(line => line.Text is [not '#', ..]);

    /// <summary>The time may lack its hours, or its hours and minutes; the date has its day first.</summary>
    private static ClockTime? ReadStart(Match record)
    {
        double secondsOfDay = 0;
        foreach (string part in record.Groups["time"].Value.Split(':'))
        {
            if (!double.TryParse(part, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double value))
                return null;
            secondsOfDay = 60 * secondsOfDay + value;
        }

        DateOnly? date = DateText.Read(record.Groups["date"].Value, DateOrder.Dmy);
        bool isUnset = date is null && secondsOfDay == 0;
        return secondsOfDay is >= 0 and < ClockTime.DayS && !isUnset ? new ClockTime(date, secondsOfDay) : null;
    }

    private static WfdbSegment ReadSegment(string path, Line line)
    {
        Match segment = SegmentLine().Match(line.Text);
        if (!segment.Success)
            throw Unsound(path, line.Number, "it should give a segment's name and length");
        return new WfdbSegment(segment.Groups["name"].Value, (long)Number(segment, "frames")!);
    }

    private static WfdbSignal ReadSignal(string path, Line line, int index)
    {
        Match signal = SignalLine().Match(line.Text);
        double statedGain = Number(signal, "gain") ?? 0;
        double gain = statedGain == 0 ? DefaultGain : statedGain;
        if (!signal.Success || Math.Abs(gain) is not (> 1e-100 and < 1e100))
            throw Unsound(path, line.Number, "it should give a signal's file, format, gain and unit");

        double perFrame = Math.Max(1, Number(signal, "perFrame") ?? 1);
        double skew = Number(signal, "skew") ?? 0;
        if (perFrame > MostSamplesPerFrame || skew > MostSkewFrames)
        {
            string claim = $"it claims {perFrame} samples to a frame and a skew of {skew}";
            throw Unsound(path, line.Number, $"{claim}, and {MostSamplesPerFrame} and {MostSkewFrames} are the most");
        }

        double zero = Number(signal, "zero") ?? 0;
        var channel = new FileChannel(
            signal.Groups["name"] is { Length: > 0 } name ? name.Value : $"signal_{index + 1}",
            signal.Groups["unit"] is { Length: > 0 } unit ? unit.Value : "mV",
            (int)perFrame,
            new Quantisation(gain, Number(signal, "baseline") ?? zero));
        return new WfdbSignal(
            index,
            signal.Groups["file"].Value,
            (int)Number(signal, "format")!,
            (int)skew,
            (long)(Number(signal, "offset") ?? 0),
            (int)(Number(signal, "initial") ?? zero),
            channel);
    }

    private static double? Number(Match match, string group) =>
        match.Groups[group].Success ? double.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture) : null;

    private static BadInputException Unsound(string path, int line, string cause) =>
        new($"{path}, line {line}: this is not a sound WFDB header: {cause}. Check that it is the record's .hea file.");

    [GeneratedRegex("""
        ^[^\s/]+(/(?<segments>[0-9]+))?\s+(?<signals>[0-9]+)
        (\s+(?<rate>(?>[0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)(/\S+)?
        (\s+(?<frames>[0-9]+)(\s+(?<time>\S+)(\s+(?<date>\S+)(\s.*)?)?)?)?)?$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex RecordLine();

    // Some writers leave out the numbers between the gain and the name, so the name is what follows the last one.
    [GeneratedRegex("""
        ^(?<file>\S+)\s+(?<format>[0-9]{1,3})(x(?<perFrame>[0-9]+))?(:(?<skew>[0-9]+))?(\+(?<offset>[0-9]{1,15}))?
        (\s+(?<gain>[-+]?(?>[0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)(\((?<baseline>-?[0-9]{1,15})\))?
        (/(?<unit>\S*))?
        (\s+[0-9]+(\s+(?<zero>-?[0-9]{1,15})(\s+(?<initial>-?[0-9]+)(\s+-?[0-9]+(\s+[0-9]+)?)?)?)?)?
        ((?>\s+)(?<name>.*))?)?$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex SignalLine();

    [GeneratedRegex(@"^(?<name>\S+)\s+(?<frames>[0-9]{1,15})$")]
    private static partial Regex SegmentLine();

    [GeneratedRegex(@"^[^,;]+\.[A-Za-z][A-Za-z0-9]*$")]
    private static partial Regex FileWithExtension();

    private readonly record struct Line(int Number, string Text);
}
