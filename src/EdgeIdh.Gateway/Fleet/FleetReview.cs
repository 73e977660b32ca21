using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Live;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Gateway.Fleet;

/// <summary>Sets what the chairs say beside what the site expects of them. None of it needs the store.</summary>
internal sealed class FleetReview(
    ChairRegistry chairs, IEnumerable<IGatewayFacts> parts, GatewaySettings settings, TimeProvider time)
{
    private const string NeverHeard =
        "It was provisioned, but is not connected. Switch it on; if it is gone for good, revoke it.";

    /// <param name="unit">Null for every unit.</param>
    public FleetView Of(string? unit)
    {
        List<GatewayFact> facts = [.. parts.SelectMany(part => part.Facts())];
        Dictionary<ChairId, RosterEntry> roster = ReadRoster(facts);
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

        DeviceStanding[] devices =
            [.. known.Concat(missing).OrderBy(device => $"{device.Unit}/{device.Chair}", StringComparer.Ordinal)];
        int toSeeTo = facts.Count(fact => fact.NeedsAttention) + devices.Count(device => device.Concerns.Count > 0);
        return new FleetView(facts, devices, toSeeTo);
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
