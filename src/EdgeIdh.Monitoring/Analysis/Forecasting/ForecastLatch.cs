using EdgeIdh.Monitoring.Outputs;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>
/// When a risk becomes a forecast: a minute over the threshold. It ends after ten minutes under half of it, or unknown,
/// so that one slow decline is one alarm.
/// </summary>
public sealed class ForecastLatch(double threshold)
{
    public const double EndAfterS = 600;

    private const double RaiseAfterS = 60;

    private double _overS;
    private double _quietS;

    public bool IsRaised { get; private set; }

    /// <summary>Call at each row, with NaN for an unknown risk.</summary>
    public bool Step(double risk)
    {
        if (risk >= threshold)
            _overS += FeatureRow.EveryS;
        else if (!double.IsNaN(risk))
            _overS = 0;

        _quietS = risk >= threshold / 2 ? 0 : _quietS + FeatureRow.EveryS;
        bool hasEnded = _quietS >= EndAfterS;
        if (hasEnded)
            _overS = 0;

        IsRaised = IsRaised ? !hasEnded : _overS >= RaiseAfterS;
        return IsRaised;
    }
}
