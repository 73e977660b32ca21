using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Wfdb;

/// <summary>
/// A WFDB record made of others, end to end. If the first has no length it is a layout: it lists every signal, and each
/// later segment has some of them, by name and with gains of its own. Otherwise all have the same signals in order.
/// </summary>
internal sealed class WfdbSegments : ISignalFile
{
    private readonly WfdbHeader _header;
    private readonly bool _hasLayout;
    private readonly List<string> _notes = [];
    private readonly List<string> _paths = [];
    private readonly double[][] _channels;
    private readonly double[][] _absent;
    private readonly int _framesPerRead;
    private int _next;
    private WfdbFile? _segment;
    private int[] _places = [];
    private long _gapFrames;

    public WfdbSegments(WfdbHeader header)
    {
        _header = header;
        _hasLayout = header.Segments[0] is { Frames: 0, IsGap: false };
        WfdbSegment first = header.Segments.FirstOrDefault(segment => !segment.IsGap)
            ?? throw Unsound("all its segments are gaps");
        Channels = [.. HeaderOf(first).Signals.Select(signal => signal.Channel with { Quantisation = null })];
        _framesPerRead = WfdbFile.FramesPerReadOf(Channels);

        double frames = header.Segments.Sum(segment => (double)segment.Frames);
        Limits.CheckDuration(header.Path, frames / FrameRateHz);
        if (header.Frames is { } stated && stated != frames)
            throw Unsound($"{stated} samples a signal were expected, and its segments have {frames}");

        // A missing or short segment should be found now, not hours into an analysis.
        _paths.Add(header.Path);
        foreach (WfdbSegment segment in header.Segments.Where(each => each is { IsGap: false, Frames: > 0 }).Distinct())
        {
            using WfdbFile file = Open(segment);
            _paths.AddRange(file.DataPaths);
            PlacesIn(file, segment);
        }

        _absent = [.. Channels.Select(channel => WfdbFile.Missing(_framesPerRead, channel))];
        _channels = new double[Channels.Count][];
    }

    public string Format => $"WFDB, {_header.Segments.Count} segments";

    public double FrameRateHz => _header.FrameRateHz;

    public IReadOnlyList<FileChannel> Channels { get; }

    public IReadOnlyList<string> Notes => _notes;

    public ClockTime? Start => _header.Start;

    public IEnumerable<string> DataPaths => _paths;

    public bool TryRead(out double[][]? channels, out int frames)
    {
        while (_gapFrames == 0)
        {
            if (_segment is not null && _segment.TryRead(out double[][]? own, out frames))
            {
                channels = own is null ? null : InRecordOrder(own);
                return true;
            }

            if (!MoveToNextSegment())
                break;
        }

        channels = null;
        frames = (int)Math.Min(_gapFrames, int.MaxValue);
        _gapFrames -= frames;
        return frames > 0;
    }

    public void Dispose() => _segment?.Dispose();

    private double[][] InRecordOrder(double[][] own)
    {
        for (int c = 0; c < _channels.Length; c++)
            _channels[c] = _places[c] < 0 ? _absent[c] : own[_places[c]];
        return _channels;
    }

    private bool MoveToNextSegment()
    {
        _segment?.Dispose();
        _segment = null;
        if (_next == _header.Segments.Count)
            return false;

        WfdbSegment segment = _header.Segments[_next++];
        if (segment.IsGap || segment.Frames == 0)
        {
            _gapFrames = segment.Frames;
            return true;
        }

        _segment = Open(segment);
        _places = PlacesIn(_segment, segment);
        return true;
    }

    private WfdbHeader HeaderOf(WfdbSegment segment)
    {
        WfdbHeader header = WfdbHeader.Read(WfdbHeader.Beside(_header.Path, segment.Name + ".hea"));
        if (header.Segments.Count > 0)
            throw Unsound($"its segment {segment.Name} has segments of its own");
        if (Math.Abs(header.FrameRateHz / FrameRateHz - 1) > 1e-6)
            throw Unsound($"it is at {FrameRateHz} Hz, and its segment {segment.Name} at {header.FrameRateHz} Hz");
        return header;
    }

    private WfdbFile Open(WfdbSegment segment) =>
        new(HeaderOf(segment) with { Frames = segment.Frames }) { FramesPerRead = _framesPerRead };

    /// <summary>Where each of the record's signals is in a segment, or -1.</summary>
    private int[] PlacesIn(WfdbFile file, WfdbSegment segment)
    {
        if (!_hasLayout && file.Channels.Count != Channels.Count)
            throw Unsound($"it has {Channels.Count} signals, and its segment {segment.Name} has {file.Channels.Count}");

        int[] places = [.. Channels.Select(_ => -1)];
        int FirstFree(string name) =>
            Enumerable.Range(0, places.Length).FirstOrDefault(c => places[c] < 0 && Channels[c].Name == name, -1);

        foreach ((int place, FileChannel own) in file.Channels.Index())
        {
            int c = _hasLayout ? FirstFree(own.Name) : place;
            if (c < 0)
            {
                Note($"{own.Name} is in some segments but not in the record's layout, and is passed over.");
                continue;
            }

            if (own.SamplesPerFrame != Channels[c].SamplesPerFrame)
                throw Unsound($"{own.Name} changes its rate in segment {segment.Name}");
            if (own.Unit != Channels[c].Unit)
            {
                Note(
                    $"{own.Name} is in {own.Unit} in some segments and in {Channels[c].Unit} for the record. "
                    + "Its values are not converted.");
            }

            places[c] = place;
        }

        return places;
    }

    private void Note(string note)
    {
        if (!_notes.Contains(note))
            _notes.Add(note);
    }

    private BadInputException Unsound(string cause) =>
        new($"{_header.Path}: this is not a sound record of segments: {cause}. Copy the whole record again.");
}
