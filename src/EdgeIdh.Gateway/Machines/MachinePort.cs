using System.Net;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Machines;
using EdgeIdh.Machines.Pcd01;

namespace EdgeIdh.Gateway.Machines;

/// <summary>Who may send PCD-01. A false reading could end a red alarm, so it is never just anyone.</summary>
internal static class MachinePort
{
    /// <exception cref="BadInputException">The settings would let anyone in, or contradict each other.</exception>
    public static Admission AdmissionTo(Uri url, GatewaySettings gateway)
    {
        MachineSettings settings = gateway.Machines;
        bool usesTls = url.Scheme == "mllps";
        bool isLoopback = IPAddress.IsLoopback(MachineAddress.OwnEndPoint(url).Address);
        if (!usesTls && settings.AuthorityPath is not null)
            throw Refusal(url, "machine_ca_file is for TLS. Give the address as mllps://, or leave that out.");
        if (!isLoopback && settings.Allowed.Count == 0 && settings.AuthorityPath is null)
        {
            throw Refusal(
                url,
                "off loopback, anyone could send a reading. Give --machine-allow the machines' addresses, "
                + "or use TLS (mllps://) with machine_ca_file for the authority of their certificates.");
        }

        return new Admission(settings.Allowed, usesTls ? Tls(url, gateway) : null);
    }

    private static BadInputException Refusal(Uri url, string why) => new($"{url.OriginalString}: {why}");

    private static Func<SslServerAuthenticationOptions> Tls(Uri url, GatewaySettings gateway)
    {
        if (gateway.Credentials is not { } credentials)
        {
            throw Refusal(
                url,
                "TLS needs a certificate. Give --identity the gateway's folder, which 'edgeidh provision site' makes.");
        }

        X509Certificate2Collection? authorities =
            gateway.Machines.AuthorityPath is { } path ? Authorities.Read(path, "machine_ca_file") : null;
        return () =>
        {
            SslServerAuthenticationOptions options = credentials.Handshakes.AsServer(admits: null);
            if (authorities is not null)
            {
                options.ClientCertificateRequired = true;
                options.CertificateChainPolicy = Authorities.Only(authorities);
            }

            return options;
        };
    }
}
