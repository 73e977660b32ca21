using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Monitoring.Forecasting;

/// <summary>The chance, at the latest cuff reading, of one under 90 within 75 minutes, and why.</summary>
/// <param name="IsHigh">It brings the next reading forward.</param>
public sealed record CuffRisk(double Risk, bool IsHigh, string Reason);

/// <summary>Keeps <c>cuff_risk</c> in step with a session's readings and its patient's history.</summary>
internal sealed class CuffRiskWatch(ForecastSettings settings)
{
    private double _readingS;

    public PatientHistory History { get; private set; } = PatientHistory.None;

    public CuffFacts Facts { get; private set; } = CuffFacts.Before(PatientHistory.None);

    /// <summary>Null before the first reading.</summary>
    public CuffRisk? Latest { get; private set; }

    /// <summary>Unknown once the time that the latest reading spoke of has passed.</summary>
    public CuffRisk? At(double timeS) => timeS - _readingS <= CuffModel.HorizonS ? Latest : null;

    public void SetHistory(PatientHistory history, IReadOnlyList<CuffVerdict> verdicts)
    {
        History = history;
        Review(verdicts);
    }

    /// <summary>Every reading that was measured counts, as in the tables that the model is fitted to. The cuff rules have no say.</summary>
    public void Review(IReadOnlyList<CuffVerdict> verdicts)
    {
        (Facts, Latest) = (CuffFacts.Before(History), null);
        foreach (CuffVerdict verdict in verdicts.Where(verdict => verdict.Override != CuffOverride.Withdraw))
            (Facts, _readingS) = (Facts.After(verdict.Reading.SystolicMmHg), Math.Max(0, verdict.Reading.TimeS));
        if (settings.CuffModel.Risk(Facts) is not double.NaN and var risk)
            Latest = new CuffRisk(risk, risk >= settings.CuffRiskThreshold(), Facts.Reason());
    }
}
