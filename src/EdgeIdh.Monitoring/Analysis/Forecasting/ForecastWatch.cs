using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Methods;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Monitoring.Safety;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>The chance of a fall under the limit within 30 minutes, and why.</summary>
/// <param name="Shares">Each input's share of what raises the risk above the usual; NaN for those not used.</param>
/// <param name="Threshold">The risk at which a forecast is raised.</param>
public sealed record Forecast(double Risk, NamedValues Shares, string Reason, double Threshold, MethodRole Role);

/// <summary>
/// Fuses the methods that are running, and may alarm, into one explained risk, and raises <c>idh_forecast</c>.
/// </summary>
internal sealed class ForecastWatch
{
    private const double RestateEveryS = 60;

    private readonly SafetyCore _safety;
    private readonly RiskScorer? _scorer;
    private readonly double _threshold;
    private readonly MethodRole _role;
    private ForecastLatch _latch;
    private double? _raisedAtS;
    private LoggedReading? _slip;

    public ForecastWatch(SafetyCore safety, MonitorSettings settings)
    {
        ForecastModel? model = settings.Forecast.Model;
        _safety = safety;
        _scorer = model is null ? null : new RiskScorer(model, settings);
        _threshold = model?.Thresholds.Risk ?? 1;
        _latch = new ForecastLatch(_threshold);
        _role = settings.Forecast.RiskRole();
        if (_role == MethodRole.Alarm && settings.Alarms.CuffFixedS is not null)
            _role = MethodRole.Advisory;
    }

    /// <summary>
    /// A forecast that was raised while the reading stood ends at the next row, unless the risk is still high.
    /// </summary>
    public void NoteWithdrawal(LoggedReading reading)
    {
        if (_latch.IsRaised && !(_raisedAtS < reading.Reading.TimeS))
            _slip = reading;
    }

    /// <returns>Null if the risk is unknown, or in shadow.</returns>
    public Forecast? Step(in Observation now)
    {
        if (_scorer is null || _role == MethodRole.Shadow)
            return null;

        _scorer.Step(now);
        double risk = _scorer.FusedRisk;
        if (_slip is not null && !(risk >= _threshold))
        {
            _latch = new ForecastLatch(_threshold);
            _safety.Board.Withdraw(Alarm.IdhForecast, $"The reading of {_slip.Reading} was withdrawn.", by: null);
        }

        _slip = null;
        _latch.Step(risk);
        Forecast? forecast = double.IsNaN(risk) ? null : Explained(risk, _scorer);
        if (_role == MethodRole.Alarm)
            Announce(forecast);
        return forecast;
    }

    private Forecast Explained(double risk, RiskScorer scorer)
    {
        NamedValues shares = scorer.Shares();
        string reason = risk < _threshold / 2
            ? "Nothing points to a fall in the next 30 min."
            : $"{scorer.Explain(shares)} Take a cuff reading.";
        return new Forecast(risk, shares, reason, _threshold, _role);
    }

    private void Announce(Forecast? forecast)
    {
        AlarmBoard board = _safety.Board;
        if (!_latch.IsRaised)
        {
            _raisedAtS = null;
            string reason = forecast is null
                ? "No method is running, so the risk is unknown."
                : "The risk has stayed low for 10 min.";
            board.Release(Alarm.IdhForecast, reason);
            return;
        }

        // A fall that has come needs no forecast. Once raised, the evidence is restated each minute.
        bool isDue = _raisedAtS is null ? !_safety.LowPressure.IsLow : board.TimeS % RestateEveryS < FeatureRow.EveryS;
        if (isDue && forecast?.Risk >= _threshold)
        {
            _raisedAtS ??= board.TimeS;
            board.Set(Alarm.IdhForecast, forecast.Reason);
        }
    }
}
