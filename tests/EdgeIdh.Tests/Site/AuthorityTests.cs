using System.Runtime.Versioning;
using EdgeIdh.Site.Authority;
using EdgeIdh.Site.Identities;

namespace EdgeIdh.Tests.Site;

[SupportedOSPlatform("linux")]
public sealed class AuthorityTests : IDisposable
{
    private readonly TrialSite _site = new();

    private static DateTimeOffset Now => DateTimeOffset.UtcNow;

    public void Dispose() => _site.Dispose();

    [Fact]
    public void OpenSSL_agrees_on_who_may_serve_and_who_is_revoked()
    {
        string chair = _site.Enrol("u/c");
        Outcome Verify(string folder, string purpose) => TrialSite.Run(
            "openssl", "verify", "-x509_strict", "-purpose", purpose, "-crl_check", "-CRLfile",
                $"{_site.GatewayPath}/revoked.crl", "-CAfile", $"{_site.Path}/authority.crt", $"{folder}/identity.crt");

        Assert.Equal(0, Verify(_site.GatewayPath, "sslserver").ExitCode);
        Assert.Equal(0, Verify(chair, "sslclient").ExitCode);
        Assert.Contains("purpose", Verify(chair, "sslserver").Error);
        _site.Revoke("u/c");
        Assert.Contains("certificate revoked", Verify(chair, "sslclient").Error);
        Assert.Contains("prime256v1", TrialSite.Run("openssl", "x509", "-text", "-in", $"{chair}/identity.crt").Output);
    }

    [Fact]
    public void A_replaced_unit_shuts_out_the_old_one_with_its_renewals_and_no_other()
    {
        var gateway = new Credentials(_site.GatewayPath);
        Credentials old = new(_site.Enrol("u/c")), neighbour = new(_site.Enrol("u/d"));
        var first = old.Certificate;
        Assert.True(old.TryRenew(File.ReadAllText(_site.Do(site => site.Renew(old.Identity), daysFromNow: 1))));
        Assert.Null(gateway.RefusalOfClient(first, Now) ?? gateway.RefusalOfClient(old.Certificate, Now));

        var replacement = new Credentials(_site.Enrol("u/c"));
        Assert.All([first, old.Certificate], certificate => Assert.Contains("revoked", gateway.RefusalOfClient(certificate, Now)));
        Assert.Null(gateway.RefusalOfClient(replacement.Certificate, Now) ?? gateway.RefusalOfClient(neighbour.Certificate, Now));
    }

    [Fact]
    public void A_delivery_that_fails_leaves_the_old_certificate_standing_and_the_new_one_revoked()
    {
        Credentials gateway = new(_site.GatewayPath), old = new(_site.Enrol("u/c"));
        string card = _site.Card();
        using (SiteFolder site = SiteFolder.Open(_site.Path, TimeProvider.System))
            Assert.Throws<IOException>(() => site.Enrol(old.Identity, card, () => throw new IOException("The card is full.")));

        Assert.Null(gateway.RefusalOfClient(old.Certificate, Now));
        Assert.Contains("revoked", gateway.RefusalOfClient(new Credentials(card).Certificate, Now));
    }

    [Fact]
    public void A_chair_takes_only_a_renewal_of_its_own_that_lasts_longer()
    {
        Credentials chair = new(_site.Enrol("u/c")), other = new(_site.Enrol("u/d"));
        string Renewal(Credentials of, double days) => File.ReadAllText(_site.Do(site => site.Renew(of.Identity), days));

        Assert.Throws<BadInputException>(() => chair.TryRenew(Renewal(other, 10)));
        Assert.False(chair.TryRenew(Renewal(chair, -10)));
        Assert.True(chair.TryRenew(Renewal(chair, 10)));
        Assert.Equal(739, Expiry.DaysLeft(new Credentials(chair.Folder).Certificate.Expires(), Now));
    }

    [Theory]
    [InlineData(698, null)]
    [InlineData(700, "expires on")]
    [InlineData(731, "expired on")]
    public void Expiry_is_warned_of_a_month_ahead(int days, string? warning)
    {
        string? told = new Credentials(_site.GatewayPath).ExpiryWarning(Now.AddDays(days));
        Assert.True(warning is null ? told is null : told!.Contains(warning, StringComparison.Ordinal), told);
    }

    [Fact]
    public void A_chair_trusts_its_gateway_whatever_its_clock_says_and_no_other_server()
    {
        using var elsewhere = new TrialSite();
        Credentials gateway = new(_site.GatewayPath), chair = new(_site.Enrol("u/c", daysFromNow: 100));

        Assert.All([DateTimeOffset.UnixEpoch, Now, Now.AddYears(40)], clock => Assert.Null(chair.RefusalOfServer(gateway.Certificate, clock)));
        Assert.Contains("expired", chair.RefusalOfServer(gateway.Certificate, Now.AddDays(750)));
        Assert.Contains("not the gateway's", chair.RefusalOfServer(new Credentials(_site.Enrol("u/d")).Certificate, Now));
        Assert.Contains("not from this site", chair.RefusalOfServer(new Credentials(elsewhere.GatewayPath).Certificate, Now));
    }

    [Fact]
    public void Only_its_owner_can_read_a_site_and_a_key_that_others_can_read_is_refused()
    {
        string[] all = Directory.GetFileSystemEntries(_site.Path, "*", SearchOption.AllDirectories);
        string[] entries = [_site.Path, .. all.Where(path => !path.EndsWith(".lock", StringComparison.Ordinal))];
        Assert.Contains($"{_site.Path}/authority.key", entries);
        Assert.All(entries, path => Assert.Equal(0, (int)File.GetUnixFileMode(path) & 0b000_111_111));

        File.SetUnixFileMode($"{_site.GatewayPath}/identity.key", (UnixFileMode)0b110_100_100);
        Assert.Contains("chmod 600", Assert.Throws<BadInputException>(() => new Credentials(_site.GatewayPath)).Message);
    }

    [Theory]
    [InlineData("authority.crt")]
    [InlineData("identity.crt")]
    [InlineData("identity.key")]
    [InlineData("revoked.crl")]
    public void A_damaged_or_missing_file_is_an_error_that_quotes_none_of_it(string name)
    {
        string path = $"{_site.GatewayPath}/{name}", text = File.ReadAllText(path);
        File.WriteAllText(path, text[..100]);
        Assert.DoesNotContain(text[40..60], Assert.Throws<BadInputException>(() => new Credentials(_site.GatewayPath)).Message);
        File.Delete(path);
        Assert.Contains($"{name}: there is no such file", Assert.Throws<BadInputException>(() => new Credentials(_site.GatewayPath)).Message);
    }

    [Fact]
    public void A_site_of_a_later_version_is_refused_untouched()
    {
        string path = $"{_site.Path}/site.json", later = File.ReadAllText(path).Replace("\"version\": 1", "\"version\": 2", StringComparison.Ordinal);
        File.WriteAllText(path, later);
        Assert.Contains("later version", Assert.Throws<BadInputException>(() => _site.Enrol("u/c")).Message);
        Assert.Equal(later, File.ReadAllText(path));
    }
}
