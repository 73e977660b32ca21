using System.Security.Cryptography.X509Certificates;
using System.Text.Json.Nodes;
using EdgeIdh.Cli.Settings;
using EdgeIdh.Gateway.Access;
using EdgeIdh.Gateway.Backups;
using EdgeIdh.Site.Authority;
using EdgeIdh.Site.Disk;
using EdgeIdh.Site.Identities;
using EdgeIdh.Site.Updates;

namespace EdgeIdh.Tests.Site;

/// <summary>What a release stored of a site still opens. No key is kept with it, so a trial site lends one.</summary>
public sealed class StoredSiteTests
{
    [Fact]
    public void A_register_keeps_its_identities_and_revocations_through_a_renewal()
    {
        using var site = new TrialSite();
        File.Copy(Stored("site.json"), $"{site.Path}/site.json", overwrite: true);
        using X509Certificate2 chair = Certificate("identity.crt"),
            renewed =
                X509Certificate2.CreateFromPem(File.ReadAllText(site.Do(open => open.Renew(Identity.In(chair)!))));

        Assert.Equal(chair.GetPublicKey(), renewed.GetPublicKey());
        Assert.Equal(["gateway", "u/c", "wall revoked"],
            site.Do(open => open.Identities)
                .Select(issued => $"{issued.Name}{(issued.Revoked is null ? "" : " revoked")}"));
        Assert.Equal(
            Assert.Single(RevocationList.Serials(File.ReadAllText(Stored("revoked.crl")))),
            Assert.Single(RevocationList.Serials(File.ReadAllText($"{site.GatewayPath}/revoked.crl"))));
    }

    [Fact]
    public void An_offer_is_still_signed_and_a_chair_still_tries_it()
    {
        Offer offer = VersionedJson.Load(Stored("offer.json"), SiteJson.Default.Offer, "");
        Assert.True(offer.IsSignedBy(Certificate("authority.crt")));

        using var data = new TempFolder();
        File.Copy(Stored("state.json"), Path.Combine(Directory.CreateDirectory(data["updates"]).FullName, "state.json"));
        Assert.Equal((offer.Release, true), new VersionStore(data.Root).Choose(new Version(0, 1, 0)));
    }

    [Fact]
    public void A_password_and_a_token_still_match()
    {
        IReadOnlyList<Account> accounts = VersionedJson.Load(Stored("accounts.json"), AccessJson.Default.AccountsCopy, "").Accounts;
        Assert.Equal([("ana", AccountKind.User, UserRole.Nurse), ("wall", AccountKind.Token, UserRole.Viewer)],
            accounts.Select(account => (account.Name, account.Kind, account.Role)));
        Assert.True(Secrets.IsPasswordOf(accounts[0], "a stored password"));
        Assert.Equal(accounts[1].Secret, Secrets.HashToken(File.ReadAllText(Stored("token.txt")).Trim()));
    }

    [Theory]
    [InlineData("chair.json")]
    [InlineData("gateway.json")]
    public void Provisioned_settings_are_all_still_known(string name)
    {
        var values = new SettingValues();
        values.AddFile(Stored(name));
        EdgeIdh.Gateway.Settings.GatewaySettings gateway = new AppSettings(values).Gateway;
        Assert.Equal("mqtts://127.0.0.1:28883", $"{(gateway.Brokers is [var broker] ? broker : gateway.MqttListen)}");
    }

    [Fact]
    public void A_roster_keeps_its_chairs_and_which_was_revoked() => Assert.Equal(
        [("c", false), ("d", false), ("e", true)],
        Roster.Read(Places.Fixture("fleet-v1")).Chairs.Select(entry => (entry.Chair, entry.Revoked is not null)));

    [Theory]
    [InlineData("c", true)]
    [InlineData("d", false)]
    public void A_rollout_still_waits_for_the_chair_that_it_picked(string chair, bool isOffered)
    {
        using var data = new TempFolder();
        File.Copy(Places.Fixture("fleet-v1/rollout-arm64.json"), data["rollout-arm64.json"]);
        var caller = new CallingChair(new ChairId("u", chair), "arm64", new Version(0, 2, 0), Proven: false);

        string answer = new Shelf(Places.Fixture("fleet-v1")).CheckInJson(caller, new Rollout(data.Root));

        Assert.Equal(isOffered, JsonNode.Parse(answer)!["offer"] is not null);
    }

    [Fact]
    public void A_sign_in_keeps_its_user_and_its_shift()
    {
        string path = Places.Fixture("fleet-v1/sign-ins.json");

        SavedSignIn saved = Assert.Single(VersionedJson.Load(path, AccessJson.Default.SignInsFile, "").SignIns);

        Assert.Equal(("ana", TimeSpan.FromHours(12)), (saved.User, saved.ShiftEnds - saved.Began));
    }

    [Fact]
    public void The_backup_of_an_authority_keeps_its_files()
    {
        SiteBackup backup = AuthorityCopy.Read(Places.Fixture("fleet-v1"))!;

        Assert.True(backup.HasAuthority());
        Assert.Equal("Trial", (string?)JsonNode.Parse(backup.Files["site.json"])!["name"]);
    }

    private static string Stored(string name) => Places.Fixture($"site-v1/{name}");

    private static X509Certificate2 Certificate(string name) => X509Certificate2.CreateFromPem(File.ReadAllText(Stored(name)));
}
