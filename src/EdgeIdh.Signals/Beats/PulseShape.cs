using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Signals.Beats;

/// <summary>A PPG, ring or pressure pulse, known by its upstroke.</summary>
internal sealed class PulseShape : BeatShape
{
    private readonly int _halfRise;
    private readonly int _longestRise;

    public PulseShape(double rateHz)
        : base(new Trace(rateHz, workingRateHz: 125, cutoffHz: 10))
    {
        _halfRise = Trace.Samples(0.04);
        _longestRise = Trace.Samples(0.35);
    }

    public override double EarlyShare => 0.6;

    public override double DueShare => 0.14;

    public override double LeastShare => 0.06;

    public override double LongestEchoS => 0.7;

    public override (double BeforeS, double AfterS) Window => (0.16, 0.5);

    public override void Activity(long first, Span<double> activity) => Trace.Smooth.Steps(first + _halfRise, over: 2 * _halfRise, activity);

    public override Candidate? Measure(long index, double activity)
    {
        long first = index - _longestRise;
        ReadOnlySpan<double> y = Trace.Smooth.Window(first, 2 * _longestRise + 2);
        int foot = _longestRise;
        int peak = _longestRise;
        while (foot > 0 && y[foot - 1] < y[foot])
            foot--;

        // A stiff artery's pulse peaks after a shoulder, so a shallow dip does not end the climb.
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

        Span<double> around = stackalloc double[3];
        Activity(index - 1, around);
        return new Candidate(
            index + Statistics.VertexOffset(around[0], activity, around[2]),
            first + peak + Statistics.VertexOffset(y[peak - 1], top, y[peak + 1]),
            activity,
            top - bottom);
    }

    // The slope, because any two rises of a slowly wandering signal look alike and their slopes do not.
    public override void Outline(double first, Span<double> outline) => Trace.Smooth.Rises(first, over: 1, outline);
}
