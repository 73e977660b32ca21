using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods.MedianHybrid;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring;

/// <summary>The session's one series of pressures at each beat: its trend, and, where it is measured, its present level.</summary>
internal sealed class BeatPressures(PressureSource source, Action<Output> emit)
{
    // Under this a line is open to the air, and an export's 0 means no reading. Over it, the line is being flushed.
    private const double LowestMmHg = 15, HighestMmHg = CuffReading.HighestSystolicMmHg;
    private const double MedianOverS = 12, StaleAfterS = 6, TrendStaleAfterS = 15;
    private const int LeastBeats = 5;

    private readonly MedianHybridFilter _filter = new();
    private readonly Recent<(double TimeS, double MmHg)> _recent = new(11);
    private double _trendMmHg;

    public PressureSource Source => source;

    public long Beats { get; private set; }

    public double LastBeatS => Beats > 0 ? _recent[0].TimeS : double.NegativeInfinity;

    public void Add(double timeS, double systolicMmHg)
    {
        if (systolicMmHg is not (>= LowestMmHg and <= HighestMmHg))
            return;

        _recent.Add((timeS, systolicMmHg));
        (_trendMmHg, Beats) = (_filter.Step(systolicMmHg), Beats + 1);
        emit(new PressureRow(timeS, source, systolicMmHg) { TrendMmHg = _trendMmHg });
    }

    public double TrendMmHgAt(double timeS) => timeS - LastBeatS <= TrendStaleAfterS ? _trendMmHg : double.NaN;
}
