using System.Runtime.Intrinsics;
using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Signals.Beats;

/// <summary>An ECG's QRS complex, known by its sharp turns whichever way it points.</summary>
internal sealed class QrsShape : BeatShape
{
    private const int NoisePoints = 15;

    private readonly int _turn;
    private readonly int _halfWidth;
    private readonly int _search;
    private readonly int _noiseStep;
    private readonly History _turns;
    private readonly History _activity;
    private readonly LowPassFir _overComplex;
    private double _upward;
    private double _downward;
    private bool _pointsDown;

    public QrsShape(double rateHz)
        : base(new Trace(rateHz, workingRateHz: 250, cutoffHz: 28, removesSpikes: true))
    {
        _turn = Trace.Samples(0.02);
        _halfWidth = Trace.Samples(0.05);
        _search = Trace.Samples(0.08);
        _noiseStep = Trace.Samples(0.09);
        _turns = new History(2 * _halfWidth + Trace.LongestStride);
        _activity = new History(Trace.Samples(3) + Trace.LongestStride);
        _overComplex = LowPassFir.Mean(_halfWidth);
    }

    public override (double BeforeS, double AfterS) Window => (0.12, 0.2);

    // The second difference passes the QRS band and shuts out drift and most of the T wave.
    public override void Activity(long first, Span<double> activity)
    {
        long lead = first + _halfWidth;
        ReadOnlySpan<double> y = Trace.Smooth.Window(lead - _turn, activity.Length + 2 * _turn);
        int i = 0;
        for (; i + 4 <= activity.Length; i += 4)
        {
            Vector256<double> twice = 2 * Vector256.Create(y[(i + _turn)..]);
            Vector256<double> turns = twice - Vector256.Create(y[i..]) - Vector256.Create(y[(i + 2 * _turn)..]);
            Vector256.Abs(turns).CopyTo(activity[i..]);
        }

        for (; i < activity.Length; i++)
            activity[i] = Math.Abs(2 * y[i + _turn] - y[i] - y[i + 2 * _turn]);
        _turns.Write(lead, activity);
        _overComplex.Apply(_turns, first, activity);
        _activity.Write(first, activity);
    }

    public override Candidate? Measure(long index, double activity)
    {
        if (Trace.MissingS(index - _halfWidth, index + _halfWidth) > 0.03)
            return null;

        long first = index - _search;
        ReadOnlySpan<double> complex = Trace.Smooth.Window(first, 2 * _search + 1);
        (double bottom, double top) = Statistics.Extremes(complex);
        double height = top - bottom;
        if (!(height > 0) || IsSpikesTail(index, height))
            return null;

        double baseline = (complex[0] + complex[^1]) / 2;
        long peak = first + complex.IndexOf(PointsDown(top - baseline, baseline - bottom) ? bottom : top);
        History y = Trace.Smooth;
        double mark = peak + Statistics.VertexOffset(y[peak - 1], y[peak], y[peak + 1]);

        // A wide ectopic beat has height and gentle turns; muscle noise has turns and no height.
        return new Candidate(mark, mark, Math.Sqrt(activity) * Math.Sqrt(height), height);
    }

    public override void Outline(double first, Span<double> outline) => Trace.Smooth.Rises(first + 1, over: 2, outline);

    /// <summary>How many times a wave's turns exceed those of the signal for a second or so around it.</summary>
    public double Clearance(in Candidate wave)
    {
        Span<double> around = stackalloc double[NoisePoints];
        for (int i = 0; i < around.Length; i++)
            around[i] = _activity[(long)wave.Mark + (i - NoisePoints / 2) * _noiseStep];
        return wave.Strength * wave.Sharpness / Statistics.MedianInPlace(around);
    }

    /// <summary>The lowest and highest of the signal between two times, counted from an index.</summary>
    public (double Lowest, double Highest) Extremes(double index, double fromS, double toS) =>
        Statistics.Extremes(Trace.Smooth.Window((long)(index + fromS * Trace.RateHz), Trace.Samples(toS - fromS)));

    /// <summary>A spike that the heart did not answer leaves a small tail, and no T wave.</summary>
    private bool IsSpikesTail(long index, double height)
    {
        double spikeHeight = Trace.SpikeRemover?.TallestBetween(index - _search, index + _search) ?? 0;
        if (height >= 0.3 * spikeHeight)
            return false;

        (double lowest, double highest) = Extremes(index, 0.15, 0.38);
        return height < 0.03 * spikeHeight || highest - lowest < 0.2 * height;
    }

    // The lead's habit decides close calls, or the mark would hop between the R and S waves.
    private bool PointsDown(double up, double down)
    {
        _upward += 0.05 * (up * up - _upward);
        _downward += 0.05 * (down * down - _downward);
        _pointsDown = _downward > (_pointsDown ? 2 : 4) * _upward;
        return _pointsDown ? up < 2 * down : down > 5 * up;
    }
}
