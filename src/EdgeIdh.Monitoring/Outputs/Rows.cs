using EdgeIdh.Contracts;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Monitoring.Outputs;

public sealed record BeatRow(double TimeS, Role Source, double Quality) : Output(TimeS)
{
    /// <summary>All that the detector measured. It is for a study's tables, and is not published.</summary>
    public Beat Beat { get; init; }

    public override Field[] Fields() => [new("time_s", TimeS), new("source", Source.Name()), new("quality", Quality)];
}

public enum PressureSource
{
    Abp,
    Sbp,

    /// <summary>
    /// The cuff method's estimate at a beat. It is no measurement, and never raises <c>low_pressure</c>.
    /// </summary>
    Estimate,
}

public sealed record PressureRow(double TimeS, PressureSource Source, double SbpMmHg) : Output(TimeS)
{
    public double TrendMmHg { get; init; } = double.NaN;

    /// <summary>Needs later beats, so the monitor leaves it for whoever writes a report.</summary>
    public double CentredMmHg { get; init; } = double.NaN;

    public override Field[] Fields() =>
    [
        new("time_s", TimeS),
        new("source", Source.Name()),
        new("sbp_mmhg", SbpMmHg),
        new("sbp_trend_mmhg", TrendMmHg),
        new("sbp_centred_mmhg", CentredMmHg),
    ];
}
