using EdgeIdh.Contracts;
using EdgeIdh.Methods;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Monitoring.Safety.Gauges;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Analysis;

/// <summary>
/// The session's one series of pressures at each beat, measured or else estimated, each with its trend.
/// </summary>
internal sealed class BeatPressures(PressureSource source, Fenced<IPressureTrend> trend, Action<Output> emit)
{
    private const double MedianOverS = 12;
    private const double StaleAfterS = 6;
    private const int LeastBeats = 5;

    private readonly Recent<BeatPressure> _recent = new(11);

    public PressureSource Source => source;

    public double LastBeatS => _recent.Count > 0 ? _recent[0].TimeS : double.NegativeInfinity;

    public void Add(BeatPressure beat)
    {
        if (!Plausibility.IsPossible(beat.MmHg))
            return;

        _recent.Add(beat);
        double? trendMmHg = trend.Ask(beat, static (trend, beat) => (double?)trend.Follow(beat.TimeS, beat.MmHg));
        emit(new PressureRow(beat.TimeS, source, beat.MmHg) { TrendMmHg = trendMmHg ?? double.NaN });
    }

    /// <summary>
    /// The median of the last few measured beats, for the forecast. NaN for an estimate, or with too few.
    /// </summary>
    public double MeasuredMmHg(double timeS)
    {
        if (source == PressureSource.Estimate || timeS - LastBeatS > StaleAfterS)
            return double.NaN;

        Span<double> pressuresMmHg = stackalloc double[_recent.Count];
        int count = 0;
        for (; count < _recent.Count && LastBeatS - _recent[count].TimeS < MedianOverS; count++)
            pressuresMmHg[count] = _recent[count].MmHg;
        return count >= LeastBeats ? Statistics.MedianInPlace(pressuresMmHg[..count]) : double.NaN;
    }
}
