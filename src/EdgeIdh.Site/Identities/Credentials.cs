using System.Formats.Asn1;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Contracts;
using EdgeIdh.Messaging;
using EdgeIdh.Site.Disk;

namespace EdgeIdh.Site.Identities;

/// <summary>
/// An identity's folder: its key and certificate, and the authority by which it judges others. A renewal takes effect
/// at once.
/// </summary>
public sealed class Credentials : ITlsClient
{
    public const string AuthorityName = "authority.crt", RevokedName = "revoked.crl";
    public const string CertificateName = "identity.crt", KeyName = "identity.key";

    private const UnixFileMode OthersRead = UnixFileMode.GroupRead | UnixFileMode.OtherRead;

    private readonly ReloadingFile<X509Certificate2> _certificate;
    private readonly ReloadingFile<HashSet<string>>? _revoked;

    /// <exception cref="BadInputException">A file is missing, damaged or foreign, or the key is exposed.</exception>
    public Credentials(string folder)
    {
        Folder = Path.GetFullPath(folder);
        Authority = Read(AuthorityName, pem => X509Certificate2.CreateFromPem(pem));
        _certificate = new(Path.Combine(Folder, CertificateName), () => Read(CertificateName, WithKey));
        Identity = Identity.In(Certificate)!;
        Handshakes = new Handshakes(this);
        if (Identity == Identity.Gateway)
            _revoked = new(Path.Combine(Folder, RevokedName), () => Read(RevokedName, RevocationList.Serials));

        string key = Path.Combine(Folder, KeyName);
        if (!OperatingSystem.IsWindows() && (File.GetUnixFileMode(key) & OthersRead) != 0)
            throw new BadInputException($"{key}: other users can read this key. Run: chmod 600 {key}");
    }

    public string Folder { get; }

    public Identity Identity { get; }

    public X509Certificate2 Authority { get; }

    public Handshakes Handshakes { get; }

    /// <summary>With its private key.</summary>
    public X509Certificate2 Certificate => _certificate.Value;

    public string? ExpiryWarning(DateTimeOffset now) => Expiry.Warning(Identity, Certificate.Expires(), now);

    /// <summary>
    /// The gateway's judgement of a client. A certificate that seems not yet valid shows only that this clock is slow.
    /// </summary>
    /// <returns>Why it is refused, or null.</returns>
    public string? RefusalOfClient(X509Certificate2? certificate, DateTimeOffset now) =>
        RefusalOfStranger(certificate) ?? Lapse(certificate!, now);

    /// <summary>Null if this site issued the certificate, even one that has since lapsed.</summary>
    public string? RefusalOfStranger(X509Certificate2? certificate)
    {
        if (certificate is null)
            return "it has no certificate";
        return IsOfThisSite(certificate) ? null : "its certificate is not from this site";
    }

    /// <summary>Why one of this site's certificates no longer holds, or null. It is quick, so ask often.</summary>
    public string? Lapse(X509Certificate2 certificate, DateTimeOffset now)
    {
        if (_revoked?.Value.Contains(certificate.SerialNumber) == true)
            return $"the certificate of {Identity.In(certificate)} was revoked";
        if (now > certificate.Expires())
            return $"the certificate of {Identity.In(certificate)} expired on {certificate.Expires():yyyy-MM-dd}";
        return null;
    }

    /// <summary>
    /// A client's judgement of the broker or the gateway. It asks for the gateway's identity in place of a host's name,
    /// so an address may change. A clock that has passed our own certificate's end is either wrong or belongs to a
    /// client that will be refused anyway, so it is not believed.
    /// </summary>
    /// <returns>Why it is refused, or null.</returns>
    public string? RefusalOfServer(X509Certificate2? certificate, DateTimeOffset now)
    {
        if (certificate is null || !IsOfThisSite(certificate))
            return "its certificate is not from this site";
        if (Identity.In(certificate) != Identity.Gateway)
            return $"its certificate is that of {Identity.In(certificate)}, not the gateway's";
        if (now > certificate.Expires() && now <= Certificate.Expires())
            return $"its certificate expired on {certificate.Expires():yyyy-MM-dd}";
        return null;
    }

    internal X509ChainPolicy ChainPolicy() => new()
    {
        TrustMode = X509ChainTrustMode.CustomRootTrust,
        CustomTrustStore = { Authority },
        VerificationFlags = X509VerificationFlags.IgnoreNotTimeValid,
        RevocationMode = X509RevocationMode.NoCheck,
        DisableCertificateDownloads = true,
    };

    /// <summary>Takes a certificate for the same name and key, if it lasts longer than the present one.</summary>
    /// <exception cref="BadInputException">It is not such a certificate.</exception>
    internal bool TryRenew(string pem)
    {
        using X509Certificate2 renewed = Parse("The renewed certificate", () => WithKey(pem));
        if (Identity.In(renewed) != Identity || renewed.Expires() <= Certificate.Expires())
            return false;
        PrivateFiles.Write(Path.Combine(Folder, CertificateName), pem);
        return true;
    }

    private static T Parse<T>(string what, Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (Exception error) when (error is CryptographicException or AsnContentException or ArgumentException
            or IOException or UnauthorizedAccessException)
        {
            string cause = error switch
            {
                FileNotFoundException or DirectoryNotFoundException =>
                    "there is no such file. Name a folder that 'edgeidh provision' made",
                IOException or UnauthorizedAccessException => "it cannot be read. Run this as its owner, or with sudo",
                _ => "it is damaged, or does not go with the other files. Provision this identity again",
            };
            throw new BadInputException($"{what}: {cause}.", error);
        }
    }

    private bool IsOfThisSite(X509Certificate2 certificate)
    {
        using var chain = new X509Chain { ChainPolicy = ChainPolicy() };
        return chain.Build(certificate) && chain.ChainElements.Count == 2 && Identity.In(certificate) is not null;
    }

    private T Read<T>(string name, Func<string, T> parse)
    {
        string path = Path.Combine(Folder, name);
        return Parse(path, () => parse(File.ReadAllText(path)));
    }

    private X509Certificate2 WithKey(string pem)
    {
        var certificate = X509Certificate2.CreateFromPem(pem, Read(KeyName, key => key));
        if (!IsOfThisSite(certificate))
            throw new CryptographicException("Another authority issued it.");
        return certificate;
    }
}
