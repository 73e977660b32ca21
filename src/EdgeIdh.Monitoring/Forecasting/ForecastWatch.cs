using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Monitoring.Safety;
using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Monitoring.Forecasting;

/// <summary>Adds the forecast to each row of features, raises <c>idh_forecast</c>, and withholds what is in shadow.</summary>
internal sealed class ForecastWatch(AlarmBoard board, ForecastSettings settings, SafetyCore safety, CuffRiskWatch cuffRisk)
{
    private static readonly RingFeatures NoRing = new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN);

    private readonly Forecaster? _forecaster = settings.Model is null ? null : new Forecaster(settings.Model, settings);
    private bool _raised;

    public FeatureRow Complete(FeatureRow row, double beatMmHg)
    {
        var now = new Observation(
            row.TimeS, row.Ring ?? NoRing, row.Nippg?.Level ?? double.NaN, row.Nippg?.Glrt ?? double.NaN,
            row.Feedback?.ResistancePercent ?? double.NaN, row.Feedback?.ErrorSd ?? double.NaN, row.Feedback?.RuleHolds == true ? 1 : 0,
            row.Estimate?.SystolicMmHg ?? double.NaN, beatMmHg, row.TrendMmHg,
            safety.Readings.Latest?.Reading.TimeS ?? double.NaN, safety.Readings.Latest?.Reading.SystolicMmHg ?? double.NaN, 
            safety.Readings.Previous?.SystolicMmHg ?? double.NaN, safety.Readings.PreDialysis?.SystolicMmHg ?? double.NaN, safety.Limit.MmHg, cuffRisk.Facts);
        Forecast? forecast = _forecaster?.Step(now);
        if (settings.RiskRole() == MethodRole.Alarm)
            Announce(forecast);

        return row with
        {
            Observation = now,
            Forecast = settings.RiskRole() == MethodRole.Shadow ? null : forecast,
            RiskRole = settings.RiskRole(),
            RiskThreshold = settings.Model?.Thresholds.Risk,
            CuffRisk = cuffRisk.At(row.TimeS),
            History = cuffRisk.History,
            Ring = Shown(Method.Ring) ? row.Ring : null,
            RingVerdict = Shown(Method.Ring) ? _forecaster?.Inputs.Ring : null,
            Nippg = Shown(Method.Nippg) ? row.Nippg : null,
            Feedback = Shown(Method.Feedback) ? row.Feedback : null,
            Estimate = Shown(Method.Cuff) ? row.Estimate : null,
            TrendMmHg = Shown(Method.MedianHybrid) ? row.TrendMmHg : double.NaN,
        };
    }

    private bool Shown(Method method) => settings.RoleOf(method) != MethodRole.Shadow;

    private void Announce(Forecast? forecast)
    {
        if (_forecaster?.IsRaised != true)
        {
            board.Release(Alarm.IdhForecast, forecast is null ? "No method is running, so the risk is unknown." : "The risk has stayed low for 10 min.");
            _raised = false;
        }
        else if (forecast?.Risk >= settings.Model!.Thresholds.Risk && (_raised ? board.TimeS % 60 < FeatureRow.EveryS : !safety.LowPressure.IsLow))
        {
            // A fall that has come needs no forecast. Once raised, the evidence is restated each minute.
            board.Set(Alarm.IdhForecast, AlarmPriority.Medium, forecast.Reason);
            _raised = true;
        }
    }
}
