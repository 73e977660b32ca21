using EdgeIdh.Contracts;

namespace EdgeIdh.Methods.MedianHybrid;

/// <summary>The trend of the pressures at each beat, whether those are measured or estimated.</summary>
public sealed class MedianHybridMethod(IMethodHost host) : IPressureTrend
{
    public const string TrendColumn = "sbp_trend_mmhg";

    private const double StaleAfterS = 15;

    private readonly MedianHybridFilter _filter = new();
    private long _beats;
    private double _lastBeatS = double.NegativeInfinity;
    private double _trendMmHg;

    public static MethodDefinition Definition { get; } = new("median_hybrid", host => new MedianHybridMethod(host))
    {
        Columns = [new(TrendColumn)],
    };

    public (bool Ran, string Reason) Status => (_beats, host.MeasuredPressure?.Name()) switch
    {
        (0, null) => (false, "There are no beat pressures, and no estimate at any beat."),
        (0, string signal) => (false, $"The {signal} signal had no clean beat with a possible pressure."),
        (_, null) => (true, $"Ran on the cuff method's estimate at {_beats} beats, which is no measurement."),
        (_, string signal) => (true, $"Ran on {_beats} beats of {signal}."),
    };

    public double Follow(double timeS, double systolicMmHg)
    {
        _beats++;
        _lastBeatS = timeS;
        _trendMmHg = _filter.Step(systolicMmHg);
        return _trendMmHg;
    }

    public void Write(double timeS, NamedValues row)
    {
        if (timeS - _lastBeatS <= StaleAfterS)
            row[TrendColumn] = _trendMmHg;
    }
}
