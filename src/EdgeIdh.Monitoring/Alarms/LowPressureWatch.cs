using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Monitoring.Alarms;

/// <summary>
/// Raises <c>low_pressure</c> on a measured pressure under the patient's limit, from the cuff or from beats. The cuff
/// rules have no say: a true collapse looks exactly like an outlier.
/// </summary>
internal sealed class LowPressureWatch(AlarmBoard board, AlarmSettings settings)
{
    private const double HypertensiveMmHg = 160, RecoveredByMmHg = 3;

    private double? _nurseLimitMmHg;
    private string? _lowBeats;
    private double _beatMmHg = double.NaN;

    public double LimitMmHg => _nurseLimitMmHg ?? (PreDialysisMmHg >= HypertensiveMmHg ? settings.LowSystolicIfHypertensiveMmHg : settings.LowSystolicMmHg);

    /// <summary>The newest reading that has not been withdrawn.</summary>
    public CuffVerdict? Latest { get; private set; }

    /// <summary>The reading before it; its own if it is the only one.</summary>
    public double PreviousMmHg { get; private set; } = double.NaN;

    public double PreDialysisMmHg { get; private set; } = double.NaN;

    public bool IsLow => _lowBeats is not null || Latest?.Reading.SystolicMmHg < LimitMmHg;

    public void SetLimit(double limitMmHg)
    {
        _nurseLimitMmHg = limitMmHg;
        Judge(news: false);
    }

    public void Review(IReadOnlyList<CuffVerdict> verdicts)
    {
        List<CuffVerdict> measured = [.. verdicts.Where(verdict => verdict.Override != CuffOverride.Withdraw)];
        bool isNew = measured.LastOrDefault()?.Number > (Latest?.Number ?? 0);
        PreDialysisMmHg = (measured.LastOrDefault(verdict => verdict.Reading.TimeS <= 0) ?? measured.FirstOrDefault())?.Reading.SystolicMmHg ?? double.NaN;
        PreviousMmHg = measured.TakeLast(2).FirstOrDefault()?.Reading.SystolicMmHg ?? double.NaN;
        Latest = measured.LastOrDefault();
        Judge(news: isNew && board.IsAcknowledged(Alarm.LowPressure) && Latest!.Reading.SystolicMmHg < LimitMmHg);
    }

    /// <summary>Takes the continuous measurements, each NaN if there is none. Losing the signal ends no alarm.</summary>
    public void Review(double beatMmHg, double collapsedMmHg)
    {
        if (_lowBeats is null && (beatMmHg < LimitMmHg || !double.IsNaN(collapsedMmHg)))
        {
            _lowBeats = beatMmHg < LimitMmHg
                ? $"Beat pressure {Math.Floor(beatMmHg)} is under the limit of {LimitMmHg:0} mmHg."
                : $"The arterial wave has lost its pulse and sunk to {collapsedMmHg:0} mmHg.";
            Judge(news: board.IsAcknowledged(Alarm.LowPressure));
        }
        else if (_lowBeats is not null && beatMmHg >= LimitMmHg + RecoveredByMmHg && double.IsNaN(collapsedMmHg))
        {
            (_lowBeats, _beatMmHg) = (null, beatMmHg);
            Judge(news: false);
        }
    }

    private void Judge(bool news)
    {
        if (Latest?.Reading is { } low && low.SystolicMmHg < LimitMmHg)
            board.Set(Alarm.LowPressure, AlarmPriority.High, $"Cuff reading {low} is under the limit of {LimitMmHg:0} mmHg. Go to the patient.", news);
        else if (_lowBeats is not null)
            board.Set(Alarm.LowPressure, AlarmPriority.High, $"{_lowBeats} Go to the patient.", news);
        else if (!double.IsNaN(_beatMmHg))
            board.Release(Alarm.LowPressure, $"Beat pressure is back to {_beatMmHg:0} mmHg.");
        else
            board.Release(Alarm.LowPressure, Latest is null ? "The reading was withdrawn." : $"Cuff reading {Latest.Reading} is not under the limit of {LimitMmHg:0} mmHg.");
        _beatMmHg = double.NaN;
    }
}
