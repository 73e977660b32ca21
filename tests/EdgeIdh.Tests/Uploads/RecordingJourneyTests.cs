using System.Diagnostics;
using System.Net;
using System.Text.Json.Nodes;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Messaging;
using EdgeIdh.Site.Identities;
using EdgeIdh.Tests.Browser;
using EdgeIdh.Tests.Site;

namespace EdgeIdh.Tests.Uploads;

/// <summary>A chair's own worker and a whole gateway, with real brokers between them.</summary>
public sealed class RecordingJourneyTests : IDisposable
{
    private readonly TempFolder _card = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _card.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_recording_arrives_unseen_by_dashboards_and_an_erasure_reaches_its_chair(bool outside)
    {
        using Mosquitto? mosquitto = outside ? await new Mosquitto().StartAsync() : null;
        await using TestGateway gateway = await TestGateway.StartAsync(
            postgres: outside, usual => usual with { Brokers = outside ? [BrokerAddress.Parse(mosquitto!.Url)] : [] });
        using Dashboard everything = await Dashboard.ConnectAsync(gateway.Broker.Port, filter: "#");
        Web web = gateway.Web;
        string online, offline;
        await using (await StartChairAsync(gateway.Broker, web))
        {
            offline = await RunSessionAsync(web, "away");
            online = await RunSessionAsync(web, "here");
            await web.WaitForAsync($"{online}/recording/status", status => (string?)status["state"] == "arrived");
            Assert.Equal(File.ReadAllBytes(OnCard(online)), await DownloadAsync(web, online));
            Assert.True((bool)(await web.WaitForAsync(online))["recording"]!);
            await web.WaitForAsync("/api/v1/actions", page => $"{page}".Contains($"GET {online}/recording"));

            await web.SendAsync(HttpMethod.Delete, "/api/v1/units/u/patient?code=here");
            await Wait.UntilAsync(() => !File.Exists(OnCard(online)), "the chair to delete its copy");
        }

        JsonNode? erased = (await web.SendAsync(HttpMethod.Delete, "/api/v1/units/u/patient?code=away")).Body;
        Assert.EndsWith((string)erased!["recordings"]![0]!["session"]!, offline);
        await using (await StartChairAsync(gateway.Broker, web))
            await web.WaitForAsync($"{offline}/recording/status", status => status["removed_from_card"] is not null);

        string[] folders = [_card.Root, gateway.Settings.DataPath];
        Assert.Empty(folders.SelectMany(folder => Directory.GetFiles(folder, "2*Z-*", SearchOption.AllDirectories)));
        JsonNode? refusal = (await web.SendAsync(HttpMethod.Get, $"{online}/recording")).Body;
        Assert.Contains("was erased", (string?)refusal!["error"]);

        // Only an open outside broker passes pieces on. They are JSON, and sealed.
        JsonNode[] pieces = [.. everything.All().Where(payload => (string?)payload["type"] == "piece")];
        Assert.Equal(outside, pieces.Length > 0);
        Assert.DoesNotContain(
            pieces, piece => Convert.FromBase64String((string)piece["data"]!).AsSpan().IndexOf("layout"u8) >= 0);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_sites_Mosquitto_carries_recordings_and_with_older_rights_the_Fleet_page_says_so(bool hasRights)
    {
        using var site = new TrialSite();
        var identity = new Credentials(site.Enrol("u/c"));
        string acl = $"{site.GatewayPath}/mosquitto.acl";
        File.WriteAllLines(acl, File.ReadAllLines(acl).Where(line => hasRights || !line.Contains("recordings")));
        var start = new ProcessStartInfo("/usr/sbin/mosquitto", ["-c", $"{site.GatewayPath}/mosquitto.conf"]);
        start.RedirectStandardError = true;
        using Process mosquitto = Process.Start(start)!;
        try
        {
            await using TestGateway gateway = await site.StartGatewayAsync(outsideBroker: true);
            using Web web = await site.NurseAsync(gateway);
            await using TestChair chair = await StartChairAsync(gateway.Broker.For(identity), web);
            string session = await RunSessionAsync(web, "p");

            if (hasRights)
                await web.WaitForAsync($"{session}/recording/status", status => (string?)status["state"] == "arrived");
            else
                await web.WaitForAsync("/api/v1/fleet", fleet => $"{fleet}".Contains("The broker does not allow"));
            Assert.Equal(HttpStatusCode.OK, (await web.CommandAsync("{'type': 'start'}")).Status);

            using Web stranger = site.Browser();
            HttpStatusCode refusal = (await stranger.SendAsync(HttpMethod.Get, $"{session}/recording")).Status;
            Assert.Equal(HttpStatusCode.Unauthorized, refusal);
        }
        finally
        {
            mosquitto.Kill();
        }
    }

    [Fact]
    public async Task A_hosted_chairs_recording_is_served_from_its_own_folder_once_the_session_has_ended()
    {
        await using TestGateway gateway = await TestGateway.StartAsync(
            change: usual => usual with { HostedChairs = HostedChairSetting.ParseList("u/c") });
        await gateway.Web.WaitForAsync(Web.Chair, view => (bool)view["online"]!);

        string session = await RunSessionAsync(gateway.Web, "p");
        await gateway.Web.WaitForAsync($"{session}/recording/status", status => (string?)status["state"] == "arrived");

        string[] copies = Directory.GetFiles(gateway.Settings.DataPath, "*.idh", SearchOption.AllDirectories);
        Assert.Equal(File.ReadAllBytes(Assert.Single(copies)), await DownloadAsync(gateway.Web, session));
        string report = await gateway.Web.Http.GetStringAsync($"{session}/report.html", Cancellation);
        Assert.Contains("\"recording_link\":\"recording\"", report);
    }

    /// <returns>Its path in the API.</returns>
    private static async Task<string> RunSessionAsync(Web web, string patientCode)
    {
        await web.CommandAsync($"{{'type': 'start', 'patient_code': '{patientCode}'}}");
        JsonNode view = await web.WaitForAsync(Web.Chair, view => view["session"] is not null);
        string path = $"{Web.Chair}/sessions/{view["session"]}";
        await web.WaitForAsync(path);

        (HttpStatusCode status, JsonNode? body) = await web.SendAsync(HttpMethod.Get, $"{path}/recording");
        Assert.Equal(HttpStatusCode.NotFound, status);
        Assert.Contains("the session has not ended", (string?)body!["error"]);

        await web.CommandAsync("{'type': 'stop'}");
        await web.WaitForAsync(path, session => (bool)session["complete"]!);
        await web.WaitForAsync(Web.Chair, view => view["session"] is null);
        return path;
    }

    private static Task<byte[]> DownloadAsync(Web web, string session) =>
        web.Http.GetByteArrayAsync($"{session}/recording");

    private string OnCard(string session) => _card[$"sessions/{Path.GetFileName(session)}.idh"];

    private async Task<TestChair> StartChairAsync(BrokerAddress broker, Web web)
    {
        TestChair chair = await TestChair.StartAsync(
            broker, "c", change: settings => settings with { AutoStart = false, DataPath = _card.Root });
        await web.WaitForAsync(Web.Chair, view => (bool)view["online"]! && view["health"] is not null);
        return chair;
    }
}
