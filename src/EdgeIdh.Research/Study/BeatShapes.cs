using System.Runtime.InteropServices;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Research.Study;

/// <summary>Collects a session's beats, and reads each pulse's outline from the samples that it came in.</summary>
internal sealed class BeatShapes(SignalLayout layout)
{
    // Far longer than a detector takes to make up its mind about a beat.
    private const double KeptS = 20;

    // Each point is a mean over this long, which is one whole cycle of 50 Hz hum.
    private const double PointS = 0.02;

    private readonly List<double>[] _samples = [.. layout.Channels.Select(_ => new List<double>())];
    private readonly double[] _previousS = [.. layout.Channels.Select(_ => double.NaN)];
    private readonly List<(Role Source, Beat Beat)> _waiting = [];
    private readonly List<ShapedBeat> _shaped = [];
    private long _sampleCount;

    /// <summary>From the steepest rise, over the reflections, and into diastole.</summary>
    public static int[] OffsetsMs { get; } = [0, 40, 80, 120, 160, 200, 240, 280, 320, 360, 400, 440];

    private int KeptSamples => (int)(KeptS * layout.RateHz);

    public void Add(Role source, Beat beat) => _waiting.Add((source, beat));

    /// <summary>Takes a block, after the beats that the monitor found on taking it.</summary>
    public void Push(SampleBlock block)
    {
        if (block.Length == 0)
            return;

        if (block.IsGap)
        {
            ShapeWaiting();
            Array.ForEach(_samples, samples => samples.Clear());
            _sampleCount += block.Length;
            return;
        }

        foreach ((int channel, List<double> samples) in _samples.Index())
            samples.AddRange(block[channel]);
        _sampleCount += block.Length;
        ShapeWaiting();
        foreach (List<double> samples in _samples.Where(samples => samples.Count > 2 * KeptSamples))
            samples.RemoveRange(0, samples.Count - KeptSamples);
    }

    /// <returns>Every beat, in time order.</returns>
    public IEnumerable<ShapedBeat> Finish()
    {
        ShapeWaiting();
        return _shaped.OrderBy(each => (each.Beat.TimeS, each.Source));
    }

    private void ShapeWaiting()
    {
        foreach ((Role source, Beat beat) in _waiting)
        {
            int channel = layout.IndexOf(source);
            double sinceS = beat.TimeS - _previousS[channel];
            double intervalS = sinceS <= Beat.LongestIntervalS ? sinceS : double.NaN;
            float[]? shape = beat.IsGood && source != Role.Ecg ? Outline(channel, beat) : null;
            _shaped.Add(new ShapedBeat(source, beat, intervalS, shape));
            _previousS[channel] = beat.TimeS;
        }

        _waiting.Clear();
    }

    /// <summary>The peak is read as the points are, so a sensor that is wired upside down gives the same.</summary>
    private float[] Outline(int channel, Beat beat)
    {
        double foot = beat.Size.Foot;
        double height = LevelAt(channel, beat.TimeS) - foot;
        return Array.ConvertAll(OffsetsMs, ms => (float)((LevelAt(channel, beat.RiseS + ms / 1000.0) - foot) / height));
    }

    /// <returns>NaN where there are no samples.</returns>
    private double LevelAt(int channel, double timeS)
    {
        ReadOnlySpan<double> samples = CollectionsMarshal.AsSpan(_samples[channel]);
        int count = Math.Max(1, (int)Math.Round(PointS * layout.RateHz));
        long first = (long)Math.Round(timeS * layout.RateHz - (count - 1) / 2.0) - (_sampleCount - samples.Length);
        return first >= 0 && first + count <= samples.Length
            ? Statistics.Mean(samples.Slice((int)first, count))
            : double.NaN;
    }
}
