using System.Collections.Concurrent;
using EdgeIdh.Hardware.Converters;
using EdgeIdh.Signals;

namespace EdgeIdh.Hardware.Sampling;

/// <summary>Carries blocks of codes from the draining thread to the reader. What does not fit becomes a gap.</summary>
internal sealed class ScanBuffer(int inputs) : IScanSink
{
    // A block is made at each poll, so this is about a minute.
    private const int MostBlocks = 1200, LongestGap = 1 << 20;

    private readonly ConcurrentQueue<SampleBlock> _blocks = new();
    private readonly List<double>[] _open = [.. Enumerable.Range(0, inputs).Select(_ => new List<double>())];
    private int _openScans;
    private long _lost;

    /// <summary>Scans so far, lost ones included.</summary>
    public long Position { get; private set; }

    public void Add(ReadOnlySpan<double> codes)
    {
        for (int i = 0; i < codes.Length; i++)
            _open[i].Add(codes[i]);
        _openScans++;
        Position++;
    }

    public void Skip(long lostScans)
    {
        if (_openScans > 0)
            Flush();
        _lost += lostScans;
        Position += lostScans;
    }

    /// <summary>Lets the reader have all that was added or skipped.</summary>
    public void Flush()
    {
        while (_lost > 0 && _blocks.Count < MostBlocks)
        {
            int gap = (int)Math.Min(_lost, LongestGap);
            _blocks.Enqueue(SampleBlock.Gap(gap));
            _lost -= gap;
        }

        int length = _openScans;
        _openScans = 0;
        if (_lost > 0 || _blocks.Count >= MostBlocks)
            _lost += length;
        else if (length > 0)
            _blocks.Enqueue(new SampleBlock([.. _open.Select(codes => codes.ToArray())], length));
        Array.ForEach(_open, codes => codes.Clear());
    }

    /// <summary>The only member for the reading thread.</summary>
    public bool TryTake(out SampleBlock codes) => _blocks.TryDequeue(out codes);
}
