using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;

namespace EdgeIdh.Reports.Summaries;

/// <summary>One alarm from when it was raised until it cleared, however often it sounded again in between.</summary>
internal sealed class AlarmEpisode(Logged<AlarmChanged> first)
{
    public Logged<AlarmChanged> First { get; } = first;

    /// <summary>Null while it is active.</summary>
    public AlarmChanged? Cleared { get; set; }

    public double FromS => First.TimeS;

    public double ToS => Cleared?.TimeS ?? double.PositiveInfinity;

    public bool Is(Alarm alarm) => First.Event.Alarm == alarm && First.Event.State == AlarmState.Raised;
}
