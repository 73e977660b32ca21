using EdgeIdh.Contracts;
using EdgeIdh.Messaging;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Site.Authority;

/// <summary>Where a site's gateway is.</summary>
/// <param name="Hosts">Its names and addresses. Chairs use the first.</param>
public sealed record SiteAddress(IReadOnlyList<string> Hosts, int HttpsPort, int MqttPort)
{
    public string HttpsUrl() => Url("https", Hosts[0], HttpsPort);

    public string BrokerUrl() => Url("mqtts", Hosts[0], MqttPort);

    internal string ListenUrl() => Url("https", Bind(), HttpsPort);

    internal string MqttListenUrl() => Url("mqtts", Bind(), MqttPort);

    /// <summary>A site whose only names are loopback's is a trial, and stays off the network.</summary>
    internal string Bind()
    {
        bool isIPv6 = Hosts[0].Contains(':', StringComparison.Ordinal);
        if (Hosts.All(host => new BrokerAddress(host, MqttPort).IsLoopback))
            return isIPv6 ? "::1" : "127.0.0.1";
        return isIPv6 ? "::" : "0.0.0.0";
    }

    /// <exception cref="BadInputException">A host or a port cannot be one.</exception>
    internal SiteAddress Checked()
    {
        if (Hosts.FirstOrDefault(host => !IsHost(host)) is { } bad)
        {
            throw new BadInputException(
                $"--host {bad}: this is not a host's name or address. " +
                "Give one such as gateway.example.org or 10.1.2.3, with no https:// and no port.");
        }

        if (!IsPort(HttpsPort) || !IsPort(MqttPort) || HttpsPort == MqttPort)
        {
            throw new BadInputException(
                $"--https-port {HttpsPort}, --mqtt-port {MqttPort}: give two different ports from 1 to 65535.");
        }

        return this;
    }

    internal static string Url(string scheme, string host, int port) =>
        host.Contains(':', StringComparison.Ordinal) ? $"{scheme}://[{host}]:{port}" : $"{scheme}://{host}:{port}";

    private static bool IsPort(int port) => port is >= 1 and <= ushort.MaxValue;

    private static bool IsHost(string host) =>
        Uri.CheckHostName(host) != UriHostNameType.Unknown
        && host.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' or ':');
}

/// <summary>One certificate that the site has issued.</summary>
/// <param name="Name">As <see cref="Identity.Parse"/> reads it.</param>
/// <param name="PublicKey">Kept so that a renewal needs nothing from the holder.</param>
public sealed record Issued(
    string Name, string Serial, DateTimeOffset Expires, byte[] PublicKey, DateTimeOffset? Revoked = null);

/// <summary>The file <c>site.json</c>. Everything else in a site's folder but the keys is written from it.</summary>
/// <param name="Revision">Counts its changes, and numbers the revocation list.</param>
internal sealed record SiteRegister(
    int Version, string Name, SiteAddress Address, long Revision, IReadOnlyList<Issued> Certificates)
{
    public IEnumerable<Issued> LatestOfEach() => Certificates
        .GroupBy(issued => issued.Name)
        .Select(all => all.LastOrDefault(issued => issued.Revoked is null) ?? all.Last());

    public Roster ToRoster()
    {
        List<RosterEntry> chairs = [];
        foreach (Issued issued in LatestOfEach())
        {
            if (Identity.Parse(issued.Name).Chair is { } id)
                chairs.Add(new RosterEntry(id.Unit, id.Chair, issued.Revoked));
        }

        return new Roster(chairs);
    }
}
