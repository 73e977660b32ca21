using EdgeIdh.Contracts.Journal;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Signals;

namespace EdgeIdh.Recordings.Idh;

/// <summary>A recording's inputs just as they were written, for the chair that wrote them.</summary>
public sealed class RecordingReplay(string path) : IDisposable
{
    /// <summary>No block of samples is longer, though a gap may be.</summary>
    public const int MostSamplesAtOnce = IdhFormat.MostSamplesPerChunk;

    private readonly RecordingReader _reader = new(path);

    public RecordingHeader Header => _reader.Header;

    /// <summary>The length of the file up to the end of the last input read: where the next belongs.</summary>
    public long SoundBytes => _reader.SoundBytes;

    public bool HasEndMark => _reader.HasEndMark;

    /// <summary>From here on, samples come as gaps of their length. That is many times quicker.</summary>
    public void SkipSamples() => _reader.Decodes = false;

    /// <exception cref="Contracts.BadInputException">The recording is damaged before its tail.</exception>
    public bool TryRead(out SessionInput input)
    {
        bool more = _reader.TryRead(out double[][]? channels, out int frames, out JournalEntry? entry);
        SampleBlock samples = channels is null ? SampleBlock.Gap(frames) : new SampleBlock(channels, frames);
        input = new SessionInput(samples, entry);
        return more;
    }

    public void Dispose() => _reader.Dispose();
}
