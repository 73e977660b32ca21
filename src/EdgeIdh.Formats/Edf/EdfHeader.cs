using System.Globalization;
using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Signals;
using static EdgeIdh.Formats.Edf.EdfLayout;

namespace EdgeIdh.Formats.Edf;

/// <param name="Channel">Null for a signal of annotations.</param>
/// <param name="MissingCount">The count that stands for no sample. EDF has none, but our own exports name one.</param>
internal sealed record EdfSignal(int SamplesPerRecord, FileChannel? Channel, int? MissingCount = null);

/// <summary>The header of EDF (Kemp et al., 1992), EDF+ (Kemp and Olivan, 2003) and BDF, their 24-bit form.</summary>
internal sealed partial class EdfHeader
{
    private readonly string _path;
    private readonly byte[] _main;
    private readonly bool _isPlus;

    /// <param name="notes">Gains what was assumed.</param>
    public EdfHeader(string path, FileStream stream, List<string> notes)
    {
        _path = path;
        _main = ReadBlocks(stream, 1);
        if (_main[0] is not ((byte)'0' or 0xFF))
        {
            throw new BadInputException(
                $"{path}: it does not start as an EDF or BDF file does. "
                + "Check that it is the right file, and export it again.");
        }

        int count = ReadSignalCount();
        double records = Number(Text(MainField.Records), "the number of data records");
        if (records is not (>= -1 and < 1e8) || records % 1 != 0)
            throw Unsound($"it states {records} data records");

        bool isBdf = _main[0] == 0xFF;
        string variant = Text(MainField.Variant);
        _isPlus = variant is ['E' or 'B', 'D', 'F', '+', 'C' or 'D', ..];
        Format = (isBdf ? "BDF" : "EDF") + (_isPlus ? variant[3..5] : "");
        SampleBytes = isBdf ? 3 : 2;
        HasHoles = _isPlus && variant[4] == 'D';
        Records = records > 0 ? (long)records : null;

        byte[] blocks = ReadBlocks(stream, count);
        Signals = [.. Enumerable.Range(0, count).Select(index => ReadSignal(blocks, index, notes))];
        RecordS = Number(Text(MainField.RecordSeconds), "the duration of a data record");
        Start = ReadStart();
    }

    public static ReadOnlySpan<byte> BdfMark =>
        [0xFF, (byte)'B', (byte)'I', (byte)'O', (byte)'S', (byte)'E', (byte)'M', (byte)'I'];

    public string Format { get; }

    public int SampleBytes { get; }

    public bool HasHoles { get; }

    /// <summary>Null if the recorder never came back to write it.</summary>
    public long? Records { get; }

    public double RecordS { get; }

    public ClockTime? Start { get; }

    public IReadOnlyList<EdfSignal> Signals { get; }

    public int Bytes => BlockBytes * (Signals.Count + 1);

    public long RecordBytes => Signals.Sum(signal => (long)signal.SamplesPerRecord) * SampleBytes;

    public static bool IsMarked(ReadOnlySpan<byte> start)
    {
        // A table in fixed columns can also start with a zero and spaces, but not go 256 bytes without a new line.
        ReadOnlySpan<byte> block = start[..Math.Min(start.Length, BlockBytes)];
        return block.StartsWith(BdfMark) || (block.StartsWith("0       "u8) && !block.ContainsAny("\r\n"u8));
    }

    /// <summary>Three numbers, between whatever marks the recorder chose; empty if the text is not that.</summary>
    private static int[] ThreeNumbers(string text) =>
    [
        .. Triple().Match(text).Groups.Values.Skip(1)
            .Select(part => int.Parse(part.Value, CultureInfo.InvariantCulture)),
    ];

    [GeneratedRegex("^([0-9]{1,2})[^0-9]+([0-9]{1,2})[^0-9]+([0-9]{1,2})$")]
    private static partial Regex Triple();

    private byte[] ReadBlocks(FileStream stream, int count)
    {
        byte[] bytes = new byte[count * BlockBytes];
        if (stream.Length - stream.Position < bytes.Length)
            throw Files.CutOff(_path, "its header", stream.Position + bytes.Length, stream.Length);

        stream.ReadExactly(bytes);
        return bytes;
    }

    private int ReadSignalCount()
    {
        double count = Number(Text(MainField.Signals), "the number of signals");
        Limits.CheckChannels(_path, count);
        string length = Text(MainField.HeaderBytes);
        if (count % 1 != 0 || Number(length, "the header's length") != BlockBytes * (count + 1))
            throw Unsound($"it states {count} signals, which do not make a header of {length} bytes");
        return (int)count;
    }

    private EdfSignal ReadSignal(byte[] blocks, int index, List<string> notes)
    {
        string Own(SignalField field) => TextFile.Label(Field(blocks, field, index));
        double Value(SignalField field) =>
            Number(Own(field), $"the {field.Name().Replace('_', ' ')} of signal {index + 1}");

        string name = Own(SignalField.Label) is { Length: > 0 } label ? label : $"signal_{index + 1}";
        double stated = Value(SignalField.SamplesPerRecord);
        if (stated is < 1 or > Limits.SamplesPerFrame || stated % 1 != 0)
        {
            throw Unsound(
                $"it gives {name} {stated} samples to a data record, and 1 to {Limits.SamplesPerFrame} can be read");
        }

        int samples = (int)stated;
        if (_isPlus && AnnotationLabels.Contains(name))
            return new EdfSignal(samples, null);

        double lowest = Value(SignalField.PhysicalMinimum);
        double lowestCount = Value(SignalField.DigitalMinimum);
        double counts = Value(SignalField.DigitalMaximum) - lowestCount;
        double countsPerUnit = counts / (Value(SignalField.PhysicalMaximum) - lowest);
        if (!double.IsNormal(countsPerUnit) || !double.IsFinite(lowest * countsPerUnit))
        {
            notes.Add($"{name} has no range in the header, so its values are the converter's counts.");
            return new EdfSignal(samples, new FileChannel(name, "counts", samples, new Quantisation(1)));
        }

        var scale = new Quantisation(countsPerUnit, lowestCount - lowest * countsPerUnit);
        int? missingCount = Own(SignalField.Transducer) == MissingMark ? (int)lowestCount : null;
        return new EdfSignal(samples, new FileChannel(name, Own(SignalField.Unit), samples, scale), missingCount);
    }

    /// <summary>A file with no real start gives 1 January 1985 at midnight.</summary>
    private ClockTime? ReadStart()
    {
        int[] clock = ThreeNumbers(Text(MainField.StartTime));
        if (clock is not [<= 23 and var hours, <= 59 and var minutes, <= 59 and var seconds])
            return null;

        DateOnly? date = ReadDate();
        var start =
            new ClockTime(date == new DateOnly(FirstYear, 1, 1) ? null : date, 3600 * hours + 60 * minutes + seconds);
        return start is { Date: null, SecondsOfDay: 0 } ? null : start;
    }

    private DateOnly? ReadDate()
    {
        // EDF+ gives the whole year, or X, in the recording field.
        if (Text(MainField.Recording).Split(' ') is ["Startdate", var stated, ..])
            return DateText.Read(stated, DateOrder.Dmy);
        if (ThreeNumbers(Text(MainField.StartDate)) is not [var day, var month, var shortYear])
            return null;

        int year = shortYear + (1900 + shortYear < FirstYear ? 2000 : 1900);
        return DateText.Read($"{year}-{month}-{day}", DateOrder.Ymd);
    }

    private string Text(MainField field) => TextFile.Label(Field(_main, field));

    private double Number(string text, string what)
    {
        // Some recorders write their own country's decimal mark.
        bool isNumber =
            double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return isNumber && double.IsFinite(value)
            ? value
            : throw Unsound($"{what} is \"{text}\", which is not a number");
    }

    private BadInputException Unsound(string cause) =>
        new($"{_path}: this is not a sound EDF header: {cause}. Export the file again.");
}
