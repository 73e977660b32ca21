using System.Text.Json.Nodes;

namespace EdgeIdh.Tests.Commands;

/// <summary>The executable against a real Mosquitto.</summary>
public sealed class ChairCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Mosquitto _broker = new();

    public void Dispose()
    {
        _broker.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public async Task A_real_record_gives_the_same_features_over_MQTT_as_in_analyze()
    {
        string record = Places.PublicData("challenge2015/v154s.hea");
        using Dashboard dashboard = await Dashboard.ConnectAsync(await _broker.StartAsync());
        using Executable chair = Chair("--source", record, "--map", "ring=ABP", "--speed", "1000");

        await EndsAsync(chair, dashboard);
        await Executable.SucceedAsync("analyze", record, "--map", "ring=ABP", "--out", _folder["out"]);

        AssertSame("features.csv", dashboard.On("features"));
        JsonNode[] afterFirstMinute = [.. dashboard.On("features").Where(row => (double)row["time_s"]! > 60)];
        Assert.NotEmpty(afterFirstMinute);
        Assert.All(afterFirstMinute, row => Assert.NotNull(row["ring_3"]));
    }

    [Fact]
    public async Task A_session_with_commands_replays_from_its_recording_to_what_was_published()
    {
        using Dashboard dashboard = await Dashboard.ConnectAsync(await _broker.StartAsync());
        using Executable chair = Chair("--source", "sim:stable", "--speed", "100");
        await dashboard.WaitForAsync("features", row => row["ring_1"] is not null);

        const string Low = """{"id": "a", "type": "cuff", "systolic_mmhg": 76, "diastolic_mmhg": 44, "by": "bay 2"}""";
        Assert.StartsWith("""{"id":"a","ok":true,"error":null,"instance":""", (await dashboard.AskAsync(Low)).ToJsonString());
        Assert.True((bool)(await dashboard.AskAsync(Low))["ok"]!);
        await dashboard.WaitForAsync("alarms", panel => (string?)panel["sounding"] == "high" && (string?)panel["active"]![0]!["alarm"] == "low_pressure");
        string[] orders =
        [
            "'acknowledge'", "'pause_audio'", "'limits', 'systolic_mmhg': 70", "'action', 'action': 'saline'",
            "'resend_state'", "'stop'",
        ];
        foreach (string members in orders)
            Assert.True((bool)(await dashboard.AskAsync($"{{'id': '{members.Split('\'')[1]}', 'type': {members}}}".Replace('\'', '"')))["ok"]!, members);
        await EndsAsync(chair, dashboard);
        await Executable.SucceedAsync("analyze", Directory.GetFiles(_folder["data/sessions"]).Single(), "--out", _folder["out"]);

        AssertSame("features.csv", dashboard.On("features"));
        AssertSame("alarms.csv", [.. dashboard.On("events").Where(row => (string?)row["type"] == "alarm")]);
        AssertSame("cuff.csv", [.. dashboard.On("events").Where(row => (string?)row["type"] == "cuff")]);
        Assert.Single(dashboard.On("events"), row => (int?)row["systolic_mmhg"] == 76);
        int[] seqs = [.. dashboard.On("features").Concat(dashboard.On("events")).Select(row => (int)row["seq"]!).Order()];
        Assert.Equal(Enumerable.Range(1, seqs.Length), seqs);
    }

    [Fact]
    public async Task A_bad_command_gets_an_error_reply_and_the_chair_goes_on()
    {
        using Dashboard dashboard = await Dashboard.ConnectAsync(await _broker.StartAsync());
        using Executable chair = Chair("--source", "sim:stable", "--speed", "20");
        await dashboard.WaitForAsync("features");

        (string Payload, string Error)[] cases =
        [
            ("take a reading", "not valid JSON"), ("", "not valid JSON"), ("[1]", "not a JSON object"), ("{'type': 'stop'}", "\"id\" is missing"),
            ("{'id': 1, 'type': 'explode'}", "no command of type"),
            ("{'id': 2, 'type': 'fault', 'alarm': 'low_pressure'}", "no command of type"),
            ("{'id': 3, 'type': 'cuff', 'systolic_mmhg': 20}", "outside 30 to 300"),
            ("{'id': 4, 'type': 'cuff', 'systolic_mmhg': '80'}", "must be a number"),
            ("{'id': 5, 'type': 'cuff', 'systolic_mmhg': 80, 'diastolic_mmhg': 85}", "not above"),
            ("{'id': 6, 'type': 'pause_audio', 'duration_s': 121}", "0 to 120"),
            ("{'id': 7, 'type': 'stop', 'expires': '2020-01-01T00:00:00Z'}", "expired"),
            ("{'id': 8, 'type': 'start'}", "already open"),
            ("{'id': '\\ud800'}", "must be text"),
            ($"{{'id': 9, 'type': 'stop', 'x': '{new string('x', 70_000)}'}}", "bytes long"),
            ($"{{'id': 10, 'x': {new string('[', 20)}{new string(']', 20)}}}", "not valid JSON"),
            ("{'id': 11, 'type': 'cuff', 'systolic_mmhg': 80, 'weigth_kg': 70}", "no member \"weigth_kg\""),
        ];
        foreach ((string payload, string error) in cases)
        {
            JsonNode reply = await dashboard.AskAsync(payload.Replace('\'', '"'));
            Assert.False((bool)reply["ok"]!);
            Assert.Contains(error, (string?)reply["error"]);
        }

        Assert.Contains("retained", (string?)(await dashboard.AskAsync("""{"id": "r", "type": "stop"}""", retain: true))["error"]);
        int rows = dashboard.On("features").Count;
        await Wait.UntilAsync(() => dashboard.On("features").Count > rows, "more features");
        chair.Terminate();
        await EndsAsync(chair, dashboard);
    }

    [Fact]
    public async Task With_the_broker_down_the_session_runs_to_its_end_and_all_is_delivered_later()
    {
        string cuff = _folder.Write("cuff.csv", "time_s,systolic_mmhg\n50,80\n");
        using Executable chair = Chair("--source", Places.Fixture("recording-v1.idh"), "--cuff", cuff, "--speed", "1000");

        bool HasEnded() =>
            Directory.Exists(_folder["data/sessions"])
            && Directory.GetFiles(_folder["data/sessions"]) is [var path]
            && File.ReadAllBytes(path) is [.., (byte)'E', 0, 0, 0, 0];
        await Wait.UntilAsync(HasEnded, "the recording's end");
        Assert.False(chair.HasExited);
        await _broker.StartAsync();
        Outcome outcome = await chair.WaitAsync();

        using Dashboard late = await Dashboard.ConnectAsync(_broker);
        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains("cannot be used", outcome.Output);
        Assert.Equal("low_pressure", (string?)(await late.WaitForAsync("alarms"))["active"]![0]!["alarm"]);
    }

    [Fact]
    public async Task A_chair_returns_to_a_restarted_broker_with_its_alarms_and_its_will_tells_of_its_death()
    {
        using (Dashboard before = await Dashboard.ConnectAsync(await _broker.StartAsync()))
        {
            using Executable chair = Chair("--source", "sim:stable", "--speed", "10");
            await before.WaitForAsync("features");
            await before.AskAsync("""{"id": "a", "type": "cuff", "systolic_mmhg": 76}""");

            _broker.Kill();
            using Dashboard after = await Dashboard.ConnectAsync(await _broker.StartAsync());
            await after.WaitForAsync("alarms", panel => (string?)panel["sounding"] == "high");
            Assert.Equal("simulated", (string?)(await after.WaitForAsync("info"))["source_kind"]);
            Assert.True((bool)(await after.AskAsync("""{"id": "b", "type": "acknowledge"}"""))["ok"]!);

            chair.Kill();
            Assert.False((bool)(await after.WaitForAsync("status", status => !(bool)status["online"]!))["planned"]!);
        }
    }

    [Fact]
    public async Task A_chair_that_waits_for_start_takes_one_patient_after_another()
    {
        using Dashboard dashboard = await Dashboard.ConnectAsync(await _broker.StartAsync());
        using Executable chair = Chair("--source", "sim:stable", "--config", _folder.Write("chair.json", """{"auto_start": false}"""));
        await dashboard.WaitForAsync("info");

        Assert.Contains("No session", (string?)(await dashboard.AskAsync("""{"id": 0, "type": "cuff", "systolic_mmhg": 120}"""))["error"]);
        foreach (string code in (string[])["p1", "p2"])
        {
            await dashboard.AskAsync($$"""{"id": "start {{code}}", "type": "start", "patient_code": "{{code}}"}""");
            Assert.Equal(1, (int)(await dashboard.WaitForAsync("events", row => (string?)row["patient_code"] == code))["seq"]!);
            await dashboard.AskAsync($$"""{"id": "stop {{code}}", "type": "stop"}""");
        }

        Assert.Equal(2, Directory.GetFiles(_folder["data/sessions"]).Length);
        string[] rival = ["chair", "--source", "sim:stable", "--data", _folder["data"], "--broker", _broker.Url];
        Assert.Contains("no other chair", (await Executable.RunAsync(rival)).Error);
    }

    private static async Task EndsAsync(Executable chair, Dashboard dashboard)
    {
        Outcome outcome = await chair.WaitAsync();
        Assert.True(outcome.ExitCode == 0, outcome.Error);
        await dashboard.WaitForAsync("status", status => (bool?)status["planned"] == true);
    }

    private Executable Chair(params string[] arguments) =>
        new(["chair", "--unit", "u", "--chair", "c", "--broker", _broker.Url, "--data", _folder["data"], .. arguments]);

    private void AssertSame(string table, List<JsonNode> messages)
    {
        List<Dictionary<string, string>> rows = Executable.ReadCsv(_folder[$"out/{table}"]);
        Assert.NotEmpty(rows);
        string AsRow(JsonNode message) => string.Join('|', rows[0].Keys.Select(name => Dashboard.Cell(message[name])));
        Assert.Equal(rows.Select(row => string.Join('|', row.Values)), messages.Select(AsRow));
    }
}
