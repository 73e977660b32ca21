using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Signals.Beats;

/// <summary>An ECG's QRS complex, known by its sharp turns whichever way it points.</summary>
internal sealed class QrsShape : BeatShape
{
    private readonly int _turn;
    private readonly int _halfWidth;
    private readonly int _search;
    private readonly History _turns;
    private readonly LowPassFir _overComplex;
    private double _upward;
    private double _downward;
    private bool _pointsDown;

    public QrsShape(double rateHz)
        : base(new Trace(rateHz, workingRateHz: 250, cutoffHz: 28))
    {
        _turn = Trace.Samples(0.02);
        _halfWidth = Trace.Samples(0.05);
        _search = Trace.Samples(0.08);
        _turns = new History(2 * _halfWidth + Trace.LongestStride);
        _overComplex = LowPassFir.Mean(_halfWidth);
    }

    public override double EarlyShare => 0.65;

    public override double DueShare => 0.25;

    public override double LeastShare => 0.1;

    public override double LongestEchoS => 0.36;

    public override (double BeforeS, double AfterS) Window => (0.12, 0.2);

    // The second difference passes the QRS band and shuts out drift and most of the T wave.
    public override void Activity(long first, Span<double> activity)
    {
        long lead = first + _halfWidth;
        ReadOnlySpan<double> y = Trace.Smooth.Window(lead - _turn, activity.Length + 2 * _turn);
        for (int i = 0; i < activity.Length; i++)
            activity[i] = Math.Abs(2 * y[i + _turn] - y[i] - y[i + 2 * _turn]);
        _turns.Write(lead, activity);
        _overComplex.Apply(_turns, first, activity);
    }

    public override Candidate? Measure(long index, double activity)
    {
        if (Trace.MissingS(index - _halfWidth, index + _halfWidth) > 0.03)
            return null;

        History y = Trace.Smooth;
        long top = index;
        long bottom = index;
        for (long i = index - _search; i <= index + _search; i++)
        {
            top = y[i] > y[top] ? i : top;
            bottom = y[i] < y[bottom] ? i : bottom;
        }

        double baseline = (y[index - _search] + y[index + _search]) / 2;
        double up = y[top] - baseline;
        double down = baseline - y[bottom];
        long peak = PointsDown(up, down) ? bottom : top;
        double mark = peak + Statistics.VertexOffset(y[peak - 1], y[peak], y[peak + 1]);
        return up + down > 0 ? new Candidate(mark, mark, activity, up + down) : null;
    }

    public override void Outline(double first, Span<double> outline) => Trace.Smooth.Rises(first + 1, over: 2, outline);

    // The lead's habit decides close calls, or the mark would hop between the R and S waves.
    private bool PointsDown(double up, double down)
    {
        _upward += 0.05 * (up * up - _upward);
        _downward += 0.05 * (down * down - _downward);
        _pointsDown = _downward > (_pointsDown ? 2 : 4) * _upward;
        return _pointsDown ? up < 2 * down : down > 5 * up;
    }
}
