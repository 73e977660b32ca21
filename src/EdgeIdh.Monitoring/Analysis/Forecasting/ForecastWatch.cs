using EdgeIdh.Methods;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>The fused model's chance of a fall under the limit within 30 minutes, and why.</summary>
/// <param name="Shares">Each input's share of what raises the risk above the usual; NaN for those not used.</param>
/// <param name="Threshold">The risk at which a model that is trusted raises a forecast.</param>
public sealed record Forecast(double Risk, NamedValues Shares, string Reason, double Threshold, MethodRole Role);

/// <summary>Fuses the methods that are running, and may alarm, into one explained risk.</summary>
internal sealed class ForecastWatch
{
    private readonly RiskScorer? _scorer;
    private readonly double _threshold;
    private readonly MethodRole _role;
    private readonly bool _isTrusted;
    private ForecastLatch _latch;
    private bool _hasLostReading;

    public ForecastWatch(MonitorSettings settings)
    {
        ForecastModel? model = settings.Forecast.Model;
        _scorer = model is null ? null : new RiskScorer(model, settings);
        _threshold = model?.Thresholds.Risk ?? 1;
        _latch = new ForecastLatch(_threshold);
        _role = settings.Forecast.RiskRole();
        _isTrusted = settings.Forecast.IsModelTrusted();
    }

    /// <summary>Why a trusted model expects a fall at the latest row. Null if it does not, or is not trusted.</summary>
    public string? Warning { get; private set; }

    /// <summary>The warning ends at the next row, unless the risk is still high without that reading.</summary>
    public void NoteWithdrawal() => _hasLostReading = true;

    /// <returns>Null if the risk is unknown, or in shadow.</returns>
    public Forecast? Step(in Observation now)
    {
        if (_scorer is null || _role == MethodRole.Shadow)
            return null;

        _scorer.Step(now);
        double risk = _scorer.FusedRisk;
        if (_hasLostReading && !(risk >= _threshold))
            _latch = new ForecastLatch(_threshold);
        _hasLostReading = false;

        bool isRaised = _latch.Step(risk);
        Warning = null;
        if (double.IsNaN(risk))
            return null;

        NamedValues shares = _scorer.Shares();
        if (risk < _threshold / 2)
            return new Forecast(risk, shares, "Nothing points to a fall in the next 30 min.", _threshold, _role);

        string evidence = _scorer.Explain(shares);
        if (_isTrusted && isRaised)
            Warning = evidence;
        return new Forecast(risk, shares, $"{evidence} Take a cuff reading.", _threshold, _role);
    }
}
