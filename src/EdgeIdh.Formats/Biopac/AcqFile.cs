using System.Buffers.Binary;
using System.Numerics;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Biopac;

/// <summary>A Biopac AcqKnowledge file. A frame is the fewest ticks of its clock in which every channel is sampled evenly.</summary>
internal sealed class AcqFile : ISignalFile
{
    private const int SamplesPerRead = 1 << 14, MostPadding = 100;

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
        _bigEndian = AcqHeader.IsBigEndian(new AcqBytes(path, stream, false).Read(0, 6)) ?? throw AcqHeader.Unsound(path, "it does not start with a revision number");
        var file = new AcqBytes(path, stream, _bigEndian);
        AcqHeader header = AcqHeader.Read(file);
        _stored = [.. header.Channels];
        Format = $"AcqKnowledge, revision {header.Revision}{(header.IsCompressed ? ", compressed" : "")}";

        BigInteger ticksPerFrame = _stored.Aggregate(BigInteger.One, (ticks, channel) => ticks / BigInteger.GreatestCommonDivisor(ticks, channel.Divider) * channel.Divider);
        if (ticksPerFrame > Limits.SamplesPerFrame)
            throw AcqHeader.Unsound(path, "its channels' rates have no common measure");
        FrameRateHz = header.TickRateHz / (int)ticksPerFrame;
        Channels = [.. _stored.Select(channel => new FileChannel(channel.Name, channel.Unit, (int)ticksPerFrame / channel.Divider, ScaleOf(channel)) { Samples = channel.Samples })];
        Limits.CheckFrame(path, FrameRateHz, Channels);

        long at = header.End, samplesEnd = header.End + (header.IsCompressed ? 0 : _stored.Sum(channel => channel.Bytes));
        if (samplesEnd > file.Length)
            throw Files.CutOff(path, "its samples", samplesEnd, file.Length);
        _packed = header.IsCompressed ? [.. _stored.Select(channel => AcqPackedChannel.Find(file, channel, ref at))] : null;

        int perFrame = Channels.Sum(channel => channel.SamplesPerFrame);
        _frames = Channels.Max(channel => (channel.Samples!.Value + channel.SamplesPerFrame - 1) / channel.SamplesPerFrame);
        if (_frames == 0 || (_frames - 1) * perFrame > MostPadding * _stored.Sum(channel => (long)channel.Samples))
            throw AcqHeader.Unsound(path, _frames == 0 ? "it holds no samples, as a template does" : "its channels' lengths and rates do not agree");
        Limits.CheckDuration(path, _frames / FrameRateHz);

        AcqMarkers markers = AcqMarkers.Read(file, samplesEnd, header.Revision);
        Start = markers.Start;
        if (markers.ResumedAtTicks is [var first, ..])
            _notes.Add($"The recording has {markers.ResumedAtTicks.Count + 1} appended segments, the second from {first / header.TickRateHz:0.###} s. They are joined, so later times leave out the pauses.");
        if (header.Revision > AcqHeader.NewestKnown)
            _notes.Add($"Revision {header.Revision} is newer than any that was tested ({AcqHeader.NewestKnown}). Compare a few values with AcqKnowledge's.");

        _framesPerRead = Math.Max(1, SamplesPerRead / perFrame);
        _channels = [.. Channels.Select(channel => new double[_framesPerRead * channel.SamplesPerFrame])];
        _bytes = new byte[_stored.Select((channel, c) => channel.SampleBytes * Math.Min(channel.Samples, _channels[c].Length)).Sum()];
        stream.Position = header.End;
    }

    public string Format { get; }

    public double FrameRateHz { get; }

    public IReadOnlyList<FileChannel> Channels { get; }

    public IReadOnlyList<string> Notes => _notes;

    public ClockTime? Start { get; }

    public bool TryRead(out double[][]? channels, out int frames)
    {
        (channels, frames) = (_channels, (int)Math.Min(_framesPerRead, _frames - _position));
        if (frames == 0)
            return false;

        Span<int> counts = stackalloc int[_stored.Length];
        for (int c = 0; c < counts.Length; c++)
        {
            counts[c] = (int)Math.Clamp(_stored[c].Samples - _position * Channels[c].SamplesPerFrame, 0, _channels[c].Length);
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

    private static Quantisation? ScaleOf(AcqChannel channel) =>
        channel.SampleBytes == 2 && double.IsNormal(1 / channel.UnitsPerCount) && double.IsFinite(channel.Offset / channel.UnitsPerCount)
            ? new Quantisation(1 / channel.UnitsPerCount, -channel.Offset / channel.UnitsPerCount + 0.0)
            : null;

    private static double Value(AcqChannel channel, ReadOnlySpan<byte> bytes, bool bigEndian)
    {
        double value = channel.SampleBytes == 2
            ? (bigEndian ? BinaryPrimitives.ReadInt16BigEndian(bytes) : BinaryPrimitives.ReadInt16LittleEndian(bytes)) * channel.UnitsPerCount + channel.Offset
            : bigEndian ? BinaryPrimitives.ReadDoubleBigEndian(bytes) : BinaryPrimitives.ReadDoubleLittleEndian(bytes);
        return double.IsFinite(value) ? value + 0.0 : double.NaN;
    }

    /// <summary>At each tick come the channels that are due and have samples left, so the pattern can change near the end.</summary>
    private void ReadInterleaved(ReadOnlySpan<int> counts)
    {
        int length = 0;
        for (int c = 0; c < counts.Length; c++)
            length += counts[c] * _stored[c].SampleBytes;
        _stream.ReadExactly(_bytes, 0, length);

        Span<int> taken = stackalloc int[counts.Length];
        for (long tick = 0, at = 0; at < length;)
        {
            long nextTick = long.MaxValue;
            for (int c = 0; c < counts.Length; c++)
            {
                AcqChannel channel = _stored[c];
                if (taken[c] < counts[c] && (long)taken[c] * channel.Divider == tick)
                {
                    _channels[c][taken[c]++] = Value(channel, _bytes.AsSpan((int)at), _bigEndian);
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
