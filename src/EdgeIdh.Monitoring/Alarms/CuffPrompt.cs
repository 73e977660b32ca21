using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Monitoring.Forecasting;
using EdgeIdh.Monitoring.Safety;

namespace EdgeIdh.Monitoring.Alarms;

/// <summary>Raises <c>check_pressure</c> whenever a fresh cuff reading is the thing to do.</summary>
internal sealed class CuffPrompt(AlarmBoard board, AlarmSettings settings, CuffMethod cuff, SafetyCore safety, CuffRiskWatch risk)
{
    private const double NearMmHg = 10, ClearOfMmHg = 15, FallenMmHg = 5, NearForS = 15, NearAgainAfterS = 900, RecheckLowAfterS = 300;

    private Causes _causes;
    private int _reading;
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

    /// <summary>Counts the times that a reading has been asked for.</summary>
    public int Requests { get; private set; }

    /// <summary>When the next reading is due by the clock. Another cause may ask for it sooner.</summary>
    public double DueS => LatestS + (IsLow ? RecheckLowAfterS : IsEarly ? settings.CuffAtRiskS : settings.CuffOverdueS);

    private double LatestS => Math.Max(0, safety.Readings.Latest?.Reading.TimeS ?? 0);

    private bool IsLow => safety.Readings.Latest?.Reading.SystolicMmHg < safety.Limit.MmHg;

    private bool IsEarly => !IsLow && risk.Latest is { IsHigh: true } && settings.CuffAtRiskS < settings.CuffOverdueS;

    /// <summary>Each failure is news, and stands until there is a reading.</summary>
    public void MeasurementFailed(string reason, double timeS)
    {
        (_failure, _causes) = (reason, _causes & ~Causes.Failed);
        Review(timeS);
    }

    public void Review(double timeS)
    {
        // A reading answers every earlier cause, so whatever holds after it is news.
        CuffVerdict? latest = safety.Readings.Latest is { } logged ? cuff.Verdicts[logged.Number - 1] : null;
        bool answered = (latest?.Number ?? 0) != _reading;
        Causes before = answered ? Causes.None : _causes;
        (_reading, _failure) = (latest?.Number ?? 0, answered ? null : _failure);

        double ageS = timeS - LatestS, lastMmHg = latest?.Reading.SystolicMmHg ?? double.NaN;
        double estimateMmHg = cuff.EstimateAt(timeS)?.SystolicMmHg ?? double.NaN;

        // A patient who sits just above the limit is asked again when they slip, not without end.
        if (answered || !(estimateMmHg < safety.Limit.MmHg + NearMmHg && (estimateMmHg <= lastMmHg - FallenMmHg || ageS >= NearAgainAfterS)))
            _notNearAtS = timeS;
        bool near = (before & Causes.NearLimit) != 0 ? !(estimateMmHg >= safety.Limit.MmHg + ClearOfMmHg) : timeS - _notNearAtS >= NearForS;

        Causes causes = (near ? Causes.NearLimit : 0)
            | (_failure is null ? 0 : Causes.Failed)
            | (latest is { Verdict: Verdict.Rejected, Override: null } ? Causes.Rejected : 0)
            | (cuff.AwaitsReadingAtNewSpeed && cuff.Blind is null ? Causes.NewPumpSpeed : 0)
            | (timeS >= DueS ? Causes.Overdue : 0);
        if (causes == _causes && !answered)
            return;

        _causes = causes;
        bool news = (causes & ~before) != 0;
        Requests += news ? 1 : 0;
        if (causes == Causes.None)
            board.Release(Alarm.CheckPressure, answered ? "A cuff reading was taken." : "A cuff reading is not needed now.");
        else
            board.Set(Alarm.CheckPressure, AlarmPriority.Low, Reason(latest, estimateMmHg, ageS), news);
    }

    private string Reason(CuffVerdict? latest, double estimateMmHg, double ageS)
    {
        List<string> sentences = [];
        if (_causes.HasFlag(Causes.Failed))
            sentences.Add($"A measurement failed, which a very low pressure can cause: look at the patient. {_failure}");
        if (_causes.HasFlag(Causes.NearLimit))
            sentences.Add($"Estimated pressure{(double.IsNaN(estimateMmHg) ? "" : $" {estimateMmHg:0}")} is near or under the limit of {safety.Limit.MmHg:0} mmHg.");
        if (_causes.HasFlag(Causes.Rejected))
            sentences.Add($"The reading of {latest!.Reading} is in doubt. {latest.Reason}");
        if (_causes.HasFlag(Causes.NewPumpSpeed))
            sentences.Add("The pump's speed has changed, so there is no estimate.");
        if (_causes.HasFlag(Causes.Overdue))
            sentences.Add(latest is null ? $"There has been no reading in {ageS / 60:0} min." : $"The last reading, {latest.Reading}, is {ageS / 60:0} min old.");
        if (_causes.HasFlag(Causes.Overdue) && IsEarly)
            sentences.Add($"It put the chance of one under 90 at {100 * risk.Latest!.Risk:0}%: {risk.Facts.Reason(when: "then")}");
        return string.Join(' ', [.. sentences, "Take a cuff reading."]);
    }
}
