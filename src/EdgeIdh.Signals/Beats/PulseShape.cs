using System.Runtime.CompilerServices;
using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Signals.Beats;

/// <summary>A PPG, ring or pressure pulse, known by its upstroke.</summary>
internal sealed class PulseShape : BeatShape
{
    private const int SinePoints = 16;
    private const double SineCorrelation = -0.99;

    private readonly Role _role;
    private readonly int _halfRise;
    private readonly int _longestRise;

    public PulseShape(Role role, double rateHz)
        : base(new Trace(rateHz, workingRateHz: 125, cutoffHz: 10))
    {
        _role = role;
        _halfRise = Trace.Samples(0.04);
        _longestRise = Trace.Samples(0.35);
        Polarity = role == Role.Ppg ? new Polarity(Trace) : null;
    }

    public Polarity? Polarity { get; }

    public override (double BeforeS, double AfterS) Window => (0.16, 0.5);

    public override void Activity(long first, Span<double> activity)
    {
        Trace.Smooth.Steps(first + _halfRise, over: 2 * _halfRise, activity);
        Polarity?.Advance(first + activity.Length - 1);
        if (SignAt(first) > 0 && SignAt(first + activity.Length - 1) > 0)
            return;

        for (int i = 0; i < activity.Length; i++)
            activity[i] *= SignAt(first + i);
    }

    [SkipLocalsInit]
    public override Candidate? Measure(long index, double activity)
    {
        long first = index - _longestRise;
        ReadOnlySpan<double> y = Trace.Smooth.Window(first, 2 * _longestRise + 2);
        if (SignAt(index) > 0)
            return Measure(index, activity, y);

        Span<double> turned = stackalloc double[y.Length];
        y.CopyTo(turned);
        Negate(turned);
        return Measure(index, activity, turned);
    }

    // The slope, because any two rises of a slowly wandering signal look alike and their slopes do not.
    public override void Outline(double first, Span<double> outline)
    {
        Trace.Smooth.Rises(first, over: 1, outline);
        if (SignAt((long)first) < 0)
            Negate(outline);
    }

    public override PulseSize Size(in Candidate wave, Candidate? previous)
    {
        double foot = Trace.Smooth[(long)Math.Round(wave.Peak)] - SignAt((long)wave.Mark) * wave.Height;
        double cycle = wave.Mark - (previous?.Mark ?? double.NegativeInfinity);
        if (cycle > Beat.LongestIntervalS * Trace.RateHz)
            return new PulseSize(wave.Height, foot, double.NaN);

        ReadOnlySpan<double> sincePrevious = Trace.Smooth.Window((long)(wave.Mark - cycle), (int)Math.Round(cycle));
        return new PulseSize(wave.Height, foot, Statistics.Mean(sincePrevious));
    }

    /// <summary>
    /// A flickering lamp gives a sine, which is its own negative half a cycle later. A pulse has overtones and is not.
    /// A pressure is never set aside for this: a damped line in a collapse comes close to a sine.
    /// </summary>
    public override bool IsArtificial(in Candidate wave, double interval)
    {
        if (_role == Role.Abp || interval > Beat.LongestIntervalS * Trace.RateHz)
            return false;

        Span<double> rises = stackalloc double[SinePoints];
        Span<double> halfACycleAway = stackalloc double[SinePoints];
        int half = (int)Math.Round(interval / 2);
        int quarter = Math.Max(1, half / 2);
        double newest = wave.Mark + BeatPicker.LookAheadS * Trace.RateHz - half;
        History y = Trace.Smooth;
        for (int i = 0; i < SinePoints; i++)
        {
            long at = double.ConvertToIntegerNative<long>(newest - i * (interval / SinePoints));
            rises[i] = y[at] - y[at - quarter];
            halfACycleAway[i] = y[at - half] - y[at - half - quarter] + y[at + half] - y[at + half - quarter];
        }

        return Statistics.Correlation(rises, halfACycleAway) < SineCorrelation;
    }

    private static void Negate(Span<double> values)
    {
        foreach (ref double value in values)
            value = -value;
    }

    private int SignAt(long index) => Polarity?.SignAt(index) ?? 1;

    /// <param name="y">The pulse, pointing up, with the steepest rise in its middle.</param>
    private Candidate? Measure(long index, double activity, ReadOnlySpan<double> y)
    {
        int middle = _longestRise;
        int foot = middle;
        while (foot > 0 && y[foot - 1] < y[foot])
            foot--;

        // A stiff artery's pulse peaks after a shoulder, so a shallow dip does not end the climb.
        int peak = middle;
        double bottom = y[foot];
        double top = y[peak];
        for (int i = peak + 1; i < y.Length - 1 && top - y[i] < 0.1 * (top - bottom); i++)
        {
            peak = y[i] > top ? i : peak;
            top = double.MaxNative(top, y[i]);
        }

        // The step at the end of a dropout is no upstroke.
        if (top <= bottom || Trace.MissingS(index - _halfRise, index + 2 * _halfRise) > 0.03)
            return null;

        double activityBefore = y[middle - 1 + _halfRise] - y[middle - 1 - _halfRise];
        double activityAfter = y[middle + 1 + _halfRise] - y[middle + 1 - _halfRise];
        return new Candidate(
            Mark: index + Statistics.VertexOffset(activityBefore, activity, activityAfter),
            Peak: index - middle + peak + Statistics.VertexOffset(y[peak - 1], top, y[peak + 1]),
            Strength: activity,
            Height: top - bottom);
    }
}
