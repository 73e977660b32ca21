using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Methods.Feedback;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Forecasting;

namespace EdgeIdh.Monitoring;

/// <summary>Every setting that changes the monitor's output. A recording holds them, so that it replays exactly.</summary>
public sealed record MonitorSettings
{
    /// <summary>The access to assume when a session's start does not name one.</summary>
    public AccessType Access { get; set; }

    public RingSettings Ring { get; set; } = new();

    public CuffSettings Cuff { get; set; } = new();

    /// <summary>True for a monitor's PPG, whose automatic gain makes the methods that read its size unavailable.</summary>
    public bool PpgAutoScaled { get; set; }

    public FeedbackSettings Feedback { get; set; } = new();

    public ForecastSettings Forecast { get; set; } = new();

    public AlarmSettings Alarms { get; set; } = new();
}

public sealed record AlarmSettings
{
    /// <summary>With the next, the Nadir90/100 definition (Flythe 2015), which tracks mortality best.</summary>
    public double LowSystolicMmHg { get; set; } = 90;

    /// <summary>The limit for a patient whose pre-dialysis systolic pressure was 160 or more.</summary>
    public double LowSystolicIfHypertensiveMmHg { get; set; } = 100;

    /// <summary>The usual half hour between readings, with five minutes' grace.</summary>
    public double CuffOverdueS { get; set; } = 2100;

    /// <summary>The wait for the next reading after one whose <c>cuff_risk</c> is high.</summary>
    public double CuffAtRiskS { get; set; } = 900;
}
