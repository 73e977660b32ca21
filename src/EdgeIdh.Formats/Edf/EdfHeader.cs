using System.Globalization;
using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Signals;
using static EdgeIdh.Formats.Edf.EdfLayout;

namespace EdgeIdh.Formats.Edf;

/// <param name="Channel">Null for a signal of annotations.</param>
/// <param name="MissingCount">The count that stands for no sample. EDF has none, but our own exports name one.</param>
internal sealed record EdfSignal(int SamplesPerRecord, FileChannel? Channel, int? MissingCount);

/// <summary>The header of EDF (Kemp et al., 1992), of EDF+ (Kemp and Olivan, 2003), and of BDF, their 24-bit form.</summary>
/// <param name="Records">Null if the recorder never came back to write it.</param>
internal sealed partial record EdfHeader(string Format, int SampleBytes, bool HasHoles, long? Records, double RecordS, ClockTime? Start, IReadOnlyList<EdfSignal> Signals)
{
    private enum SignalField
    {
        Label,
        Transducer,
        Unit,
        PhysicalMinimum,
        PhysicalMaximum,
        DigitalMinimum,
        DigitalMaximum,
        Prefiltering,
        SamplesPerRecord,
    }

    public int Bytes => BlockBytes * (Signals.Count + 1);

    public long RecordBytes => Signals.Sum(signal => (long)signal.SamplesPerRecord) * SampleBytes;

    public static ReadOnlySpan<byte> BdfMark => [0xFF, (byte)'B', (byte)'I', (byte)'O', (byte)'S', (byte)'E', (byte)'M', (byte)'I'];

    // A table in fixed columns can also start with a zero and spaces, but not go 256 bytes without a new line.
    public static bool IsMarked(ReadOnlySpan<byte> start) =>
        start.StartsWith(BdfMark) || (start.StartsWith("0       "u8) && !start[..Math.Min(start.Length, BlockBytes)].ContainsAny("\r\n"u8));

    public static EdfHeader Read(string path, FileStream stream, List<string> notes)
    {
        byte[] main = ReadBlocks(path, stream, 1);
        string Text(int at, int length) => TextFile.Label(main.AsSpan(at, length));
        if (main[0] is not ((byte)'0' or 0xFF))
            throw new BadInputException($"{path}: it does not start as an EDF or BDF file does. Check that it is the right file, and export it again.");

        double count = Number(path, Text(252, 4), "the number of signals"), records = Number(path, Text(236, 8), "the number of data records");
        Limits.CheckChannels(path, count);
        if (count % 1 != 0 || Number(path, Text(184, 8), "the header's length") != BlockBytes * (count + 1))
            throw Unsound(path, $"it states {count} signals, which do not make a header of {Text(184, 8)} bytes");
        if (records is not (>= -1 and < 1e8) || records % 1 != 0)
            throw Unsound(path, $"it states {records} data records");

        bool isBdf = main[0] == 0xFF, isPlus = Text(192, 5) is ['E' or 'B', 'D', 'F', '+', 'C' or 'D'];
        byte[] fields = ReadBlocks(path, stream, (int)count);
        EdfSignal[] signals = [.. Enumerable.Range(0, (int)count).Select(i => ReadSignal(path, fields, i, isPlus, notes))];
        return new EdfHeader(
            (isBdf ? "BDF" : "EDF") + (isPlus ? Text(195, 2) : ""),
            isBdf ? 3 : 2,
            isPlus && main[196] == 'D',
            records > 0 ? (long)records : null,
            Number(path, Text(244, 8), "the duration of a data record"),
            ReadStart(Text(168, 8), Text(176, 8), Text(88, 80)),
            signals);
    }

    private static byte[] ReadBlocks(string path, FileStream stream, int count)
    {
        if (stream.Length - stream.Position < count * BlockBytes)
            throw Files.CutOff(path, "its header", stream.Position + count * BlockBytes, stream.Length);

        byte[] bytes = new byte[count * BlockBytes];
        stream.ReadExactly(bytes);
        return bytes;
    }

    private static EdfSignal ReadSignal(string path, byte[] fields, int index, bool isPlus, List<string> notes)
    {
        string Text(SignalField field) => TextFile.Label(fields.AsSpan(
            SignalFieldBytes.Take((int)field).Sum() * (fields.Length / BlockBytes) + index * SignalFieldBytes[(int)field], SignalFieldBytes[(int)field]));
        double Value(SignalField field) => Number(path, Text(field), $"the {field.Name().Replace('_', ' ')} of signal {index + 1}");

        string name = Text(SignalField.Label) is { Length: > 0 } label ? label : $"signal_{index + 1}";
        double samples = Value(SignalField.SamplesPerRecord);
        if (samples is < 1 or > Limits.SamplesPerFrame || samples % 1 != 0)
            throw Unsound(path, $"it gives {name} {samples} samples to a data record, and 1 to {Limits.SamplesPerFrame} can be read");
        if (isPlus && name is "EDF Annotations" or "BDF Annotations")
            return new EdfSignal((int)samples, null, null);

        double lowest = Value(SignalField.PhysicalMinimum), lowestCount = Value(SignalField.DigitalMinimum);
        double countsPerUnit = (Value(SignalField.DigitalMaximum) - lowestCount) / (Value(SignalField.PhysicalMaximum) - lowest);
        if (!double.IsNormal(countsPerUnit) || !double.IsFinite(lowest * countsPerUnit))
        {
            notes.Add($"{name} has no range in the header, so its values are the converter's counts.");
            return new EdfSignal((int)samples, new FileChannel(name, "counts", (int)samples, new Quantisation(1)), null);
        }

        var channel = new FileChannel(name, Text(SignalField.Unit), (int)samples, new Quantisation(countsPerUnit, lowestCount - lowest * countsPerUnit));
        return new EdfSignal((int)samples, channel, Text(SignalField.Transducer) == MissingMark ? (int)lowestCount : null);
    }

    /// <summary>EDF+ gives the whole year, or X, in the recording field. A file with no real start gives 1 January 1985 at midnight.</summary>
    private static ClockTime? ReadStart(string date, string time, string recording)
    {
        if (Triple().Match(time) is not { Success: true } clock || Part(clock, 1) > 23 || Part(clock, 2) > 59 || Part(clock, 3) > 59)
            return null;

        DateOnly? day = recording.Split(' ') is ["Startdate", var stated, ..] ? DateText.Read(stated).DayFirst
            : Triple().Match(date) is { Success: true } parts ? DateText.Of(Part(parts, 3) + (Part(parts, 3) < 85 ? 2000 : 1900), Part(parts, 2), Part(parts, 1))
            : null;
        var start = new ClockTime(day == new DateOnly(1985, 1, 1) ? null : day, 3600 * Part(clock, 1) + 60 * Part(clock, 2) + Part(clock, 3));
        return start is { Date: null, SecondsOfDay: 0 } ? null : start;
    }

    private static int Part(Match match, int group) => int.Parse(match.Groups[group].ValueSpan, CultureInfo.InvariantCulture);

    // Some recorders write their own country's decimal mark.
    private static double Number(string path, string text, string what) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw Unsound(path, $"{what} is \"{text}\", which is not a number");

    private static BadInputException Unsound(string path, string cause) => new($"{path}: this is not a sound EDF header: {cause}. Export the file again.");

    [GeneratedRegex("^([0-9]{1,2})[^0-9]+([0-9]{1,2})[^0-9]+([0-9]{1,2})$")]
    private static partial Regex Triple();
}
