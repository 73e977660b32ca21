using System.Buffers.Binary;
using System.Globalization;
using EdgeIdh.Contracts;
using EdgeIdh.Signals;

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
    private readonly double _firstOnsetS, _halfSampleS;
    private long _recordsGiven;
    private double _frames;

    public EdfFile(string path, FileStream stream)
    {
        (_path, _stream) = (path, stream);
        _header = EdfHeader.Read(path, stream, _notes);
        Channels = [.. _header.Signals.Select(signal => signal.Channel).OfType<FileChannel>()];
        if (Channels.Count == 0)
        {
            _notes.Add("The file holds annotations and no signal.");
            return;
        }

        FrameRateHz = 1 / _header.RecordS;
        Limits.CheckFrame(path, FrameRateHz, [.. _header.Signals.Select(signal => signal.Channel ?? new FileChannel("", "", signal.SamplesPerRecord))]);
        _records = CountRecords();
        Limits.CheckDuration(path, _records * _header.RecordS);
        _halfSampleS = _header.RecordS / Channels.Max(channel => channel.SamplesPerFrame) / 2;
        _channels = [.. Channels.Select(channel => new double[channel.SamplesPerFrame])];
        stream.ReadExactly(_record = new byte[_header.RecordBytes]);

        // The header's start is in whole seconds, and the first record's onset gives the rest.
        _firstOnsetS = OnsetS() ?? 0;
        Start = _header.Start is { } start && _firstOnsetS is >= 0 and < Limits.DurationS ? start with { SecondsOfDay = start.SecondsOfDay + _firstOnsetS } : null;
    }

    public string Format => _header.Format;

    public double FrameRateHz { get; } = 1;

    public IReadOnlyList<FileChannel> Channels { get; }

    public IReadOnlyList<string> Notes => _notes;

    public ClockTime? Start { get; }

    public double GapFraction { get; private set; }

    public bool TryRead(out double[][]? channels, out int frames)
    {
        (channels, frames) = (null, 0);
        if (_recordsGiven == _records)
            return false;

        if (_header.HasHoles && HoleS() is > 0 and var holeS)
        {
            double holeFrames = Math.Min(holeS / _header.RecordS, int.MaxValue);
            (frames, GapFraction) = ((int)holeFrames, holeFrames % 1);
            _frames += holeFrames;
            return true;
        }

        Decode();
        (channels, frames) = (_channels, 1);
        _frames++;
        if (++_recordsGiven < _records)
            _stream.ReadExactly(_record);
        return true;
    }

    public void Dispose() => _stream.Dispose();

    private long CountRecords()
    {
        (long stored, long spareBytes) = Math.DivRem(_stream.Length - _header.Bytes, _header.RecordBytes);
        long records = _header.Records ?? Math.Max(1, stored);
        if (stored < records)
            throw Files.CutOff(_path, $"data record {stored + 1} of {records}", _header.Bytes + records * _header.RecordBytes, _stream.Length);

        if (_header.Records is null)
            _notes.Add($"The header gives no number of data records, as when a recording is not closed. The {stored} whole ones are read.");
        else if (stored > records || spareBytes > 0)
            _notes.Add($"{(stored - records) * _header.RecordBytes + spareBytes} bytes after the header's {records} data records are passed over.");
        return records;
    }

    private double HoleS()
    {
        double onsetS = OnsetS() - _firstOnsetS
            ?? throw new BadInputException($"{_path}, data record {_recordsGiven + 1}: it does not say when it starts, as each record of a discontinuous file must. Export the file again.");
        Limits.CheckDuration(_path, onsetS);

        // Onsets are often rounded to the millisecond.
        double holeS = onsetS - _frames * _header.RecordS, roundingS = Math.Max(_halfSampleS, 0.0005);
        return holeS >= -2 * roundingS
            ? (holeS > roundingS ? holeS : 0)
            : throw new BadInputException($"{_path}, data record {_recordsGiven + 1}: time runs backwards: it starts at {onsetS:G9} s, {-holeS:G6} s before the last one ends. Export the file again.");
    }

    /// <summary>A record's first annotation is its own onset: a signed number of seconds, ended by the byte 20.</summary>
    private double? OnsetS()
    {
        int at = _header.SampleBytes * _header.Signals.TakeWhile(signal => signal.Channel is not null).Sum(signal => signal.SamplesPerRecord);
        ReadOnlySpan<byte> text = _record.AsSpan(at);
        return text is [(byte)'+' or (byte)'-', ..] && text.IndexOfAny((byte)20, (byte)21) is > 0 and var end
            && double.TryParse(text[..end], NumberStyles.Float, CultureInfo.InvariantCulture, out double onsetS) && double.IsFinite(onsetS) ? onsetS : null;
    }

    private void Decode()
    {
        int at = 0, c = 0, width = _header.SampleBytes;
        foreach (EdfSignal signal in _header.Signals)
        {
            ReadOnlySpan<byte> bytes = _record.AsSpan(at, signal.SamplesPerRecord * width);
            at += bytes.Length;
            if (signal.Channel is not { Quantisation: { } scale })
                continue;

            double[] samples = _channels[c++];
            for (int i = 0; i < samples.Length; i++)
            {
                int count = width == 2 ? BinaryPrimitives.ReadInt16LittleEndian(bytes[(2 * i)..]) : BinaryPrimitives.ReadUInt16LittleEndian(bytes[(3 * i)..]) | ((sbyte)bytes[3 * i + 2] << 16);
                samples[i] = count == signal.MissingCount ? double.NaN : scale.ToUnits(count);
            }
        }
    }
}
