using System.Net;
using System.Text.Json.Nodes;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Tests.Gateway;

/// <summary>One patient, a gateway, and the executable as each of their chairs.</summary>
public sealed class PatientJourneyTests : IDisposable
{
    private const string One = "/api/v1/units/u/chairs/one", Two = "/api/v1/units/u/chairs/two";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_third_session_starts_with_the_first_two_whichever_chair_they_were_in()
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        using Executable one = Chair(gateway, "one"), two = Chair(gateway, "two");
        await SitAsync(gateway.Web, One, "p17", 150, 84, 120);
        await SitAsync(gateway.Web, One, "p18", 170, 70);
        string second = await SitAsync(gateway.Web, Two, "p17", 131, 112);

        string third = await StartAsync(gateway.Web, One, "p17", 104);
        JsonNode row = (await gateway.Web.WaitForAsync($"{third}/features?limit=1", page => page["items"]!.AsArray().Count > 0))["items"]![0]!;
        Assert.Equal(2, (int)(await gateway.Web.ListAsync($"{third}/events"))[0]["history_sessions"]!);
        Assert.Equal("84 112", (string?)row["history_lowest_mmhg"]);
        Assert.StartsWith("104 now, and under 90 in 1 of the last 2 sessions.", (string?)row["cuff_risk_reason"]);

        // The second turns out to have been the other patient's. Then so does this one.
        Assert.Equal(HttpStatusCode.OK, (await gateway.Web.SendAsync(HttpMethod.Put, $"{second}/patient", """{"patient_code": "p18"}""")).Status);
        await ShowsAsync(gateway.Web, One, "84");
        await DoAsync(gateway.Web, One, "'type': 'correct_patient', 'patient_code': 'p18'");
        await ShowsAsync(gateway.Web, One, "70 112");
        await StopAsync(gateway.Web, One, third);

        // The recording alone gives the same numbers.
        string recording = Directory.GetFiles(_folder["one"], $"{third.Split('/')[^1]}.idh", SearchOption.AllDirectories).Single();
        await Executable.SucceedAsync("analyze", recording, "--out", _folder["replay"]);
        Assert.Equal(
            (await gateway.Web.ListAsync($"{third}/features")).Select(live => $"{Dashboard.Cell(live["cuff_risk"])} {live["history_lowest_mmhg"]}"),
            Executable.ReadCsv(_folder["replay/features.csv"]).Select(replayed => $"{replayed["cuff_risk"]} {replayed["history_lowest_mmhg"]}"));
    }

    [Fact]
    public async Task A_session_starts_while_the_database_is_down_and_is_sent_its_history_afterwards()
    {
        using Postgres postgres = await new Postgres().StartAsync();
        await using TestGateway gateway = await TestGateway.StartAsync(change: settings => settings with { Database = postgres.NewDatabase() });
        using Executable one = Chair(gateway, "one");
        await SitAsync(gateway.Web, One, "p17", 150, 84);

        postgres.Kill();
        string session = await StartAsync(gateway.Web, One, "p17", 104);
        await gateway.Web.WaitForAsync(One, view => (string?)view["features"]?["cuff_risk_reason"] == "104 now, and no recent session is known.");
        await postgres.StartAsync();
        await ShowsAsync(gateway.Web, One, "84");
        await StopAsync(gateway.Web, One, session);
        Assert.Equal(
            ["p17 anonymous", "p17 gateway"],
            (
                await gateway.Web.ListAsync($"{session}/patient")).Select(given => $"{given["patient_code"]} {given["by"]}"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    [Trait("kind", "long")]
    public async Task After_a_restore_the_sessions_that_ended_since_the_backup_come_back_whole(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres);
        using Executable one = Chair(gateway, "one");
        await SitAsync(gateway.Web, One, "p17", 150, 84);
        GatewaySettings lost = gateway.Settings;
        string? empty = postgres ? await SharedPostgres.NewDatabaseAsync() : null;
        GatewaySettings restored = lost with { DataPath = _folder["restored"], Database = empty };
        if (postgres)
        {
            Postgres.Tool("pg_dump", lost.Database!, "--format=custom", $"--file={_folder["copy"]}");
            Postgres.Tool("pg_restore", restored.Database!, _folder["copy"]);
        }
        else
        {
            Backup.Write(lost.DataPath, _folder["copy"]);
            Backup.Restore(_folder["copy"], restored.DataPath);
        }

        string[] since = [await SitAsync(gateway.Web, One, "p18", 170, 70), await SitAsync(gateway.Web, One, "p17", 131, 112)];
        string[] before = await Task.WhenAll(since.Select(session => EverythingOfAsync(gateway.Web, session)));
        gateway.Settings = restored;
        await gateway.RestartAsync();

        Assert.Equal(before, await Task.WhenAll(since.Select(session => EverythingOfAsync(gateway.Web, session))));
    }

    /// <summary>It waits for the session to be complete, and for its recording.</summary>
    private static async Task<string> EverythingOfAsync(Web web, string session)
    {
        JsonNode stored =
            await web.WaitForAsync(session, stored => (bool)stored["complete"]! && (bool)stored["recording"]!);
        return string.Concat<JsonNode>([stored, .. await web.ListAsync($"{session}/events"), .. await web.ListAsync($"{session}/features")]);
    }

    private static async Task DoAsync(Web web, string chair, string members) =>
        Assert.Equal(HttpStatusCode.OK, (await web.CommandAsync($"{{{members}}}", chair)).Status);

    private static Task<JsonNode> ShowsAsync(Web web, string chair, string lowest) =>
        web.WaitForAsync(chair, view => (string?)view["features"]?["history_lowest_mmhg"] == lowest);

    /// <returns>The session's path.</returns>
    private static async Task<string> StartAsync(Web web, string chair, string code, int mmHg)
    {
        await web.WaitForAsync(chair, view => (bool)view["online"]! && view["info"] is not null && view["session"] is null);
        await DoAsync(web, chair, $"'type': 'start', 'patient_code': '{code}', 'systolic_mmhg': {mmHg}");
        return $"{chair}/sessions/{(await web.WaitForAsync(chair, view => view["session"] is not null))["session"]}";
    }

    private static async Task StopAsync(Web web, string chair, string session)
    {
        await DoAsync(web, chair, "'type': 'stop'");
        await web.WaitForAsync(session, stored => (bool)stored["complete"]!);
    }

    private static async Task<string> SitAsync(Web web, string chair, string code, params int[] mmHg)
    {
        string session = await StartAsync(web, chair, code, mmHg[0]);
        foreach (int reading in mmHg[1..])
            await DoAsync(web, chair, $"'type': 'cuff', 'systolic_mmhg': {reading}");
        await StopAsync(web, chair, session);
        return session;
    }

    /// <summary>Its signal is an hour of nothing much, so that the only readings are the nurse's.</summary>
    private Executable Chair(TestGateway gateway, string id) => new(
        [
            "chair", "--unit", "u", "--chair", id, "--broker", $"mqtt://127.0.0.1:{gateway.Broker.Port}", "--data", _folder[id], "--speed", "10",
            "--source", _folder.Write($"{id}.csv", $"arterial_line\n{string.Concat(Enumerable.Repeat("-150\n", 50 * 3600))}"), "--rate", "50",
        ],
        ("EDGEIDH_AUTO_START", "false"));
}
