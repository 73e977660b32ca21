using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Live;

/// <summary>All that the gateway knows of a chair now.</summary>
internal sealed record ChairView
{
    public required string Unit { get; init; }

    public required string Chair { get; init; }

    /// <summary>The run of the chair's program that this is of.</summary>
    public required string? Instance { get; init; }

    public required bool Online { get; init; }

    /// <summary>It is online, and nothing here is left over from before it was last away.</summary>
    public required bool Current { get; init; }

    /// <summary>Null if it has not been heard since the gateway started.</summary>
    public required double? HeardSAgo { get; init; }

    public required string? Session { get; init; }

    /// <summary>The session's clock, carried forward from the chair's last word.</summary>
    public required double? TimeS { get; init; }

    /// <summary>Seconds of the wall clock since the chair made that row.</summary>
    public required double? FeaturesAgeS { get; init; }

    public required RawJson? Info { get; init; }

    public required RawJson? Health { get; init; }

    public required RawJson? Features { get; init; }

    /// <summary>Pairs of <c>time_s</c> and <c>cuff_risk</c>, a minute apart.</summary>
    public required IReadOnlyList<double?[]> RiskTrend { get; init; }

    /// <summary>The chair's and the gateway's, most urgent first.</summary>
    public required IReadOnlyList<PublishedAlarm> Alarms { get; init; }

    public required AlarmPriority? Sounding { get; init; }

    public required double? AudioPausedForS { get; init; }

    /// <summary>Any other device under the same id: a rival, or one that was replaced with its session open.</summary>
    public IReadOnlyList<ChairView> Others { get; init; } = [];

    public IEnumerable<ChairView> WithOthers() => Others.Prepend(this);
}
