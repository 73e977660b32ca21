using EdgeIdh.Site.Authority;

namespace EdgeIdh.Site;

/// <summary>Where the Debian package keeps things. Its units and the card's installer name the same places.</summary>
public static class Installed
{
    public const string Site = "/etc/edgeidh/site";
    public const string GatewaySettings = $"{Site}/{SiteFolder.GatewayName}/{SiteFolder.GatewaySettingsName}";
    public const string GatewayData = "/var/lib/edgeidh/gateway";
    public const string MosquittoData = "/var/lib/edgeidh-mosquitto";
    public const string ChairSettings = "/etc/edgeidh/chair.json";
    public const string ChairIdentity = "/var/lib/edgeidh/identity";
    public const string ChairData = "/var/lib/edgeidh/chair";

    /// <summary>Where a site is, or goes, if nobody says.</summary>
    public static string UsualSite() => IfPresent(Site) ?? "edgeidh-site";

    /// <summary>The path, if this machine has it.</summary>
    public static string? IfPresent(string path) => Path.Exists(path) ? path : null;
}
