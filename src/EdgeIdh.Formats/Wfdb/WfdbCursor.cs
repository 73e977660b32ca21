using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Wfdb;

/// <summary>Reads those of one file's interleaved signals that share a skew.</summary>
/// <param name="signals">Every signal in the file, with its place in the record.</param>
internal sealed class WfdbCursor(WfdbSamples samples, (int Index, WfdbSignal Signal)[] signals, int skewFrames)
{
    private readonly int _frameLength = signals.Sum(each => each.Signal.Channel.SamplesPerFrame);
    private readonly int[] _lastCounts = [.. signals.Select(each => each.Signal.InitialCount)];
    private long _nextFrame;

    public WfdbSamples Samples => samples;

    public long StoredFrames => samples.Count / _frameLength;

    public void Read(long firstFrame, int frames, long recordFrames, double[][] channels)
    {
        // A skewed signal runs out early, and is missing from there on.
        int present = (int)Math.Clamp(recordFrames - skewFrames - firstFrame, 0, frames), offset = 0;
        ReadOnlySpan<int> counts = present == 0 ? [] : Counts(firstFrame + skewFrames, present);
        long missing = samples.Format.Missing;
        foreach ((int index, WfdbSignal signal) in signals)
        {
            (int perFrame, Quantisation scale, double[] values) = (signal.Channel.SamplesPerFrame, signal.Channel.Quantisation!, channels[index]);
            if (signal.SkewFrames == skewFrames)
            {
                for (int frame = 0, i = 0; frame < present; frame++)
                {
                    foreach (int count in counts.Slice(frame * _frameLength + offset, perFrame))
                        values[i++] = count == missing ? double.NaN : scale.ToUnits(count);
                }

                values.AsSpan((present * perFrame)..(frames * perFrame)).Fill(double.NaN);
            }

            offset += perFrame;
        }
    }

    private Span<int> Counts(long firstFrame, int frames)
    {
        if (samples.Format.Code != WfdbFormat.Differences)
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
                for (int left = signals[s].Signal.Channel.SamplesPerFrame; left > 0; left--, i++)
                    counts[i] = _lastCounts[s] += counts[i];
            }
        }

        return counts;
    }
}
