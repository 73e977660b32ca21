using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring.Safety;

namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>The chance, at the latest cuff reading, of one under the limit within 75 minutes, and why.</summary>
/// <param name="IsHigh">It brings the next reading forward.</param>
/// <param name="LimitMmHg">The patient's own, but always 90 under a model of version 1.</param>
public sealed record CuffRisk(double Risk, bool IsHigh, string Reason, double LimitMmHg);

/// <summary>Keeps <c>cuff_risk</c> in step with a session's readings, its limit and its patient's history.</summary>
/// <param name="settings">Fenced, because they hold the model.</param>
internal sealed class CuffRiskWatch(SafetyCore safety, Fenced<ForecastSettings> settings)
{
    public CuffFacts Facts { get; private set; } = CuffFacts.Before(PatientHistory.None);

    /// <summary>Null before the first reading.</summary>
    public CuffRisk? Latest { get; private set; }

    /// <summary>Null before the first reading, and under a model of version 1.</summary>
    public CuffOutlook? Outlook =>
        Latest is null ? null : settings.Ask(Facts, static (settings, facts) => settings.CuffModel.Outlook(facts));

    /// <summary>Unknown once the time that the latest reading spoke of has passed.</summary>
    public CuffRisk? At(double timeS)
    {
        double readingS = Math.Max(0, safety.Readings.Latest?.Reading.TimeS ?? 0);
        return timeS - readingS <= CuffModel.HorizonS ? Latest : null;
    }

    /// <summary>
    /// The chance of a reading under the limit within this long of the latest; null before the first.
    /// </summary>
    public double? ChanceUnderLimit(double horizonS) =>
        Latest is null ? null : CuffModel.OverHorizon(Latest.Risk, horizonS);

    /// <summary>
    /// Every reading that stands counts, as in the tables that the model is fitted to. The cuff rules have no say.
    /// </summary>
    public void Review()
    {
        ReadingLog readings = safety.Readings;
        Facts = CuffFacts.Before(safety.History, safety.Limit.MmHg);
        foreach (LoggedReading logged in readings.All.Where(logged => !logged.IsWithdrawn))
            Facts = Facts.After(logged.SystolicMmHg);

        // Readings may have been entered out of order.
        if (readings.Latest is { } latest)
            Facts = Facts.After(latest.SystolicMmHg);
        Latest = readings.Latest is null ? null : settings.Ask(Facts, Assess);
    }

    private static CuffRisk Assess(ForecastSettings settings, CuffFacts facts)
    {
        double risk = settings.CuffModel.Risk(facts);
        CuffFacts judged = settings.CuffModel.AsJudged(facts);
        return new CuffRisk(risk, risk >= settings.CuffRiskThreshold(), judged.Reason(), judged.LimitMmHg);
    }
}
