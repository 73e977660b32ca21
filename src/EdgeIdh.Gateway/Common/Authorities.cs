using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Gateway.Common;

/// <summary>A hospital's own certificate authorities, for peers that are not of our site.</summary>
internal static class Authorities
{
    /// <param name="setting">The one that names the file.</param>
    /// <exception cref="BadInputException">It cannot be read, or holds no certificate.</exception>
    public static X509Certificate2Collection Read(string path, string setting)
    {
        string pem = TextFile.ReadAll(path, "a PEM certificate");
        X509Certificate2Collection found = [];
        try
        {
            found.ImportFromPem(pem);
        }
        catch (CryptographicException)
        {
            found.Clear();
        }

        if (found.Count > 0)
            return found;
        throw new BadInputException(
            $"{path}: it holds no sound PEM certificate. Give {setting} the certificate of the peer's authority.");
    }

    /// <summary>Trusts these and no other, and fetches nothing.</summary>
    public static X509ChainPolicy Only(X509Certificate2Collection authorities)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(authorities);
        return policy;
    }
}
