using EdgeIdh.Methods;
using EdgeIdh.Methods.Cuff;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>
/// All that is known at one row, and so all that a forecast may use. Training stores these, so that fitting need not
/// rerun the filters. Unknown numbers are NaN.
/// </summary>
/// <param name="Columns">Every method's, whatever its role.</param>
public readonly record struct Observation(double TimeS, NamedValues Columns)
{
    /// <summary>The short median of measured beat pressures.</summary>
    public double BeatMmHg { get; init; } = double.NaN;

    public double CuffTimeS { get; init; } = double.NaN;

    /// <summary>The latest reading, whatever its verdict.</summary>
    public double CuffMmHg { get; init; } = double.NaN;

    public double PreviousCuffMmHg { get; init; } = double.NaN;

    /// <summary>The pre-dialysis reading.</summary>
    public double FirstCuffMmHg { get; init; } = double.NaN;

    public double LimitMmHg { get; init; } = double.NaN;

    /// <summary>Not <c>cuff_risk</c> itself, so that what is stored holds for any model of it.</summary>
    public CuffFacts CuffFacts { get; init; }

    public double EstimateMmHg => Columns[CuffMethod.EstimateColumn];

    public bool HasMeasuredPressure => !double.IsNaN(BeatMmHg);

    /// <summary>How near a pressure is to the limit. A millimetre matters more the nearer it is.</summary>
    internal double Nearness(double pressureMmHg) => -Math.Log(Math.Max(0, pressureMmHg - LimitMmHg) + 10);
}
