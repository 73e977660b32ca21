using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Safety;

namespace EdgeIdh.Monitoring.Analysis;

/// <summary>Raises <c>check_pressure</c> whenever a fresh cuff reading is the thing to do.</summary>
internal sealed class CuffPrompt(SafetyCore safety, AlarmSettings settings, ReadingVerdicts verdicts, CuffRiskWatch risk)
{
    private const double NearMmHg = 10;
    private const double ClearOfMmHg = 15;
    private const double FallenMmHg = 5;
    private const double NearForS = 15;
    private const double NearAgainAfterS = 900;
    private const double RecheckLowAfterS = 300;

    private Causes _causes;
    private Causes _shown;
    private int _readingNumber;
    private double _notNearAtS;
    private string? _failure;

    [Flags]
    private enum Causes
    {
        None = 0,
        NearLimit = 1,
        Rejected = 2,
        NewPumpSpeed = 4,
        Overdue = 8,
        Failed = 16,
    }

    /// <summary>When the next reading is due by the clock. Another cause may ask for it sooner.</summary>
    public double DueS => LatestS + WaitS;

    private double LatestS => Math.Max(0, safety.Readings.Latest?.Reading.TimeS ?? 0);

    private double LimitMmHg => safety.Limit.MmHg;

    private bool IsBroughtForward =>
        settings.CuffFixedS is null && !safety.LowPressure.IsCuffLow && risk.Latest is { IsHigh: true } && settings.CuffAtRiskS < settings.CuffOverdueS;

    private double WaitS
    {
        get
        {
            if (safety.LowPressure.IsCuffLow)
                return RecheckLowAfterS;
            if (settings.CuffFixedS is { } everyS)
                return everyS * Math.Ceiling(LatestS / everyS + 1.0 / 6) - LatestS;
            return IsBroughtForward ? settings.CuffAtRiskS : settings.CuffOverdueS;
        }
    }

    /// <summary>Each failure is news, and stands until there is a reading.</summary>
    public void MeasurementFailed(string reason)
    {
        _failure = reason;
        _causes &= ~Causes.Failed;
        _shown &= ~Causes.Failed;
    }

    /// <returns>Whether there is a new cause to ask for a reading.</returns>
    public bool Review(double timeS)
    {
        // A reading answers every earlier cause, so whatever holds after it is news.
        int readingNumber = verdicts.Latest?.Number ?? 0;
        bool isAnswered = readingNumber != _readingNumber;
        bool isNewReading = readingNumber > _readingNumber;
        if (isAnswered)
        {
            _readingNumber = readingNumber;
            _causes = Causes.None;
            _shown = Causes.None;
            _failure = null;
            _notNearAtS = timeS;
        }

        double estimateMmHg = verdicts.EstimateMmHg(timeS);
        if (!IsSlipping(estimateMmHg, timeS))
            _notNearAtS = timeS;

        // A low reading has already called the nurse, so doubts about it go only to a cuff that can measure by itself.
        Causes causes = CausesAt(timeS, estimateMmHg);
        Causes shown = safety.LowPressure.IsCuffLow ? causes & (Causes.Failed | Causes.Overdue) : causes;
        if (causes == _causes && shown == _shown && !isAnswered)
            return false;

        bool isNews = (causes & ~_causes) != 0;
        bool isNewToNurse = (shown & ~_shown) != 0;
        _causes = causes;
        _shown = shown;
        if (shown != Causes.None)
            safety.Board.Set(Alarm.CheckPressure, Reason(estimateMmHg, ageS: timeS - LatestS), isNewToNurse);
        else if (isNewReading)
            safety.Board.Release(Alarm.CheckPressure, "A cuff reading was taken.");
        else
            safety.Board.Release(Alarm.CheckPressure, "A cuff reading is not needed now.");
        return isNews;
    }

    /// <summary>A patient who sits just above the limit is asked again when they slip, not without end.</summary>
    private bool IsSlipping(double estimateMmHg, double timeS)
    {
        bool hasFallen = estimateMmHg <= safety.Readings.Latest?.SystolicMmHg - FallenMmHg;
        return estimateMmHg < LimitMmHg + NearMmHg && (hasFallen || timeS - LatestS >= NearAgainAfterS);
    }

    private Causes CausesAt(double timeS, double estimateMmHg)
    {
        bool wasNear = (_causes & Causes.NearLimit) != 0;
        bool isClear = estimateMmHg >= LimitMmHg + ClearOfMmHg;
        Causes causes = Causes.None;
        if (wasNear ? !isClear : timeS - _notNearAtS >= NearForS)
            causes |= Causes.NearLimit;
        if (_failure is not null)
            causes |= Causes.Failed;
        if (verdicts.Latest is { Verdict: Verdict.Rejected, Override: null })
            causes |= Causes.Rejected;
        if (verdicts.AwaitsReadingAtNewSpeed)
            causes |= Causes.NewPumpSpeed;
        if (timeS >= DueS)
            causes |= Causes.Overdue;
        return settings.CuffFixedS is null ? causes : causes & (Causes.Failed | Causes.Overdue);
    }

    private string Reason(double estimateMmHg, double ageS)
    {
        CuffVerdict? latest = verdicts.Latest;
        string estimate = double.IsNaN(estimateMmHg) ? "Estimated pressure" : $"Estimated pressure {estimateMmHg:0}";
        List<string> sentences = [];
        if (_shown.HasFlag(Causes.Failed))
            sentences.Add($"A measurement failed, which a very low pressure can cause: look at the patient. {_failure}");
        if (_shown.HasFlag(Causes.NearLimit))
            sentences.Add($"{estimate} is near or under the limit of {LimitMmHg:0} mmHg.");
        if (_shown.HasFlag(Causes.Rejected))
            sentences.Add($"The reading of {latest!.Reading} is in doubt. {latest.Reason}");
        if (_shown.HasFlag(Causes.NewPumpSpeed))
            sentences.Add("The pump's speed has changed, so there is no estimate.");
        if (_shown.HasFlag(Causes.Overdue))
            sentences.Add(OverdueReason(latest, ageS));
        return string.Join(' ', [.. sentences, "Take a cuff reading."]);
    }

    private string OverdueReason(CuffVerdict? latest, double ageS)
    {
        if (latest is null)
            return $"There has been no reading in {ageS / 60:0} min.";

        string age = $"The last reading, {latest.Reading}, is {ageS / 60:0} min old.";
        return IsBroughtForward
            ? $"{age} It put the chance of one under 90 at {100 * risk.Latest!.Risk:0}%: {risk.Facts.Reason(when: "then")}"
            : age;
    }
}
