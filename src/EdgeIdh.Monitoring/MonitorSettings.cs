using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Methods.Feedback;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Forecasting;
using EdgeIdh.Monitoring.Safety;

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
