using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring.Safety;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>The chance, at the latest cuff reading, of one under 90 within 75 minutes, and why.</summary>
/// <param name="IsHigh">It brings the next reading forward.</param>
public sealed record CuffRisk(double Risk, bool IsHigh, string Reason);

/// <summary>Keeps <c>cuff_risk</c> in step with a session's readings and its patient's history.</summary>
/// <param name="settings">Fenced, because they hold the model.</param>
internal sealed class CuffRiskWatch(SafetyCore safety, Fenced<ForecastSettings> settings)
{
    public CuffFacts Facts { get; private set; } = CuffFacts.Before(PatientHistory.None);

    /// <summary>Null before the first reading.</summary>
    public CuffRisk? Latest { get; private set; }

    /// <summary>Unknown once the time that the latest reading spoke of has passed.</summary>
    public CuffRisk? At(double timeS)
    {
        double readingS = Math.Max(0, safety.Readings.Latest?.Reading.TimeS ?? 0);
        return timeS - readingS <= CuffModel.HorizonS ? Latest : null;
    }

    /// <summary>
    /// Every reading that stands counts, as in the tables that the model is fitted to. The cuff rules have no say.
    /// </summary>
    public void Review()
    {
        ReadingLog readings = safety.Readings;
        Facts = CuffFacts.Before(safety.History);
        if (readings.Latest is { } latest)
            Facts = Facts.After(readings.HighestMmHg).After(latest.SystolicMmHg);
        Latest = readings.Latest is null ? null : settings.Ask(Facts, Assess);
    }

    private static CuffRisk Assess(ForecastSettings settings, CuffFacts facts)
    {
        double risk = settings.CuffModel.Risk(facts);
        return new CuffRisk(risk, risk >= settings.CuffRiskThreshold(), facts.Reason());
    }
}
