using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Wfdb;

/// <summary>Reads those of one file's interleaved signals that share a skew.</summary>
/// <param name="signals">Every signal in the file.</param>
internal sealed class WfdbCursor(IWfdbSamples samples, WfdbSignal[] signals, int skewFrames) : IDisposable
{
    private readonly int _frameLength = signals.Sum(signal => signal.Channel.SamplesPerFrame);
    private readonly int[] _lastCounts = [.. signals.Select(signal => signal.InitialCount)];
    private long _nextFrame;

    public string Path => samples.Path;

    public long StoredFrames => samples.Count / _frameLength;

    /// <param name="channels">Every channel of the record. Only this cursor's are written.</param>
    public void Read(long firstFrame, int frames, long recordFrames, double[][] channels)
    {
        // A skewed signal runs out early, and is missing from there on.
        int present = (int)Math.Clamp(recordFrames - skewFrames - firstFrame, 0, frames);
        ReadOnlySpan<int> counts = present == 0 ? [] : Counts(firstFrame + skewFrames, present);
        int offset = 0;
        foreach (WfdbSignal signal in signals)
        {
            int perFrame = signal.Channel.SamplesPerFrame;
            if (signal.SkewFrames == skewFrames)
            {
                Span<double> values = channels[signal.Index].AsSpan(0, frames * perFrame);
                Scale(signal.Channel, counts, offset, values);
                values[(present * perFrame)..].Fill(double.NaN);
            }

            offset += perFrame;
        }
    }

    public void Dispose() => samples.Dispose();

    /// <param name="offset">Where the channel's samples start in each frame.</param>
    private void Scale(FileChannel channel, ReadOnlySpan<int> counts, int offset, Span<double> values)
    {
        Quantisation scale = channel.Quantisation!;
        int perFrame = channel.SamplesPerFrame;
        long missing = samples.Missing;
        int i = 0;
        for (int at = offset; at < counts.Length; at += _frameLength)
        {
            foreach (int count in counts.Slice(at, perFrame))
                values[i++] = count == missing ? double.NaN : scale.ToUnits(count);
        }
    }

    private Span<int> Counts(long firstFrame, int frames)
    {
        if (signals[0].Format != WfdbFormat.Differences)
            return samples.Read(firstFrame * _frameLength, frames * _frameLength);

        // Steps add up from the file's start, so even the frames that a skew leaves out must be read.
        while (_nextFrame < firstFrame)
            AddUp((int)Math.Min(frames, firstFrame - _nextFrame));
        return AddUp(frames);
    }

    private Span<int> AddUp(int frames)
    {
        Span<int> counts = samples.Read(_nextFrame * _frameLength, frames * _frameLength);
        _nextFrame += frames;
        for (int i = 0; i < counts.Length;)
        {
            for (int s = 0; s < signals.Length; s++)
            {
                for (int left = signals[s].Channel.SamplesPerFrame; left > 0; left--, i++)
                {
                    _lastCounts[s] += counts[i];
                    counts[i] = _lastCounts[s];
                }
            }
        }

        return counts;
    }
}
