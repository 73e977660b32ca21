using System.Formats.Asn1;
using System.Security.Cryptography;

namespace EdgeIdh.Site.Identities;

/// <summary>
/// Reads a revocation list (RFC 5280, 5.1), which .NET can write but not list. It is the gateway's own file, so its
/// signature is not checked.
/// </summary>
internal static class RevocationList
{
    /// <summary>In hexadecimal, as a certificate gives its own.</summary>
    public static HashSet<string> Serials(string pem)
    {
        byte[] der = Convert.FromBase64String(pem[PemEncoding.Find(pem).Base64Data]);
        AsnReader list = new AsnReader(der, AsnEncodingRules.DER).ReadSequence().ReadSequence();

        // The version, the algorithm, the issuer, and the two dates.
        for (int i = 0; i < 5; i++)
            list.ReadEncodedValue();

        HashSet<string> serials = [];
        if (list.PeekTag() != Asn1Tag.Sequence)
            return serials;

        AsnReader entries = list.ReadSequence();
        while (entries.HasData)
            serials.Add(Convert.ToHexString(entries.ReadSequence().ReadIntegerBytes().Span));
        return serials;
    }
}
