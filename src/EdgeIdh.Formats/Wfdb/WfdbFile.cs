using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Wfdb;

/// <summary>A WFDB record of one segment.</summary>
internal sealed class WfdbFile : ISignalFile
{
    private const int SamplesPerRead = 1 << 14;

    private readonly WfdbHeader _header;
    private readonly List<WfdbCursor> _cursors = [];
    private readonly long _frames;
    private double[][]? _channels;
    private long _position;

    public WfdbFile(WfdbHeader header)
    {
        _header = header;
        Channels = [.. header.Signals.Select(signal => signal.Channel)];
        FramesPerRead = FramesPerReadOf(Channels);
        try
        {
            IEnumerable<WfdbSignal> stored = header.Signals.Where(signal => signal.IsStored);
            foreach (IEnumerable<WfdbSignal> inOneFile in stored.GroupBy(each => each.FileName))
                OpenCursors([.. inOneFile]);
            _frames = CountFrames();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Format => "WFDB";

    public double FrameRateHz => _header.FrameRateHz;

    /// <summary>The most that one read gives.</summary>
    public int FramesPerRead { get; init; }

    public IReadOnlyList<FileChannel> Channels { get; }

    public IReadOnlyList<string> Notes => [];

    public ClockTime? Start => _header.Start;

    public IEnumerable<string> DataPaths => _cursors.Select(cursor => cursor.Path).Distinct().Prepend(_header.Path);

    public static ISignalFile Open(string headerPath)
    {
        WfdbHeader header = WfdbHeader.Read(headerPath);
        return header.Segments.Count > 0 ? new WfdbSegments(header) : new WfdbFile(header);
    }

    public static int FramesPerReadOf(IEnumerable<FileChannel> channels) =>
        Math.Max(1, SamplesPerRead / channels.Sum(channel => channel.SamplesPerFrame));

    public static double[] Missing(int frames, FileChannel channel) =>
        [.. Enumerable.Repeat(double.NaN, frames * channel.SamplesPerFrame)];

    public bool TryRead(out double[][]? channels, out int frames)
    {
        // A record that stores no signal is one gap.
        bool isGap = _cursors.Count == 0;
        frames = (int)Math.Min(isGap ? int.MaxValue : FramesPerRead, _frames - _position);
        if (!isGap)
            _channels ??= [.. Channels.Select(channel => Missing((int)Math.Min(FramesPerRead, _frames), channel))];

        channels = _channels;
        foreach (WfdbCursor cursor in _cursors)
            cursor.Read(_position, frames, _frames, channels!);
        _position += frames;
        return frames > 0;
    }

    public void Dispose() => _cursors.ForEach(cursor => cursor.Dispose());

    private void OpenCursors(WfdbSignal[] inOneFile)
    {
        WfdbSignal first = inOneFile[0];
        if (inOneFile.Any(signal => signal.Format != first.Format))
        {
            throw new BadInputException(
                $"{_header.Path}: the signals in {first.FileName} claim different formats, and a file has one. "
                + "Correct the header.");
        }

        foreach (int skewFrames in inOneFile.Select(signal => signal.SkewFrames).Distinct())
        {
            IWfdbSamples samples = WfdbFormat.IsFlac(first.Format)
                ? new FlacSamples(_header.Path, inOneFile)
                : new WfdbSamples(_header.Path, first);
            _cursors.Add(new WfdbCursor(samples, inOneFile, skewFrames));
        }
    }

    private long CountFrames()
    {
        if (_cursors.Count == 0 && _header.Frames is null)
        {
            throw new BadInputException(
                $"{_header.Path}: this header only describes a record's layout, and has no samples. "
                + "Name the record's own header, which lists its segments.");
        }

        long frames = _header.Frames ?? _cursors.Min(cursor => cursor.StoredFrames);
        if (_cursors.Find(cursor => cursor.StoredFrames < Math.Max(1, frames)) is { } cut)
        {
            throw new BadInputException(
                $"{cut.Path}: the file is cut off: {frames} samples a signal were expected "
                + $"and {cut.StoredFrames} found. Copy it again.");
        }

        Limits.CheckDuration(_header.Path, frames / FrameRateHz);
        return frames;
    }
}
