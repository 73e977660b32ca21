using EdgeIdh.Chair.Machine;
using EdgeIdh.Contracts;
using EdgeIdh.Messaging;
using EdgeIdh.Monitoring;
using EdgeIdh.Site.Chairs;

namespace EdgeIdh.Chair;

/// <param name="Brokers">One broker, or the nodes of a cluster.</param>
public sealed record ChairSettings(ChairId Id, IReadOnlyList<BrokerAddress> Brokers, ChairSource Source)
{
    /// <summary>What people call the chair, if not by its id.</summary>
    public string? Name { get; init; }

    /// <summary>The folder for recordings; null to record nothing.</summary>
    public string? DataPath { get; init; }

    /// <summary>Session seconds for each second of the wall clock.</summary>
    public double Speed { get; init; } = 1;

    /// <summary>
    /// A played-back session runs at full speed up to this time, so a demonstration can begin midway.
    /// </summary>
    public double HeadStartS { get; init; }

    /// <summary>The most that sessions may take; null for 8,000 or half the disk, whichever is less.</summary>
    public double? DiskBudgetMb { get; init; }

    /// <summary>True starts one session at once, and exits after it. False waits for each <c>start</c>.</summary>
    public bool AutoStart { get; init; } = true;

    /// <summary>Null unless the chair polls its dialysis machine itself.</summary>
    public MachinePort? Machine { get; init; }

    public MonitorSettings Monitor { get; init; } = new();

    public UpkeepSettings Upkeep { get; init; } = new();

    /// <summary>Nothing else runs in this process, so it may pause between sessions to give memory back.</summary>
    public bool HasOwnProcess { get; init; }
}
