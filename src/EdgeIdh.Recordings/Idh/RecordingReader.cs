using System.Buffers.Binary;
using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Formats;
using EdgeIdh.Signals;

namespace EdgeIdh.Recordings.Idh;

/// <summary>
/// Reads an <c>.idh</c> file. A torn tail, which a power cut leaves, costs that tail and is noted. Damage with sound
/// chunks after it is an error, because going on would close up time.
/// </summary>
internal sealed class RecordingReader : ISignalFile
{
    private const int MostChannels = 64;

    private readonly string _path;
    private readonly FileStream _stream;
    private readonly List<string> _notes = [];
    private readonly double[][] _channels;
    private byte[] _buffer = new byte[1 << 14];
    private long _samples;
    private bool _ended;

    public RecordingReader(string path)
    {
        _path = path;
        _stream = Files.OpenRead(path);
        try
        {
            Header = ReadHeader();
            SoundBytes = _stream.Position;
        }
        catch
        {
            _stream.Dispose();
            throw;
        }

        Channels = [.. Header.Layout.Channels.Select(AsFileChannel)];
        _channels = [.. Channels.Select(_ => new double[IdhFormat.MostSamplesPerChunk])];
        if (Header.SourceKind == SourceKind.Simulated)
            _notes.Add($"This session is simulated ({Header.Source}).");
    }

    public RecordingHeader Header { get; }

    /// <summary>Where the last chunk that was given ends.</summary>
    public long SoundBytes { get; private set; }

    public bool HasEndMark { get; private set; }

    /// <summary>False gives samples as gaps, which spares decoding them.</summary>
    public bool Decodes { get; set; } = true;

    public string Format => "EdgeIdh recording";

    public double FrameRateHz => Header.Layout.RateHz;

    public IReadOnlyList<FileChannel> Channels { get; }

    public IReadOnlyList<string> Notes => _notes;

    public ClockTime? Start => Header.Started is { } started ? ClockTime.Of(started) : null;

    public bool TryRead(out double[][]? channels, out int frames)
    {
        bool more;
        do
            more = TryRead(out channels, out frames, out _);
        while (more && frames == 0);
        return more;
    }

    /// <summary>Gives the next chunk: samples, a gap, or an entry with no frames.</summary>
    public bool TryRead(out double[][]? channels, out int frames, out JournalEntry? entry)
    {
        channels = null;
        frames = 0;
        entry = null;
        if (_ended)
            return false;

        long offset = _stream.Position;
        if (!IdhFormat.TryRead(_stream, ref _buffer, out ChunkKind kind, out ReadOnlyMemory<byte> payload))
        {
            if (HasSoundChunkAfter(offset))
                throw Damaged(offset, "Its checksum is wrong.");
            _notes.Add($"The recording stops at {TimeS:0.###} s without its end mark: "
                + "it is still being written, was cut off, or the chair lost power.");
            _ended = true;
            return false;
        }

        try
        {
            if (kind is ChunkKind.Samples or ChunkKind.Gap)
                (channels, frames) = ReadSamples(kind, payload.Span);
            else if (kind == ChunkKind.Command)
                entry = ReadEntry(payload);
            else if (kind != ChunkKind.End)
                throw new InvalidDataException("It is of no known kind.");
        }
        catch (Exception error) when (error is InvalidDataException or JsonException or BadInputException)
        {
            throw Damaged(offset, error.Message);
        }

        _samples += frames;
        HasEndMark = kind == ChunkKind.End;
        _ended = HasEndMark;
        SoundBytes = _ended ? offset : _stream.Position;
        return !_ended;
    }

    public void Dispose() => _stream.Dispose();

    private double TimeS => _samples / FrameRateHz;

    private static FileChannel AsFileChannel(Channel channel) =>
        new(channel.Name, channel.Unit, 1, channel.Quantisation) { Role = channel.Role, StandIn = channel.StandIn };

    private static JournalEntry ReadEntry(ReadOnlyMemory<byte> payload)
    {
        using JsonDocument json = JsonDocument.Parse(payload);
        return JournalJson.Read(json.RootElement);
    }

    private (double[][]? Channels, int Frames) ReadSamples(ChunkKind kind, ReadOnlySpan<byte> payload)
    {
        int mostFrames = kind == ChunkKind.Samples ? IdhFormat.MostSamplesPerChunk : int.MaxValue;
        if (!BinaryPrimitives.TryReadInt32LittleEndian(payload, out int frames) || frames < 0 || frames > mostFrames)
            throw new InvalidDataException("Its count of samples is impossible.");
        if (kind == ChunkKind.Gap || !Decodes)
            return (null, frames);

        int read = sizeof(int);
        for (int c = 0; c < _channels.Length; c++)
            read += SampleCodec.Decode(payload[read..], Channels[c].Quantisation, _channels[c].AsSpan(0, frames));
        return (_channels, frames);
    }

    private RecordingHeader ReadHeader()
    {
        Span<byte> start = stackalloc byte[IdhFormat.Magic.Length + 2];
        int read = _stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        if (!IdhFormat.Magic.StartsWith(start[..Math.Min(read, IdhFormat.Magic.Length)]))
            throw Refusal("this is not an EdgeIdh recording, whatever its name. Give it the extension of its true format.");

        int version = BinaryPrimitives.ReadUInt16LittleEndian(start[IdhFormat.Magic.Length..]);
        if (read == start.Length && version > IdhFormat.Version)
            throw Refusal($"the recording is of version {version}, and this EdgeIdh reads up to {IdhFormat.Version}. Update EdgeIdh.");

        return ReadHeaderChunk()
            ?? throw Refusal(
                "the recording is cut off or damaged within its header, so none of it can be read. Copy it again.");
    }

    private RecordingHeader? ReadHeaderChunk()
    {
        bool isSound = IdhFormat.TryRead(_stream, ref _buffer, out ChunkKind kind, out ReadOnlyMemory<byte> payload);
        if (!isSound || kind != ChunkKind.Header)
            return null;

        try
        {
            RecordingHeader? header = JsonSerializer.Deserialize(payload.Span, RecordingJson.Default.RecordingHeader);
            return header?.Layout.Channels.Count <= MostChannels ? header : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private bool HasSoundChunkAfter(long offset)
    {
        _stream.Position = offset + 1;
        for (int next = _stream.ReadByte(); next >= 0; next = _stream.ReadByte())
        {
            if (next != IdhFormat.Sync[0])
                continue;

            long candidate = _stream.Position - 1;
            _stream.Position = candidate;
            if (IdhFormat.TryRead(_stream, ref _buffer, out _, out _))
                return true;
            _stream.Position = candidate + 1;
        }

        return false;
    }

    private BadInputException Refusal(string why) => new($"{_path}: {why}");

    private BadInputException Damaged(long offset, string cause) => new(
        $"{_path}, byte {offset}: the recording is damaged {TimeS:0.###} s in. {cause} "
        + $"Copy it again, or analyse the part before with --until {Math.Max(0, Math.Ceiling(TimeS) - 1)}.");
}
