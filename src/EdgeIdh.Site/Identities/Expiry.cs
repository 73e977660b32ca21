using System.Security.Cryptography.X509Certificates;

namespace EdgeIdh.Site.Identities;

public static class Expiry
{
    public const int WarnDays = 30;

    public static DateTimeOffset Starts(this X509Certificate2 certificate) => certificate.NotBefore.ToUniversalTime();

    public static DateTimeOffset Expires(this X509Certificate2 certificate) => certificate.NotAfter.ToUniversalTime();

    public static int DaysLeft(DateTimeOffset expires, DateTimeOffset now) =>
        (int)Math.Floor((expires - now).TotalDays);

    /// <summary>Null until the last month.</summary>
    public static string? Warning(Identity identity, DateTimeOffset expires, DateTimeOffset now)
    {
        int daysLeft = DaysLeft(expires, now);
        if (daysLeft > WarnDays)
            return null;

        bool hasExpired = daysLeft < 0;
        string remedy = hasExpired && identity.Chair is not null
            ? "Provision its card again, with --replace."
            : $"Run 'edgeidh provision renew {identity}'.";
        string ends = hasExpired ? "expired" : "expires";
        return $"The certificate of {identity} {ends} on {expires:yyyy-MM-dd}. {remedy}";
    }
}
