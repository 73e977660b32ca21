using System.Buffers.Binary;
using System.Globalization;
using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Edf;

/// <summary>An EDF or BDF file. A frame is one data record, and the holes of a discontinuous file are gaps.</summary>
internal sealed class EdfFile : ISignalFile
{
    private readonly string _path;
    private readonly FileStream _stream;
    private readonly EdfHeader _header;
    private readonly List<string> _notes = [];
    private readonly long _records;
    private readonly byte[] _record = [];
    private readonly double[][] _channels = [];
    private readonly double _firstOnsetS;
    private readonly double _halfSampleS;
    private long _recordsGiven;
    private double _frames;

    public EdfFile(string path, FileStream stream)
    {
        _path = path;
        _stream = stream;
        _header = new EdfHeader(path, stream, _notes);
        Channels = [.. _header.Signals.Select(signal => signal.Channel).OfType<FileChannel>()];
        if (Channels.Count == 0)
        {
            _notes.Add("The file holds annotations and no signal.");
            return;
        }

        FrameRateHz = 1 / _header.RecordS;
        Limits.CheckFrame(path, FrameRateHz, _header.Signals.Select(signal => signal.SamplesPerRecord));
        _records = CountRecords();
        Limits.CheckDuration(path, _records * _header.RecordS);
        _halfSampleS = _header.RecordS / Channels.Max(channel => channel.SamplesPerFrame) / 2;
        _channels = [.. Channels.Select(channel => new double[channel.SamplesPerFrame])];
        _record = new byte[_header.RecordBytes];
        stream.ReadExactly(_record);

        // The header's start is in whole seconds, and the first record's onset gives the rest.
        _firstOnsetS = OnsetS() ?? 0;
        if (_header.Start is { } start && _firstOnsetS is >= 0 and < Limits.DurationS)
            Start = start with { SecondsOfDay = start.SecondsOfDay + _firstOnsetS };
    }

    public string Format => _header.Format;

    public double FrameRateHz { get; } = 1;

    public IReadOnlyList<FileChannel> Channels { get; }

    public IReadOnlyList<string> Notes => _notes;

    public ClockTime? Start { get; }

    public double GapFraction { get; private set; }

    public bool TryRead(out double[][]? channels, out int frames)
    {
        channels = null;
        frames = 0;
        if (_recordsGiven == _records)
            return false;

        double holeS = _header.HasHoles ? HoleS() : 0;
        if (holeS > 0)
        {
            double holeFrames = Math.Min(holeS / _header.RecordS, int.MaxValue);
            frames = (int)holeFrames;
            GapFraction = holeFrames % 1;
            _frames += holeFrames;
            return true;
        }

        Decode();
        channels = _channels;
        frames = 1;
        _frames++;
        _recordsGiven++;
        if (_recordsGiven < _records)
            _stream.ReadExactly(_record);
        return true;
    }

    public void Dispose() => _stream.Dispose();

    private static int ReadInt24(ReadOnlySpan<byte> bytes) =>
        BinaryPrimitives.ReadUInt16LittleEndian(bytes) | ((sbyte)bytes[2] << 16);

    private long CountRecords()
    {
        long stored = (_stream.Length - _header.Bytes) / _header.RecordBytes;
        long records = _header.Records ?? Math.Max(1, stored);
        long expectedBytes = _header.Bytes + records * _header.RecordBytes;
        if (stored < records)
            throw Files.CutOff(_path, $"data record {stored + 1} of {records}", expectedBytes, _stream.Length);

        if (_header.Records is null)
        {
            _notes.Add(
                "The header gives no number of data records, as when a recording is not closed. "
                + $"The {stored} whole ones are read.");
        }
        else if (_stream.Length > expectedBytes)
        {
            _notes.Add(
                $"{_stream.Length - expectedBytes} bytes after the header's {records} data records are passed over.");
        }

        return records;
    }

    /// <summary>The time between the last record's end and the next one's start.</summary>
    private double HoleS()
    {
        double onsetS = OnsetS() - _firstOnsetS
            ?? throw BadRecord("it does not say when it starts, as each record of a discontinuous file must");
        Limits.CheckDuration(_path, onsetS);

        // Onsets are often rounded to the millisecond.
        double roundingS = Math.Max(_halfSampleS, 0.0005);
        double holeS = onsetS - _frames * _header.RecordS;
        if (holeS < -2 * roundingS)
            throw BadRecord($"time runs backwards: it starts at {onsetS:G9} s, {-holeS:G6} s before the last one ends");
        return holeS > roundingS ? holeS : 0;
    }

    /// <summary>
    /// A record's first annotation is its own onset: a signed number of seconds, ended by the byte 20.
    /// </summary>
    private double? OnsetS()
    {
        IEnumerable<EdfSignal> before = _header.Signals.TakeWhile(signal => signal.Channel is not null);
        ReadOnlySpan<byte> text = _record.AsSpan(_header.SampleBytes * before.Sum(signal => signal.SamplesPerRecord));
        int end = text.IndexOfAny((byte)20, (byte)21);
        if (end <= 0 || text[0] is not ((byte)'+' or (byte)'-'))
            return null;

        bool isNumber =
            double.TryParse(text[..end], NumberStyles.Float, CultureInfo.InvariantCulture, out double onsetS);
        return isNumber && double.IsFinite(onsetS) ? onsetS : null;
    }

    private void Decode()
    {
        int width = _header.SampleBytes;
        int at = 0;
        int c = 0;
        foreach (EdfSignal signal in _header.Signals)
        {
            ReadOnlySpan<byte> bytes = _record.AsSpan(at, signal.SamplesPerRecord * width);
            at += bytes.Length;
            if (signal.Channel is not { Quantisation: { } scale })
                continue;

            double[] samples = _channels[c++];
            for (int i = 0; i < samples.Length; i++)
            {
                ReadOnlySpan<byte> sample = bytes[(width * i)..];
                int count = width == 2 ? BinaryPrimitives.ReadInt16LittleEndian(sample) : ReadInt24(sample);
                samples[i] = count == signal.MissingCount ? double.NaN : scale.ToUnits(count);
            }
        }
    }

    private BadInputException BadRecord(string cause) =>
        new($"{_path}, data record {_recordsGiven + 1}: {cause}. Export the file again.");
}
