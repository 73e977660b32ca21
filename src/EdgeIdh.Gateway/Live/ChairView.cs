using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Live;

/// <summary>All that the gateway knows of a chair now.</summary>
internal sealed record ChairView
{
    public required string Unit { get; init; }

    public required string Chair { get; init; }

    public required bool Online { get; init; }

    /// <summary>Null if it has not been heard since the gateway started: all else is then remembered, not live.</summary>
    public required double? HeardSAgo { get; init; }

    public required string? Session { get; init; }

    /// <summary>The session's clock, carried forward from the chair's last word.</summary>
    public required double? TimeS { get; init; }

    /// <summary>Seconds of the wall clock since the chair made that row.</summary>
    public required double? FeaturesAgeS { get; init; }

    public required RawJson? Info { get; init; }

    public required RawJson? Health { get; init; }

    public required RawJson? Features { get; init; }

    /// <summary>Pairs of <c>time_s</c> and <c>risk</c>, a minute apart.</summary>
    public required IReadOnlyList<double?[]> RiskTrend { get; init; }

    /// <summary>The chair's and the gateway's, most urgent first.</summary>
    public required IReadOnlyList<PublishedAlarm> Alarms { get; init; }

    public required AlarmPriority? Sounding { get; init; }

    public required double? AudioPausedForS { get; init; }
}
