using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Wfdb;

/// <summary>A WFDB record of one segment.</summary>
internal sealed class WfdbFile : ISignalFile
{
    private const int SamplesPerRead = 1 << 14;

    private readonly WfdbHeader _header;
    private readonly List<WfdbSamples> _files = [];
    private readonly List<WfdbCursor> _cursors = [];
    private double[][]? _channels;
    private long _position;

    public WfdbFile(WfdbHeader header)
    {
        _header = header;
        Channels = [.. header.Signals.Select(signal => signal.Channel)];
        FramesPerRead = FramesPerReadOf(Channels);
        try
        {
            foreach (IGrouping<string, (int Index, WfdbSignal Item)> inFile in header.Signals.Index().Where(signal => signal.Item.IsStored).GroupBy(signal => signal.Item.FileName))
            {
                if (inFile.DistinctBy(signal => signal.Item.Format).Count() > 1)
                    throw new BadInputException($"{header.Path}: the signals in {inFile.Key} claim different formats, and a file has one. Correct the header.");
                _files.Add(new WfdbSamples(header.Path, inFile.First().Item));
                _cursors.AddRange(inFile.Select(signal => signal.Item.SkewFrames).Distinct().Select(skewFrames => new WfdbCursor(_files[^1], [.. inFile], skewFrames)));
            }

            if (_cursors.Count == 0 && header.Frames is null)
                throw new BadInputException($"{header.Path}: this header only describes a record's layout, and has no samples. Name the record's own header, which lists its segments.");

            Frames = header.Frames ?? _cursors.Min(cursor => cursor.StoredFrames);
            if (_cursors.Find(cursor => cursor.StoredFrames < Math.Max(1, Frames)) is { } cut)
                throw new BadInputException($"{cut.Samples.Path}: the file is cut off: {Frames} samples a signal were expected and {cut.StoredFrames} found. Copy it again.");
            Limits.CheckDuration(header.Path, Frames / FrameRateHz);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Format => "WFDB";

    public double FrameRateHz => _header.FrameRateHz;

    public long Frames { get; }

    /// <summary>The most that one read gives.</summary>
    public int FramesPerRead { get; init; }

    public IReadOnlyList<FileChannel> Channels { get; }

    public IReadOnlyList<string> Notes => [];

    public ClockTime? Start => _header.Start;

    public IEnumerable<string> DataPaths => _files.Select(file => file.Path).Prepend(_header.Path);

    public static ISignalFile Open(string headerPath) => WfdbHeader.Read(headerPath) is var header && header.Segments.Count > 0 ? new WfdbSegments(header) : new WfdbFile(header);

    public static int FramesPerReadOf(IEnumerable<FileChannel> channels) => Math.Max(1, SamplesPerRead / channels.Sum(channel => channel.SamplesPerFrame));

    public static double[] Missing(int frames, FileChannel channel) => [.. Enumerable.Repeat(double.NaN, frames * channel.SamplesPerFrame)];

    public bool TryRead(out double[][]? channels, out int frames)
    {
        frames = (int)Math.Min(_cursors.Count > 0 ? FramesPerRead : int.MaxValue, Frames - _position);
        channels = _cursors.Count > 0 ? _channels ??= [.. Channels.Select(channel => Missing((int)Math.Min(FramesPerRead, Frames), channel))] : null;
        foreach (WfdbCursor cursor in _cursors)
            cursor.Read(_position, frames, Frames, channels!);
        _position += frames;
        return frames > 0;
    }

    public void Dispose() => _files.ForEach(file => file.Dispose());
}
