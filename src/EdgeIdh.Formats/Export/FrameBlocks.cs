namespace EdgeIdh.Formats.Export;

/// <summary>A file's samples in blocks of one size, with NaN for its gaps and to fill the last block.</summary>
internal sealed class FrameBlocks
{
    private const int UsualSamples = 1 << 14;

    private readonly ISignalFile _file;
    private readonly int _framesPerBlock;
    private readonly int[] _samplesPerFrame;
    private readonly double[][] _block;

    // A run is what one read of the file gave. It is null for a gap, and its ends are counted in frames.
    private double[][]? _run;
    private int _runFrames;
    private double _runStart;
    private double _runEnd;
    private bool _hasEnded;

    /// <param name="framesPerBlock">Null for any handy size.</param>
    public FrameBlocks(ISignalFile file, int? framesPerBlock)
    {
        _file = file;
        _samplesPerFrame = [.. file.Channels.Select(channel => channel.SamplesPerFrame)];
        _framesPerBlock = framesPerBlock ?? Math.Max(1, UsualSamples / Math.Max(1, _samplesPerFrame.Sum()));
        _block = [.. _samplesPerFrame.Select(samples => new double[samples * _framesPerBlock])];
    }

    /// <returns>Each block, valid until the next, and how many of its frames are the file's.</returns>
    public IEnumerable<(double[][] Samples, int Frames)> Read(long mostFrames, CancellationToken cancellation)
    {
        for (long start = 0; start < mostFrames; start += _framesPerBlock)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.ForEach(_block, samples => Array.Fill(samples, double.NaN));
            CopyRun(start);
            while (!_hasEnded && _runEnd < start + _framesPerBlock)
            {
                ReadRun();
                CopyRun(start);
            }

            long wanted = Math.Min(_framesPerBlock, mostFrames - start);
            int frames = (int)Math.Min(wanted, Math.Ceiling(_runEnd - start - 1e-9));
            if (frames <= 0)
                yield break;
            yield return (_block, frames);
        }
    }

    private void ReadRun()
    {
        _runStart = _runEnd;
        _hasEnded = !_file.TryRead(out _run, out _runFrames);
        if (_hasEnded)
            _run = null;
        else
            _runEnd = _runStart + _runFrames + (_run is null ? _file.GapFraction : 0);
    }

    // After a gap of part of a frame, each channel goes on from its own nearest sample.
    private void CopyRun(long blockStart)
    {
        if (_run is null)
            return;

        for (int c = 0; c < _block.Length; c++)
        {
            int perFrame = _samplesPerFrame[c];
            long offset = (long)Math.Round(_runStart * perFrame) - blockStart * perFrame;
            long from = Math.Max(0, offset);
            long to = Math.Min(_block[c].Length, offset + (long)_runFrames * perFrame);
            if (to > from)
                Array.Copy(_run[c], from - offset, _block[c], from, to - from);
        }
    }
}
