using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Machines;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Gateway.Fleet;

/// <summary>Sets what chairs and machines say beside what the site expects. None of it needs the store.</summary>
internal sealed class FleetReview(
    ChairRegistry chairs,
    MachineService machineService,
    IEnumerable<IGatewayFacts> parts,
    GatewaySettings settings,
    TimeProvider time)
{
    private const string NeverHeard =
        "It was provisioned, but is not connected. Switch it on; if it is gone for good, revoke it.";

    /// <param name="unit">Null for every unit.</param>
    public FleetView Of(string? unit)
    {
        MachineList machineList = machineService.List();
        List<GatewayFact> facts = [.. GatewayFacts()];
        if (MachineConcerns.OfPort(machineList, time.GetUtcNow()) is { } port)
            facts.Add(port);

        DeviceStanding[] devices = DevicesOf(unit, ReadRoster(facts));
        MachineStanding[] machines = MachinesOf(unit, machineList);
        int toSeeTo = facts.Count(fact => fact.NeedsAttention)
            + devices.Count(device => device.Concerns.Count > 0)
            + machines.Count(machine => machine.Concerns.Count > 0);
        return new FleetView(facts, devices, machines, toSeeTo);
    }

    /// <summary>What a technician is told on every page of the station.</summary>
    public string[] Warnings() =>
        [.. GatewayFacts().Where(fact => fact is { NeedsAttention: true, IsBanner: true }).Select(fact => fact.Text)];

    private IEnumerable<GatewayFact> GatewayFacts() => parts.SelectMany(part => part.Facts());

    /// <summary>A machine that has no chair is in no unit yet, so every unit is told of it.</summary>
    private MachineStanding[] MachinesOf(string? unit, MachineList machines) =>
    [
        .. from machine in machines.Items
           where unit is null || machine.Unit is null || machine.Unit == unit
           select new MachineStanding(machine.Source, [.. MachineConcerns.Of(machine, time.GetUtcNow())]),
    ];

    private DeviceStanding[] DevicesOf(string? unit, Dictionary<ChairId, RosterEntry> roster)
    {
        bool IsWanted(ChairId id) => settings.Serves(id.Unit) && (unit is null || id.Unit == unit);

        IEnumerable<DeviceStanding> known =
            from chair in chairs.All
            where IsWanted(chair.Id)
            from device in chair.Conditions()
            select StandingOf(device, roster.GetValueOrDefault(chair.Id)?.Revoked);
        IEnumerable<DeviceStanding> missing =
            from entry in roster
            where IsWanted(entry.Key) && entry.Value.Revoked is null && chairs.Find(entry.Key) is null
            select new DeviceStanding(entry.Key.Unit, entry.Key.Chair, null, Known: false, null, [NeverHeard]);

        return [.. known.Concat(missing).OrderBy(device => $"{device.Unit}/{device.Chair}", StringComparer.Ordinal)];
    }

    private DeviceStanding StandingOf(DeviceCondition device, DateTimeOffset? revoked)
    {
        // A hosted chair may have taken over the name of a board, and needs no certificate.
        if (device.IsHosted)
            revoked = null;

        string[] concerns = [.. DeviceConcerns.Of(device, revoked, time.GetUtcNow())];
        ChairView view = device.View;
        return new DeviceStanding(view.Unit, view.Chair, view.Instance, Known: true, revoked, concerns);
    }

    private Dictionary<ChairId, RosterEntry> ReadRoster(List<GatewayFact> facts)
    {
        try
        {
            IEnumerable<RosterEntry> entries = settings.Credentials is { } own ? Roster.Read(own.Folder).Chairs : [];
            return entries.ToDictionary(entry => new ChairId(entry.Unit, entry.Chair));
        }
        catch (Exception error) when (error is BadInputException or IOException or UnauthorizedAccessException)
        {
            facts.Add(new GatewayFact("List of chairs", error.Message, NeedsAttention: true));
            return [];
        }
    }
}
