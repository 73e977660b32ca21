using System.Net;
using EdgeIdh.Contracts;

namespace EdgeIdh.Gateway.Settings;

/// <summary>The rule for every listener: loopback, or else TLS.</summary>
internal static class Listening
{
    /// <exception cref="BadInputException">The gateway may not listen there.</exception>
    public static IPEndPoint At(Uri url, GatewaySettings settings)
    {
        string given = url.GetLeftPart(UriPartial.Authority);
        bool usesTls = url.Scheme is "https" or "mqtts";
        IPAddress? address = AddressOf(url.DnsSafeHost);
        if (!usesTls && (address is null || !IPAddress.IsLoopback(address)))
        {
            throw new BadInputException(
                $"{given}: without TLS and sign-in the gateway listens only on loopback. "
                + $"Use {url.Scheme}://127.0.0.1:{url.Port}, or the settings that 'edgeidh provision site' makes.");
        }

        if (usesTls && settings.Credentials is null)
        {
            throw new BadInputException(
                $"{given}: TLS needs a certificate. "
                + "Give --identity the gateway's folder of a site, which 'edgeidh provision site' makes.");
        }

        if (address is null)
        {
            throw new BadInputException(
                $"{given}: give an address to listen on, not a name. 0.0.0.0 stands for all of this machine's.");
        }

        return new IPEndPoint(address, url.Port);
    }

    private static IPAddress? AddressOf(string host)
    {
        if (host == "localhost")
            return IPAddress.Loopback;
        return IPAddress.TryParse(host, out IPAddress? address) ? address : null;
    }
}
