using System.Buffers.Binary;
using System.Text.Json;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Signals;

namespace EdgeIdh.Recordings.Idh;

/// <summary>
/// Appends a session's inputs to a stream, a whole chunk at each write and at most a second of samples in each.
/// </summary>
public sealed class RecordingWriter
{
    private readonly Stream _stream;
    private readonly SignalLayout _layout;
    private readonly SampleCodec _codec = new();
    private readonly double[][] _pending;
    private readonly int _samplesPerChunk;
    private readonly byte[] _chunk;
    private int _pendingSamples;

    public RecordingWriter(Stream stream, RecordingHeader header)
        : this(stream, header.Layout)
    {
        stream.Write([.. IdhFormat.Magic, (byte)IdhFormat.Version, IdhFormat.Version >> 8]);
        WriteChunk(ChunkKind.Header, JsonSerializer.SerializeToUtf8Bytes(header, RecordingJson.Default.RecordingHeader));
    }

    /// <summary>Goes on with a recording that already has its header.</summary>
    public RecordingWriter(Stream stream, SignalLayout layout)
    {
        _stream = stream;
        _layout = layout;
        _samplesPerChunk = (int)Math.Clamp(_layout.RateHz, 1, IdhFormat.MostSamplesPerChunk);
        _pending = [.. _layout.Channels.Select(_ => new double[_samplesPerChunk])];
        _chunk = new byte[IdhFormat.FrameBytes + 4 + _pending.Length * SampleCodec.MostBytes(_samplesPerChunk)];
    }

    public void Write(SessionInput input)
    {
        if (input.Entry is not null)
            Write(input.Entry);
        else if (input.Samples.IsGap)
            WriteGap(input.Samples.Length);
        else
            Write(input.Samples);
    }

    /// <summary>Marks the recording as whole. Without this a reader reports that it stops short.</summary>
    public void End()
    {
        WritePending();
        WriteChunk(ChunkKind.End, []);
    }

    private void Write(JournalEntry entry)
    {
        WritePending();
        WriteChunk(ChunkKind.Command, JournalJson.Write(entry));
    }

    private void WriteGap(int samples)
    {
        WritePending();
        Span<byte> payload = stackalloc byte[4];
        BinaryPrimitives.WriteInt32LittleEndian(payload, samples);
        WriteChunk(ChunkKind.Gap, payload);
    }

    private void Write(SampleBlock block)
    {
        for (int done = 0; done < block.Length;)
        {
            int count = Math.Min(block.Length - done, _samplesPerChunk - _pendingSamples);
            for (int c = 0; c < _pending.Length; c++)
                block[c].Slice(done, count).CopyTo(_pending[c].AsSpan(_pendingSamples));
            done += count;
            _pendingSamples += count;
            if (_pendingSamples == _samplesPerChunk)
                WritePending();
        }
    }

    /// <summary>Writes the samples that wait for their chunk to fill.</summary>
    public void WritePending()
    {
        if (_pendingSamples == 0)
            return;

        BinaryPrimitives.WriteInt32LittleEndian(_chunk.AsSpan(IdhFormat.FrameBytes), _pendingSamples);
        int length = IdhFormat.FrameBytes + 4;
        for (int c = 0; c < _pending.Length; c++)
        {
            ReadOnlySpan<double> samples = _pending[c].AsSpan(0, _pendingSamples);
            length += _codec.Encode(samples, _layout.Channels[c].Quantisation, _chunk.AsSpan(length));
        }

        _pendingSamples = 0;
        Send(_chunk.AsSpan(0, length), ChunkKind.Samples);
    }

    private void WriteChunk(ChunkKind kind, ReadOnlySpan<byte> payload)
    {
        byte[] chunk = [.. new byte[IdhFormat.FrameBytes], .. payload];
        Send(chunk, kind);
    }

    private void Send(Span<byte> chunk, ChunkKind kind)
    {
        IdhFormat.Seal(chunk, kind);
        _stream.Write(chunk);
    }
}
