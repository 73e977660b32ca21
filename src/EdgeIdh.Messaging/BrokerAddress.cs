using System.Net;
using EdgeIdh.Contracts;

namespace EdgeIdh.Messaging;

public sealed record BrokerAddress(string Host, int Port, bool UsesTls = false)
{
    private const int PlainPort = 1883;
    private const int TlsPort = 8883;

    /// <summary>Who connects to it. TLS needs one.</summary>
    public ITlsClient? Client { get; private init; }

    public bool IsLoopback =>
        Host == "localhost" || (IPAddress.TryParse(Host, out IPAddress? address) && IPAddress.IsLoopback(address));

    /// <summary>What is unsafe about using it, or null.</summary>
    public string? Caution => UsesTls || IsLoopback
        ? null
        : $"{this} has no TLS, so anyone on the network can read and command its chairs. "
            + "Use mqtts://, with an identity from 'edgeidh provision'.";

    /// <exception cref="BadInputException">It is not an <c>mqtt://</c> or <c>mqtts://</c> address.</exception>
    public static BrokerAddress Parse(string url)
    {
        // Checked first, so that no message repeats a password.
        if (url.Contains('@', StringComparison.Ordinal))
        {
            throw new BadInputException(
                "A broker's address cannot hold a user or a password. Give it as mqtt://HOST:PORT.");
        }

        if (!Uri.TryCreate(url, UriKind.Absolute, out Uri? uri) || !NamesBroker(uri))
        {
            throw new BadInputException(
                $"\"{url}\" is not a broker's address. "
                + $"Give it as mqtt://HOST:PORT or mqtts://HOST:PORT, such as mqtt://127.0.0.1:{PlainPort}.");
        }

        bool usesTls = uri.Scheme == "mqtts";
        int usualPort = usesTls ? TlsPort : PlainPort;
        return new BrokerAddress(uri.DnsSafeHost, uri.Port >= 0 ? uri.Port : usualPort, usesTls);
    }

    /// <summary>The nodes of a cluster, with commas between them.</summary>
    public static IReadOnlyList<BrokerAddress> ParseList(string urls) =>
        [.. urls.Split(',', StringSplitOptions.TrimEntries).Select(Parse)];

    /// <summary>The same address, for this client to connect to.</summary>
    /// <exception cref="BadInputException">It uses TLS, and there is no client.</exception>
    public BrokerAddress For(ITlsClient? client)
    {
        if (!UsesTls)
            return this;
        if (client is null)
        {
            throw new BadInputException(
                $"{this}: TLS needs a certificate. Give --identity a folder that 'edgeidh provision' made.");
        }

        return this with { Client = client };
    }

    public override string ToString()
    {
        string scheme = UsesTls ? "mqtts" : "mqtt";
        bool isIPv6 = Host.Contains(':', StringComparison.Ordinal);
        return isIPv6 ? $"{scheme}://[{Host}]:{Port}" : $"{scheme}://{Host}:{Port}";
    }

    private static bool NamesBroker(Uri uri) =>
        uri.Scheme is "mqtt" or "mqtts" && uri.DnsSafeHost.Length > 0 && uri.PathAndQuery is "" or "/";
}
