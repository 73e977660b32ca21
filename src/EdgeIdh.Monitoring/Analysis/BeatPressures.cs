using EdgeIdh.Contracts;
using EdgeIdh.Methods;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Monitoring.Safety;

namespace EdgeIdh.Monitoring.Analysis;

/// <summary>
/// The session's one series of pressures at each beat, measured or else estimated, each with its trend.
/// </summary>
internal sealed class BeatPressures(PressureSource source, Fenced<IPressureTrend> trend, Action<Output> emit)
{
    public PressureSource Source => source;

    public double LastBeatS { get; private set; } = double.NegativeInfinity;

    public void Add(BeatPressure beat)
    {
        if (!MeasuredPressure.IsPossible(beat.MmHg))
            return;

        LastBeatS = beat.TimeS;
        double? trendMmHg = trend.Ask(beat, static (trend, beat) => (double?)trend.Follow(beat.TimeS, beat.MmHg));
        emit(new PressureRow(beat.TimeS, source, beat.MmHg) { TrendMmHg = trendMmHg ?? double.NaN });
    }
}
