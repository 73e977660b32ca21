using EdgeIdh.Contracts;
using EdgeIdh.Hardware;
using EdgeIdh.Messaging;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Site.Chairs;

namespace EdgeIdh.Chair;

/// <summary>Where a chair's samples come from.</summary>
/// <param name="Description">The converter, the scenario and seed, or the file's name.</param>
/// <param name="Open">Opens the feed for one session.</param>
public sealed record ChairSource(SourceKind Kind, string Description, Func<ISessionFeed> Open)
{
    /// <summary>The chair's own hardware, if that is the source. It keeps its own time, and its opener disposes of it.</summary>
    public Instruments? Instruments { get; private init; }

    public static ChairSource Of(Instruments instruments) =>
        new(SourceKind.Hardware, instruments.Sensors.Identity, () => new HardwareFeed(instruments)) { Instruments = instruments };
}

/// <param name="Brokers">One broker, or the nodes of a cluster.</param>
public sealed record ChairSettings(ChairId Id, IReadOnlyList<BrokerAddress> Brokers, ChairSource Source)
{
    /// <summary>What people call the chair, if not by its id.</summary>
    public string? Name { get; init; }

    /// <summary>The folder for recordings; null to record nothing.</summary>
    public string? DataPath { get; init; }

    /// <summary>Session seconds for each second of the wall clock.</summary>
    public double Speed { get; init; } = 1;

    /// <summary>A played-back session runs at full speed up to this time, so that a demonstration can begin midway.</summary>
    public double HeadStartS { get; init; }

    /// <summary>The most that recordings and the outbox may take; null for 8,000 or half the disk, whichever is less.</summary>
    public double? DiskBudgetMb { get; init; }

    /// <summary>True: start one session at once, and exit after it. False: wait for <c>start</c>, session after session.</summary>
    public bool AutoStart { get; init; } = true;

    public MonitorSettings Monitor { get; init; } = new();

    public UpkeepSettings Upkeep { get; init; } = new();
}
