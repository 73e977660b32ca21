using System.Net;
using EdgeIdh.Contracts;

namespace EdgeIdh.Machines;

/// <summary>Addresses as settings and flags give them. Each method throws <see cref="BadInputException"/>.</summary>
public static class MachineAddress
{
    public static Uri Parse(string text, params string[] schemes)
    {
        bool isUrl = Uri.TryCreate(text, UriKind.Absolute, out Uri? url);
        if (isUrl && url is { Port: >= 0, PathAndQuery: "" or "/", UserInfo: "" } && schemes.Contains(url.Scheme))
            return url;

        string forms = string.Join(" or ", schemes.Select(scheme => $"{scheme}://HOST:PORT"));
        throw new BadInputException($"\"{text}\" will not do. Give {forms}.");
    }

    /// <summary>An address of this computer's, to listen on.</summary>
    public static IPEndPoint OwnEndPoint(Uri url)
    {
        if (url.Host == "localhost")
            return new IPEndPoint(IPAddress.Loopback, url.Port);
        if (IPAddress.TryParse(url.DnsSafeHost, out IPAddress? address))
            return new IPEndPoint(address, url.Port);
        throw new BadInputException(
            $"{url.OriginalString}: give a numeric address of this computer's, or 0.0.0.0 for all of them.");
    }

    /// <param name="text">Addresses and ranges such as 10.1.2.0/24, with commas between them.</param>
    public static IPNetwork[] ParseNetworks(string text) =>
        [.. text.Split(',', StringSplitOptions.TrimEntries).Select(ParseNetwork)];

    private static IPNetwork ParseNetwork(string text)
    {
        if (IPNetwork.TryParse(text, out IPNetwork network))
            return network;

        // The parser would take 10.1 for 10.0.0.1.
        if (IPAddress.TryParse(text, out IPAddress? address) && (text.Contains(':') || text.Count(c => c == '.') == 3))
            return new IPNetwork(address, 8 * address.GetAddressBytes().Length);
        throw new BadInputException(
            $"\"{text}\" is not an address or a range. Give one such as 10.1.2.7 or 10.1.2.0/24.");
    }
}
