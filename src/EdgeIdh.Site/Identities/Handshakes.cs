using System.Net.Security;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace EdgeIdh.Site.Identities;

/// <summary>
/// How an identity begins TLS. Nothing that a peer shows can make it fetch anything, and no session is resumed, so each
/// peer is judged afresh.
/// </summary>
public sealed class Handshakes(Credentials credentials)
{
    /// <summary>
    /// The name that chairs ask for. Only they are asked for a certificate, so no browser shows a nurse a list of them.
    /// </summary>
    public const string ChairsHost = "chairs.edgeidh.invalid";

    private const SslProtocols Protocols = SslProtocols.Tls12 | SslProtocols.Tls13;

    private SslStreamCertificateContext? _context;

    /// <summary>Made again after a renewal.</summary>
    private SslStreamCertificateContext Context
    {
        get
        {
            X509Certificate2 certificate = credentials.Certificate;
            if (_context is null || !ReferenceEquals(_context.TargetCertificate, certificate))
                _context = SslStreamCertificateContext.Create(certificate, [credentials.Authority], offline: true);
            return _context;
        }
    }

    /// <param name="admits">Judges the client's certificate; null to ask for none.</param>
    public SslServerAuthenticationOptions AsServer(Func<X509Certificate2?, bool>? admits) => new()
    {
        ServerCertificateContext = Context,
        EnabledSslProtocols = Protocols,
        AllowTlsResume = false,
        CertificateChainPolicy = credentials.ChainPolicy(),
        ClientCertificateRequired = admits is not null,
        RemoteCertificateValidationCallback =
            admits is null ? null : (_, certificate, _, _) => admits(certificate as X509Certificate2),
    };

    internal SslClientAuthenticationOptions AsClient(Func<X509Certificate2?, bool> trusts) => new()
    {
        ClientCertificateContext = Context,
        EnabledSslProtocols = Protocols,
        AllowTlsResume = false,
        CertificateChainPolicy = credentials.ChainPolicy(),
        RemoteCertificateValidationCallback = (_, certificate, _, _) => trusts(certificate as X509Certificate2),
    };
}
