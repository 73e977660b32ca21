using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Site.Authority;

/// <summary>Makes a site's certificates and revocation list: ECDSA on P-256, with SHA-256.</summary>
internal sealed class Issuer(X509Certificate2 authority) : IDisposable
{
    private const string ServerUse = "1.3.6.1.5.5.7.3.1", ClientUse = "1.3.6.1.5.5.7.3.2";

    // Apple's systems refuse a server's certificate that lasts over 825 days.
    private static readonly TimeSpan Life = TimeSpan.FromDays(730), AuthorityLife = TimeSpan.FromDays(30 * 365);

    // For peers such as Mosquitto, which refuse a certificate from their future.
    private static readonly TimeSpan Backdated = TimeSpan.FromDays(2);

    /// <summary>With its private key.</summary>
    public X509Certificate2 Authority => authority;

    public static ECDsa NewKey() => ECDsa.Create(ECCurve.NamedCurves.nistP256);

    public static X509Certificate2 NewAuthority(string site, ECDsa key, DateTimeOffset now)
    {
        // The random part keeps two sites of one name apart in a browser's store.
        X500DistinguishedName subject = Subject(site, $"EdgeIdh authority {RandomNumberGenerator.GetHexString(8)}");
        var request = new CertificateRequest(subject, key, HashAlgorithmName.SHA256);
        var uses = X509KeyUsageFlags.KeyCertSign | X509KeyUsageFlags.CrlSign | X509KeyUsageFlags.DigitalSignature;
        var extensions = request.CertificateExtensions;
        extensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0));
        extensions.Add(new X509KeyUsageExtension(uses, critical: true));
        extensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        return request.CreateSelfSigned(now - Backdated, now + AuthorityLife);
    }

    public X509Certificate2 Issue(SiteRegister site, Identity identity, byte[] publicKey, DateTimeOffset now)
    {
        var key = PublicKey.CreateFromSubjectPublicKeyInfo(publicKey, out _);
        var request = new CertificateRequest(Subject(site.Name, identity.CommonName), key, HashAlgorithmName.SHA256);
        bool serves = identity == Identity.Gateway;
        OidCollection uses = serves ? [new Oid(ServerUse), new Oid(ClientUse)] : [new Oid(ClientUse)];
        var extensions = request.CertificateExtensions;
        extensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        extensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true));
        extensions.Add(new X509EnhancedKeyUsageExtension(uses, critical: false));
        extensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));
        extensions.Add(AuthorityKey());
        if (serves)
            extensions.Add(HostNames(site.Address.Hosts));

        // The first byte keeps the number positive and of full length, so that it reads back as it was written.
        byte[] serial = [0x40, .. RandomNumberGenerator.GetBytes(15)];
        return request.Create(authority.SubjectName, Signer(), now - Backdated, now + Life, serial);
    }

    /// <summary>It lasts as long as the authority: Mosquitto refuses every client once its list has lapsed.</summary>
    public string RevocationList(SiteRegister site)
    {
        var list = new CertificateRevocationListBuilder();
        foreach (Issued issued in site.Certificates.Where(issued => issued.Revoked is not null))
            list.AddEntry(Convert.FromHexString(issued.Serial), issued.Revoked);

        byte[] signed = list.Build(
            authority.SubjectName,
            Signer(),
            crlNumber: site.Revision,
            nextUpdate: authority.Expires(),
            HashAlgorithmName.SHA256,
            AuthorityKey(),
            thisUpdate: authority.Starts());
        return $"{PemEncoding.WriteString("X509 CRL", signed)}\n";
    }

    public void Dispose() => authority.Dispose();

    private static X500DistinguishedName Subject(string site, string commonName)
    {
        var name = new X500DistinguishedNameBuilder();
        name.AddCommonName(commonName);
        name.AddOrganizationName(site);
        return name.Build();
    }

    private static X509Extension HostNames(IEnumerable<string> hosts)
    {
        var names = new SubjectAlternativeNameBuilder();
        foreach (string host in hosts.Union(["localhost", "127.0.0.1"]))
        {
            if (IPAddress.TryParse(host, out IPAddress? address))
                names.AddIpAddress(address);
            else
                names.AddDnsName(host);
        }

        return names.Build();
    }

    private X509SignatureGenerator Signer() => X509SignatureGenerator.CreateForECDsa(authority.GetECDsaPrivateKey()!);

    private X509AuthorityKeyIdentifierExtension AuthorityKey() =>
        X509AuthorityKeyIdentifierExtension.CreateFromCertificate(
            authority, includeKeyIdentifier: true, includeIssuerAndSerial: false);
}
