using System.Net;
using System.Text.Json.Nodes;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Patients;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Messaging;
using EdgeIdh.Tests.Browser;
using Microsoft.Extensions.DependencyInjection;

namespace EdgeIdh.Tests.Chair;

/// <summary>Chairs with no board, which the gateway runs itself.</summary>
public sealed class HostedChairTests : IDisposable
{
    private const string Low = "{'type': 'cuff', 'systolic_mmhg': 76}";

    private readonly TempFolder _folder = new();
    private readonly Mosquitto _broker = new();

    public void Dispose()
    {
        _broker.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task It_has_a_boards_topics_and_what_it_published_is_what_its_recording_gives(bool onOutsideBroker)
    {
        await using TestGateway gateway = await StartAsync(onOutsideBroker);
        using Dashboard dashboard = await Dashboard.ConnectAsync(gateway.Broker.Port);
        string now = Wire.Text(DateTimeOffset.UtcNow);
        string reading = $"{{'id': 'm', 'type': 'machine', 'time': '{now}', 'reading': {{'time': '{now}', 'systolic_mmhg': 82}}}}";

        await dashboard.SayAsync("commands", reading);
        JsonNode view = await gateway.Web.WaitForAsync(Web.Chair, IsRed);
        await dashboard.WaitForAsync("alarms", alarms => (string?)alarms["sounding"] == "high");
        await dashboard.SayAsync("commands", reading);
        string session = await StopAsync(gateway.Web);

        Assert.Equal((true, "hardware"), ((bool)view["info"]!["hosted"]!, (string?)view["info"]!["source_kind"]));
        List<JsonNode> stored = [.. await gateway.Web.ListAsync($"{session}/events"), .. await gateway.Web.ListAsync($"{session}/features")];
        Assert.Equal(
            RecoveryTests.Analysed(Files(gateway, "*.idh").Single()),
            stored.OrderBy(row => (int)row["seq"]!).Select(RecoveryTests.Values));
        Assert.Single(stored, row => (string?)row["type"] == "cuff");
        Assert.DoesNotContain(await gateway.Web.ListAsync("/api/v1/alarms"), entry => (string?)entry["alarm"] == "duplicate_id");
    }

    [Fact]
    public async Task Its_alarm_reaches_the_station_while_the_outside_broker_is_down()
    {
        await using TestGateway gateway = await StartAsync(onOutsideBroker: true);
        _broker.Kill();

        await gateway.Web.CommandAsync("{'type': 'start'}");
        await gateway.Web.CommandAsync(Low);

        await gateway.Web.WaitForAsync(Web.Chair, IsRed);
    }

    [Fact]
    public async Task One_that_an_administrator_added_outlasts_a_kill_with_its_session_and_its_red_alarm_until_it_is_removed()
    {
        using var web = new Web(new Uri($"http://127.0.0.1:{Ports.Free()}"));
        string[] arguments = ["gateway", "--data", _folder.Root, "--listen", $"{web.Http.BaseAddress}", "--mqtt-listen", _broker.Url];
        async Task<HttpStatusCode> SendAsync(HttpMethod method) => (await web.SendAsync(method, $"{Web.Chair}/hosted")).Status;
        JsonNode before;
        using (new Executable(arguments))
        {
            await web.WaitForAsync("/api/v1/time");
            Assert.Equal(HttpStatusCode.NoContent, await SendAsync(HttpMethod.Put));
            await web.WaitForAsync(Web.Chair, view => (bool)view["online"]!);
            await web.CommandAsync("{'type': 'start'}");
            await web.CommandAsync(Low);
            before = await web.WaitForAsync(Web.Chair, IsRed);
        }

        using var restarted = new Executable([.. arguments, "--hosted-chair", "u/other"]);
        JsonNode after = await web.WaitForAsync(Web.Chair, view => (bool)view["online"]! && IsRed(view));

        Assert.Equal((string?)before["session"], (string?)after["session"]);
        Assert.DoesNotContain("samples_lost", after["alarms"]!.ToJsonString());
        Assert.Equal(HttpStatusCode.Conflict, await SendAsync(HttpMethod.Delete));
        string session = await StopAsync(web);
        Assert.Equal(HttpStatusCode.NoContent, await SendAsync(HttpMethod.Delete));
        Assert.Equal(["other"], (await web.ListAsync("/api/v1/chairs")).Select(view => (string?)view["chair"]));
        Assert.NotNull(await web.GetAsync(session));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_board_takes_over_between_sessions_and_for_good_with_no_alarm_and_the_history_stays(bool onOutsideBroker)
    {
        await using TestGateway gateway = await StartAsync(onOutsideBroker);
        Web web = gateway.Web;
        using Dashboard dashboard = await Dashboard.ConnectAsync(gateway.Broker.Port);
        static bool IsBoard(JsonNode view) => (bool)view["online"]! && (bool?)view["info"]?["hosted"] == false;
        await web.CommandAsync("{'type': 'start'}");

        await using TestChair board = await TestChair.StartAsync(gateway.Broker, "c", change: chair => chair with { AutoStart = false });
        await dashboard.WaitForAsync("info", info => !(bool)info["hosted"]!);
        await web.CommandAsync(Low);
        Assert.True((bool)(await web.WaitForAsync(Web.Chair, IsRed))["info"]!["hosted"]!);
        string session = await StopAsync(web);
        await web.WaitForAsync(Web.Chair, IsBoard);
        await gateway.RestartAsync();
        await web.WaitForAsync(Web.Chair, IsBoard);

        Assert.Contains(gateway.Log.Lines, line => line.Contains("is not hosted"));
        Assert.Equal(HttpStatusCode.OK, (await web.CommandAsync("{'type': 'start'}")).Status);
        Assert.NotNull(await web.GetAsync(session));
        Assert.DoesNotContain(await web.ListAsync("/api/v1/alarms"), entry => (string?)entry["alarm"] is "duplicate_id" or "chair_offline");
    }

    [Fact]
    public async Task Erasing_a_patient_deletes_their_recordings_and_nobody_elses()
    {
        await using TestGateway gateway = await StartAsync(onOutsideBroker: false);
        foreach (string code in (string[])["erased-code", "kept-code"])
        {
            await gateway.Web.CommandAsync($"{{'type': 'start', 'patient_code': '{code}'}}");
            await StopAsync(gateway.Web);
        }

        PatientRecords records = gateway.Services.GetRequiredService<PatientRecords>();
        Erased erased = await records.EraseAsync(new Patient("u", "erased-code"), "admin", TestContext.Current.CancellationToken);
        await gateway.StopAsync();

        string left = string.Concat(Files(gateway, "*").Select(File.ReadAllText));
        Assert.Equal((1, 0), (erased.Sessions, erased.Recordings.Count));
        Assert.DoesNotContain("erased-code", left);
        Assert.Contains("kept-code", left);
    }

    private static bool IsRed(JsonNode view) => view["alarms"]!.AsArray().Any(alarm => (string?)alarm!["alarm"] == "low_pressure");

    private static string[] Files(TestGateway gateway, string pattern) =>
        Directory.GetFiles(Path.Combine(gateway.Settings.DataPath, "chairs", "u", "c"), pattern, SearchOption.AllDirectories);

    /// <returns>The session's path in the API, once it is stored.</returns>
    private static async Task<string> StopAsync(Web web)
    {
        JsonNode view = await web.WaitForAsync(Web.Chair, view => view["session"] is not null);
        string path = $"{Web.Chair}/sessions/{view["session"]}";
        Assert.Equal(HttpStatusCode.OK, (await web.CommandAsync("{'type': 'stop'}")).Status);
        await web.WaitForAsync(path, session => (bool)session["complete"]!);
        return path;
    }

    private async Task<TestGateway> StartAsync(bool onOutsideBroker)
    {
        BrokerAddress[] brokers = onOutsideBroker ? [BrokerAddress.Parse((await _broker.StartAsync()).Url)] : [];
        TestGateway gateway = await TestGateway.StartAsync(
            change: settings => settings with { Brokers = brokers, HostedChairs = HostedChairSetting.ParseList("u/c") });
        await gateway.Web.WaitForAsync(Web.Chair, view => (bool)view["online"]! && view["health"] is not null);
        return gateway;
    }
}
