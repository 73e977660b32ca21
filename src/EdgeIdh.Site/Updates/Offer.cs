using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using EdgeIdh.Site.Disk;

namespace EdgeIdh.Site.Updates;

/// <summary>The site's signed word that its chairs should run a package.</summary>
/// <param name="Version">The format of this record.</param>
/// <param name="Release">The package's version.</param>
/// <param name="Offered">Tells offers of one release apart, so that it can be offered again after a rollback.</param>
public sealed record Offer(
    int Version,
    Version Release,
    string Architecture,
    long Bytes,
    string Sha256,
    DateTimeOffset Offered,
    byte[] Signature)
{
    internal static Offer Of(DebPackage package, ECDsa siteKey, DateTimeOffset now)
    {
        (long bytes, string sha256) = package.Digest();
        int format = VersionedJson.PresentVersion;
        var offer = new Offer(format, package.Version, package.Architecture, bytes, sha256, now, []);
        return offer with { Signature = siteKey.SignData(offer.Statement(), HashAlgorithmName.SHA256) };
    }

    internal bool IsSignedBy(X509Certificate2 authority)
    {
        using ECDsa key = authority.GetECDsaPublicKey()!;
        return key.VerifyData(Statement(), Signature, HashAlgorithmName.SHA256);
    }

    /// <summary>Its first words keep it from being read as a certificate, which the same key signs.</summary>
    private byte[] Statement() => Encoding.UTF8.GetBytes(
        $"EdgeIdh update {Version}\n" +
        $"{Release}\n{Architecture}\n{Bytes}\n{Sha256}\n{Offered.ToUnixTimeMilliseconds()}\n");
}
