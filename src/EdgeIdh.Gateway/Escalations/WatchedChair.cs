using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Live;

namespace EdgeIdh.Gateway.Escalations;

/// <summary>What escalation needs to know of one device, as the station shows it now.</summary>
/// <param name="Alarms">The device's own and the gateway's.</param>
/// <param name="TimeS">The session's clock.</param>
/// <param name="IsCurrent">Nothing here is left over from before it was last away.</param>
/// <param name="HasBeenHeard">Since the gateway started.</param>
internal sealed record WatchedChair(
    ChairId Id,
    string? Session,
    IReadOnlyList<PublishedAlarm> Alarms,
    InfoMessage? Info = null,
    double? TimeS = null,
    bool IsCurrent = true,
    bool HasBeenHeard = true)
{
    /// <summary>An alarm that it does not list is over. That is unsure while it is away, or restarting.</summary>
    public bool KnowsItsAlarms => IsCurrent && Info?.Recovering != true;

    public static WatchedChair Of(ChairView view) => new(
        new ChairId(view.Unit, view.Chair),
        view.Session,
        view.Alarms,
        view.Info is { } info ? ChairMessage.Read(Topic.Info, info.Parse()) as InfoMessage : null,
        view.TimeS,
        view.Current,
        HasBeenHeard: view.HeardSAgo is not null);

    /// <summary>How long an alarm has sounded by the chair's own account, which counts any time out of reach.</summary>
    public TimeSpan AgeOf(PublishedAlarm alarm)
    {
        double? ageS = (TimeS - alarm.SinceS) / (Info?.Speed ?? 1);
        return ageS > 0 ? TimeSpan.FromSeconds(Math.Min(ageS.Value, TimeSpan.SecondsPerDay)) : TimeSpan.Zero;
    }
}
