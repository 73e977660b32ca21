using EdgeIdh.Contracts;
using EdgeIdh.Site.Disk;

namespace EdgeIdh.Site.Identities;

/// <param name="Revoked">When its last certificate was revoked; null while it has one that stands.</param>
public sealed record RosterEntry(string Unit, string Chair, DateTimeOffset? Revoked);

/// <summary>
/// Every chair that a site has provisioned. It is kept in the gateway's folder, because a chair that is shut out, or
/// that never came, cannot say so itself.
/// </summary>
public sealed record Roster(IReadOnlyList<RosterEntry> Chairs, int Version = VersionedJson.PresentVersion)
{
    private const string FileName = "roster.json";

    /// <exception cref="BadInputException">The file is damaged.</exception>
    public static Roster Read(string gatewayFolder)
    {
        string path = Path.Combine(gatewayFolder, FileName);
        const string Remedy = "Run 'edgeidh provision renew gateway', which writes it again.";
        return File.Exists(path) ? VersionedJson.Load(path, SiteJson.Default.Roster, Remedy) : new Roster([]);
    }

    internal void Write(string gatewayFolder) =>
        VersionedJson.Save(Path.Combine(gatewayFolder, FileName), this, SiteJson.Default.Roster);
}
