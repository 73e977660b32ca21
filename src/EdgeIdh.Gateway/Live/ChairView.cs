using EdgeIdh.Contracts.Alarms;

namespace EdgeIdh.Gateway.Live;

/// <param name="SinceS">The session time at which it took this state.</param>
internal sealed record AlarmView(string Alarm, AlarmPriority Priority, AlarmState State, string Reason, double? SinceS, bool Latched);

/// <summary>All that the gateway knows of a chair now.</summary>
/// <param name="HeardSAgo">Null if it has not been heard since the gateway started: all else is then from the broker's memory or the store.</param>
/// <param name="TimeS">The session's clock, carried forward from the chair's last word.</param>
/// <param name="FeaturesAgeS">Seconds of the wall clock since the chair made that row.</param>
/// <param name="RiskTrend">Pairs of <c>time_s</c> and <c>risk</c>, a minute apart.</param>
/// <param name="Alarms">The chair's and the gateway's, most urgent first.</param>
internal sealed record ChairView(
    string Unit, string Chair, bool Online, double? HeardSAgo, string? Session, double? TimeS, double? FeaturesAgeS,
    RawJson? Info, RawJson? Health, RawJson? Features, IReadOnlyList<double?[]> RiskTrend,
    IReadOnlyList<AlarmView> Alarms, AlarmPriority? Sounding, double? AudioPausedForS);
