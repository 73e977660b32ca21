using System.Numerics;
using EdgeIdh.Signals;
using static System.Buffers.Binary.BinaryPrimitives;

namespace EdgeIdh.Formats.Biopac;

/// <summary>A Biopac AcqKnowledge file. A frame is the fewest ticks in which every channel is sampled evenly.</summary>
internal sealed class AcqFile : ISignalFile
{
    private const int SamplesPerRead = 1 << 14;
    private const int MostPadding = 100;

    private readonly FileStream _stream;
    private readonly bool _bigEndian;
    private readonly AcqChannel[] _stored;
    private readonly AcqPackedChannel[]? _packed;
    private readonly List<string> _notes = [];
    private readonly double[][] _channels;
    private readonly byte[] _bytes;
    private readonly int _framesPerRead;
    private readonly long _frames;
    private long _position;

    public AcqFile(string path, FileStream stream)
    {
        _stream = stream;
        _bigEndian = AcqHeader.IsBigEndian(new AcqBytes(path, stream, bigEndian: false).Read(0, 6))
            ?? throw AcqHeader.Unsound(path, "it does not start with a revision number");
        var file = new AcqBytes(path, stream, _bigEndian);
        AcqHeader header = AcqHeader.Read(file);
        _stored = [.. header.Channels];
        Format = $"AcqKnowledge, revision {header.Revision}{(header.IsCompressed ? ", compressed" : "")}";

        int ticksPerFrame = TicksPerFrame(path);
        FrameRateHz = header.TickRateHz / ticksPerFrame;
        Channels = [.. _stored.Select(channel => Describe(channel, ticksPerFrame))];
        Limits.CheckFrame(path, FrameRateHz, Channels.Select(channel => channel.SamplesPerFrame));

        long samplesEnd = header.End + (header.IsCompressed ? 0 : _stored.Sum(channel => channel.Bytes));
        if (samplesEnd > file.Length)
            throw Files.CutOff(path, "its samples", samplesEnd, file.Length);

        long searchFrom = header.End;
        if (header.IsCompressed)
            _packed = [.. _stored.Select(channel => AcqPackedChannel.Find(file, channel, ref searchFrom))];
        _frames = CountFrames(path);

        AcqMarkers markers = AcqMarkers.Read(file, samplesEnd, header.Revision);
        Start = markers.Start;
        AddNotes(header, markers);

        _framesPerRead = Math.Max(1, SamplesPerRead / SamplesPerFrame);
        _channels = [.. Channels.Select(channel => new double[_framesPerRead * channel.SamplesPerFrame])];
        _bytes =
            new byte[_stored.Select((each, c) => each.SampleBytes * Math.Min(each.Samples, _channels[c].Length)).Sum()];
        stream.Position = header.End;
    }

    public string Format { get; }

    public double FrameRateHz { get; }

    public IReadOnlyList<FileChannel> Channels { get; }

    public IReadOnlyList<string> Notes => _notes;

    public ClockTime? Start { get; }

    private int SamplesPerFrame => Channels.Sum(channel => channel.SamplesPerFrame);

    public bool TryRead(out double[][]? channels, out int frames)
    {
        channels = _channels;
        frames = (int)Math.Min(_framesPerRead, _frames - _position);
        if (frames == 0)
            return false;

        Span<int> counts = stackalloc int[_stored.Length];
        for (int c = 0; c < counts.Length; c++)
        {
            long left = _stored[c].Samples - _position * Channels[c].SamplesPerFrame;
            counts[c] = (int)Math.Clamp(left, 0, _channels[c].Length);
            _channels[c].AsSpan(counts[c]).Fill(double.NaN);
        }

        if (_packed is null)
            ReadInterleaved(counts);
        else
            ReadPacked(_packed, counts);
        _position += frames;
        return true;
    }

    public void Dispose()
    {
        _stream.Dispose();
        Array.ForEach(_packed ?? [], channel => channel.Dispose());
    }

    private static FileChannel Describe(AcqChannel channel, int ticksPerFrame)
    {
        double countsPerUnit = 1 / channel.UnitsPerCount;
        double zeroCount = -channel.Offset / channel.UnitsPerCount + 0.0;
        bool isCounts = channel.SampleBytes == 2 && double.IsNormal(countsPerUnit) && double.IsFinite(zeroCount);
        Quantisation? scale = isCounts ? new Quantisation(countsPerUnit, zeroCount) : null;
        int perFrame = ticksPerFrame / channel.Divider;
        return new FileChannel(channel.Name, channel.Unit, perFrame, scale) { Samples = channel.Samples };
    }

    private static double Value(AcqChannel channel, ReadOnlySpan<byte> bytes, bool bigEndian)
    {
        double value;
        if (channel.SampleBytes == 2)
        {
            short count = bigEndian ? ReadInt16BigEndian(bytes) : ReadInt16LittleEndian(bytes);
            value = count * channel.UnitsPerCount + channel.Offset;
        }
        else
        {
            value = bigEndian ? ReadDoubleBigEndian(bytes) : ReadDoubleLittleEndian(bytes);
        }

        return double.IsFinite(value) ? value + 0.0 : double.NaN;
    }

    /// <summary>The least common multiple of the channels' dividers.</summary>
    private int TicksPerFrame(string path)
    {
        BigInteger ticks = 1;
        foreach (AcqChannel channel in _stored)
            ticks = ticks / BigInteger.GreatestCommonDivisor(ticks, channel.Divider) * channel.Divider;
        if (ticks > Limits.SamplesPerFrame)
            throw AcqHeader.Unsound(path, "its channels' rates have no common measure");
        return (int)ticks;
    }

    private long CountFrames(string path)
    {
        long frames = Channels.Max(each => (each.Samples!.Value + each.SamplesPerFrame - 1) / each.SamplesPerFrame);
        if (frames == 0)
            throw AcqHeader.Unsound(path, "it holds no samples, as a template does");
        if ((frames - 1) * SamplesPerFrame > MostPadding * _stored.Sum(channel => (long)channel.Samples))
            throw AcqHeader.Unsound(path, "its channels' lengths and rates do not agree");

        Limits.CheckDuration(path, frames / FrameRateHz);
        return frames;
    }

    private void AddNotes(AcqHeader header, AcqMarkers markers)
    {
        if (markers.ResumedAtTicks is [var first, ..])
        {
            _notes.Add(
                $"The recording has {markers.ResumedAtTicks.Count + 1} appended segments, the second from "
                + $"{first / header.TickRateHz:0.###} s. They are joined, so later times leave out the pauses.");
        }

        if (header.Revision > AcqHeader.NewestKnown)
        {
            _notes.Add(
                $"Revision {header.Revision} is newer than any that was tested ({AcqHeader.NewestKnown}). "
                + "Compare a few values with AcqKnowledge's.");
        }
    }

    /// <summary>
    /// At each tick come the channels that are due and have samples left, which can change near the end.
    /// </summary>
    private void ReadInterleaved(ReadOnlySpan<int> counts)
    {
        int length = 0;
        for (int c = 0; c < counts.Length; c++)
            length += counts[c] * _stored[c].SampleBytes;
        _stream.ReadExactly(_bytes, 0, length);

        Span<int> taken = stackalloc int[counts.Length];
        long tick = 0;
        int at = 0;
        while (at < length)
        {
            long nextTick = long.MaxValue;
            for (int c = 0; c < counts.Length; c++)
            {
                AcqChannel channel = _stored[c];
                if (taken[c] < counts[c] && (long)taken[c] * channel.Divider == tick)
                {
                    _channels[c][taken[c]++] = Value(channel, _bytes.AsSpan(at), _bigEndian);
                    at += channel.SampleBytes;
                }

                if (taken[c] < counts[c])
                    nextTick = Math.Min(nextTick, (long)taken[c] * channel.Divider);
            }

            tick = nextTick;
        }
    }

    private void ReadPacked(AcqPackedChannel[] packed, ReadOnlySpan<int> counts)
    {
        for (int c = 0; c < counts.Length; c++)
        {
            int width = _stored[c].SampleBytes;
            packed[c].Read(_bytes.AsSpan(0, counts[c] * width));
            for (int i = 0; i < counts[c]; i++)
                _channels[c][i] = Value(_stored[c], _bytes.AsSpan(i * width), bigEndian: false);
        }
    }
}
