using System.Net;
using System.Text.Json.Nodes;
using EdgeIdh.Gateway.Backups;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Site.Authority;
using EdgeIdh.Site.Identities;
using EdgeIdh.Tests.Site;

namespace EdgeIdh.Tests.Backups;

/// <summary>A gateway is lost with its disk, and only its folder of backups is left.</summary>
public sealed class BareMachineTests : IDisposable
{
    private readonly TrialSite _site = new();

    public void Dispose() => _site.Dispose();

    [Fact]
    public async Task One_command_makes_a_gateway_that_takes_its_old_chairs_and_accounts_back()
    {
        string[] config = ["--config", $"{_site.GatewayPath}/gateway.json"];
        string token = (await Executable.SucceedAsync(["users", "token", "boss", "--role", "admin", .. config])).Output;
        using Web web = _site.Browser();
        web.Http.DefaultRequestHeaders.Authorization = new("Bearer", token.Trim());
        string[] chairArguments = _site.Chair(_site.Enrol("u/c"), _site.Folder["card"]);
        using var chair = new Executable(chairArguments, ("EDGEIDH_AUTO_START", "false"));
        using (new Executable(["gateway", .. config]))
        {
            await web.WaitForAsync(Web.Chair, view => (bool)view["online"]!);
            await web.SendAsync(HttpMethod.Put, "/api/v1/units/u/chairs/boardless/hosted");
            await web.WaitForAsync("/api/v1/fleet", fleet => $"{fleet}".Contains("The last was made and checked"));
            await Executable.SucceedAsync(["backup", _site.Folder["site/data/backups/later.db"], .. config]);

            // After the backups, so that only the chair can bring this session back.
            await web.CommandAsync("{'type': 'start'}");
            await web.CommandAsync("{'type': 'stop'}");
            await web.WaitForAsync("/api/v1/sessions", HasOneWholeSession);
        }

        Directory.Move(_site.Folder["site/data/backups"], _site.Folder["saved"]);
        Directory.Delete(_site.Path, recursive: true);
        Assert.Single(Directory.GetFiles(_site.Folder["saved"], "gateway-*.db"));
        await Executable.SucceedAsync("restore", _site.Folder["saved/later.db"], "--site", _site.Folder["new"]);
        using var restored = new Executable(["gateway", "--config", _site.Folder["new/gateway/gateway.json"]]);

        JsonNode sessions = await web.WaitForAsync("/api/v1/sessions", HasOneWholeSession);
        string path = $"{Web.Chair}/sessions/{sessions["items"]![0]!["session"]}/recording";
        byte[] recording = await web.Http.GetByteArrayAsync(path, TestContext.Current.CancellationToken);
        Assert.Equal(File.ReadAllBytes(Directory.GetFiles(_site.Folder["card/sessions"]).Single()), recording);
        await web.WaitForAsync("/api/v1/units/u/chairs/boardless", view => (bool)view["online"]!);
        Assert.Equal(HttpStatusCode.OK, (await web.CommandAsync("{'type': 'start'}")).Status);
        SiteFolder.Open(_site.Folder["new"], TimeProvider.System).Dispose();
    }

    [Fact]
    public void The_authority_that_a_gateway_cannot_read_comes_from_beside_its_backup_with_later_revocations()
    {
        var settings = new GatewaySettings(_site.Folder["data"]) { IdentityPath = _site.GatewayPath };
        var stolen = new Credentials(_site.Enrol("u/stolen"));
        SiteBackup whole = SiteBackup.Of(_site.GatewayPath, DateTimeOffset.UtcNow);
        var readable = whole.Files.Where(file => file.Key.StartsWith("gateway/", StringComparison.Ordinal));
        SiteBackup gateways = whole with { Files = readable.ToDictionary() };
        _site.Revoke("u/stolen");
        Directory.CreateDirectory(settings.BackupPath);

        AuthorityCopy.Write(settings);
        SiteBackup both = gateways.With(AuthorityCopy.Read(settings.BackupPath));
        both.RestoreTo(_site.Folder["new"], _site.Folder["new/data"], database: null);

        var gateway = new Credentials(_site.Folder["new/gateway"]);
        Assert.Contains("revoked", gateway.RefusalOfClient(stolen.Certificate, DateTimeOffset.UtcNow));
        Assert.Contains(_site.Folder["new/gateway"], File.ReadAllText(_site.Folder["new/gateway/mosquitto.conf"]));
    }

    [Fact]
    public void A_restore_leaves_its_own_site_alone_and_refuses_another_or_a_file_outside()
    {
        using var other = new TrialSite();
        SiteBackup backup = SiteBackup.Of(_site.GatewayPath, DateTimeOffset.UtcNow);
        SiteBackup escaping = backup with { Files = new Dictionary<string, byte[]>(backup.Files) { ["../out"] = [] } };

        Assert.False(backup.RestoreTo(_site.Path, "data", null));
        Assert.Throws<BadInputException>(() => backup.RestoreTo(other.Path, "data", null));
        Assert.Throws<BadInputException>(() => escaping.RestoreTo(_site.Folder["new"], "data", null));
        Assert.False(File.Exists(_site.Folder["out"]));
    }

    private static bool HasOneWholeSession(JsonNode page) =>
        page["items"]!.AsArray() is [{ } only] && (bool)only["recording"]! && (bool)only["complete"]!;
}
