using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Contracts.Study;
using Npgsql;

namespace EdgeIdh.Tests.Dashboards;

/// <summary>What docs/mqtt.md gives to those who build dashboards, against a real chair, gateway and PostgreSQL.</summary>
public sealed class DashboardTests(DashboardTests.Session session) : IClassFixture<DashboardTests.Session>
{
    private static readonly string Page = File.ReadAllText(Path.Combine(Places.Repository, "docs", "mqtt.md"));

    [Fact]
    public void The_document_has_every_topic_and_each_real_payload_fits_its_schema_with_no_member_left_out()
    {
        // These need a power cut, a damaged outbox, a failed disk, a patient with settings or a study, so they come
        // from the code that writes them.
        var study = new StudyTerms("id", 900, DateTimeOffset.UnixEpoch);
        Message[] rare =
        [
            Payloads.Lost("s", 7),
            Payloads.Numbered("s", 8, DateTimeOffset.UnixEpoch, new SessionResumed(60)),
            Payloads.Numbered("s", 1, DateTimeOffset.UnixEpoch, new SessionStarted("p", AccessType.Graft) { SettingsRevision = 1 }, "file"),
            Payloads.Numbered("s", 9, DateTimeOffset.UnixEpoch, new PatientRestated(60, "p", 0) { SettingsRevision = 1 }),
            new Checkpoint("owner", [], []).ToMessage(),
            new Receipt(null, 0, study.Started) { Study = study }.ToMessage(),
            Payloads.Numbered("s", 9, study.Started, new StudyChanged(0, StudyStep.Joined, study.Id, 900, 0)),
            new(Topic.Unblinded, System.Text.Encoding.UTF8.GetBytes(session.Dashboard.On("features")[0].ToJsonString())),
            new(Topic.Scores, CommandJson.Write(new ScoreCommand("mine", 0.5) { Id = "1" })),
        ];
        string[] topics = [.. Enum.GetValues<Topic>().Select(Names.Name), "recording_requests", "recording_answers"];
        Assert.Equal(topics.Order(), AsyncApi.Topics.Order());
        Assert.All(Enum.GetValues<Topic>(), topic =>
        {
            JsonNode[] messages = AsyncApi.Messages(topic.Name());
            IEnumerable<JsonNode> rareOnes = rare
                .Where(message => message.Topic == topic)
                .Select(message => JsonNode.Parse(message.Payload)!);
            ILookup<string?, JsonNode> payloads =
                session.Dashboard.On(topic.Name()).Concat(rareOnes).ToLookup(payload => (string?)payload["type"]);

            Assert.Equal(messages.Select(AsyncApi.TypeOf).Order(), payloads.Select(alike => alike.Key).Order());
            Assert.Equal("", string.Join('\n', messages.SelectMany(message => AsyncApi.Errors(message, payloads[AsyncApi.TypeOf(message)]))));
            Assert.Equal(new Message(topic, []).IsState, (bool)AsyncApi.Document["operations"]![topic.Name()]!["bindings"]!["mqtt"]!["retain"]!);
            Assert.All(topic is Topic.Commands or Topic.Scores ? [] : messages, message =>
            {
                var described = message["payload"]!["properties"]!.AsObject().Select(member => member.Key);
                var sent = payloads[AsyncApi.TypeOf(message)].SelectMany(payload => payload.AsObject());
                Assert.Empty(described.Except(sent.Select(member => member.Key)));
            });
        });
    }

    [Fact]
    public void The_document_has_every_command_alarm_and_role_and_its_schemas_refuse_what_is_wrong()
    {
        string refusal = Assert.Throws<BadInputException>(() => CommandJson.Read(System.Text.Json.JsonElement.Parse("""{"type": "none"}"""))).Message;
        JsonNode schemas = AsyncApi.Document["components"]!["schemas"]!;
        IEnumerable<string?> Listed(string schema) => schemas[schema]!["enum"]!.AsArray().Select(name => (string?)name);

        Assert.Equal(refusal.Split(": ")[^1].TrimEnd('.').Split(", ").Order(), AsyncApi.Messages("commands").Select(AsyncApi.TypeOf).Order());
        IEnumerable<Alarm> chairAlarms = Enum.GetValues<Alarm>().Where(alarm => alarm.Definition().Origin != AlarmOrigin.Gateway);
        Assert.Equal(chairAlarms.Select(alarm => alarm.Name()).Order(), Listed("alarm").Order());
        Assert.Equal(Enum.GetValues<Role>().Select(role => role.Name()).Order(), Listed("role").Order());
        string[] wrongOnes = ["{}", """{"online": 1}""", """{"online": true, "new": 1}"""];
        JsonNode status = AsyncApi.Messages("status")[0];
        Assert.All(wrongOnes, wrong => Assert.NotEmpty(AsyncApi.Errors(status, [JsonNode.Parse(wrong)!])));
    }

    [Fact]
    public async Task The_pages_subscriber_has_ten_lines_and_prints_alarms_and_risks()
    {
        string script = Block("python").Replace("1883", $"{session.Gateway.Broker.Port}", StringComparison.Ordinal);
        using Process python = Process.Start(new ProcessStartInfo("/usr/bin/python3", ["-c", script]) { RedirectStandardOutput = true })!;
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        async Task<string?> LineAsync() =>
            await python.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromSeconds(90), cancellation);
        try
        {
            Assert.Equal("u c alarms []", await LineAsync());
            JsonNode row = session.Dashboard.On("features").Last(row => row["cuff_risk"] is not null);
            await session.Dashboard.PublishAsync("edgeidh/v1/u/c/features", System.Text.Encoding.UTF8.GetBytes(row.ToJsonString()));
            Assert.Equal((double)row["cuff_risk"]!, double.Parse((await LineAsync())!["u c features ".Length..], null));
            Assert.Equal(10, script.Split('\n').Length);
        }
        finally
        {
            python.Kill();
        }
    }

    [Fact]
    public async Task Grafanas_queries_run_with_a_readers_rights_and_plot_packed_features_for_a_week()
    {
        JsonNode board = JsonNode.Parse(File.ReadAllText(Path.Combine(Places.Repository, "deploy", "grafana-dashboard.json")))!;
        using var database = new NpgsqlConnection($"{session.Gateway.Settings.Database};Pooling=false;GSS Encryption Mode=Disable");
        database.Open();
        Dictionary<string, string> variables = new() { ["__from"] = "0", ["__to"] = $"{DateTimeOffset.UtcNow.AddDays(1).ToUnixTimeMilliseconds()}" };
        List<object[]> Run(string sql)
        {
            foreach (var variable in variables)
                sql = sql.Replace($"${{{variable.Key}}}", variable.Value, StringComparison.Ordinal);
            using var command = new NpgsqlCommand(sql, database);
            using NpgsqlDataReader reader = command.ExecuteReader();
            return [.. reader.Cast<System.Data.IDataRecord>().Select(row => Enumerable.Range(0, row.FieldCount).Select(row.GetValue).ToArray())];
        }

        static string NameOf(JsonNode panel, JsonNode target) =>
            $"{panel["title"]}".Split(':')[0] + $" {target["refId"]}";
        Dictionary<string, List<object[]>> Panels() => board["panels"]!.AsArray()
            .SelectMany(
                panel => panel!["targets"]!.AsArray(),
                (panel, target) => (NameOf(panel!, target!), Run((string)target!["rawSql"]!)))
            .ToDictionary();
        Run($"{Block("sql")} set role grafana");
        foreach (JsonNode variable in board["templating"]!["list"]!.AsArray().Where(variable => (string?)variable!["type"] == "query")!)
            variables[$"{variable["name"]}:sqlstring"] = $"'{Assert.Single(Run((string)variable["query"]!))[0]}'";
        await session.Gateway.TidyAsync();
        Assert.Equal(1, session.Gateway.Database.Read(db => db.QueryWhole($"select count(*) from packed_features")));
        Dictionary<string, List<object[]>> panels = Panels();

        List<JsonNode> features = [.. session.Dashboard.On("features").DistinctBy(row => (int)row["seq"]!).OrderBy(row => (int)row["seq"]!)];
        IEnumerable<double> allSystolics = session.Dashboard.On("events")
            .Where(each => (string?)each["type"] == "cuff")
            .Select(each => (double)each["systolic_mmhg"]!);
        double[] systolics = [.. allSystolics.Where(mmHg => mmHg != 76).Distinct().Order()];
        Assert.All(panels.Values, Assert.NotEmpty);
        Assert.Equal([0L, 0L, 1L], panels["Sessions A"][0]);
        Assert.Equal(["u", "c", "p71", "simulated"], panels["Session list A"][0][1..5]);
        Assert.Equal(systolics[0], panels["Session list A"][0][6]);
        Assert.Equal(systolics, panels["Pressure A"].Select(row => (double)row[1]).Distinct().Order());
        Assert.Equal(features.Select(row => (double?)row["cuff_risk"]), panels["Forecast A"].Select(row => row[1] as double?));
        Assert.Equal(
            features.Select(row => ((DateTime)row["time"]!, (double?)row["heart_rate_bpm"])),
            panels["Heart rate A"].Select(row => ((DateTime)row[0], row[1] as double?)));
        Assert.Equal(
            features.Select(row => ((double?)row["sbp_estimate_mmhg"], (double?)row["limit_mmhg"])),
            panels["Pressure B"].Select(row => (row[1] as double?, row[2] as double?)));
        Assert.Contains(panels["Alarms raised A"], row => row is ["low_pressure", > 0L]);

        await session.Gateway.Database.WriteAsync(db => db.Execute($"update sessions set received_ms = 0"), TestContext.Current.CancellationToken);
        await session.Gateway.TidyAsync();
        Assert.Equal(["Pressure B", "Forecast A", "Heart rate A"], Panels().Where(panel => panel.Value.Count == 0).Select(panel => panel.Key));
        variables["session:sqlstring"] = "''";
        Assert.Empty(Panels()["Pressure A"]);
    }

    private static string Block(string language) => Regex.Match(Page, $"```{language}\n(.*?)\n```", RegexOptions.Singleline).Groups[1].Value;

    /// <summary>A simulated session that is given each of the document's example commands, in their order.</summary>
    public sealed class Session : IAsyncLifetime
    {
        internal TestGateway Gateway { get; private set; } = null!;

        internal Dashboard Dashboard { get; private set; } = null!;

        public async ValueTask InitializeAsync()
        {
            using var folder = new TempFolder();
            Gateway = await TestGateway.StartAsync(postgres: true);
            Dashboard = await Dashboard.ConnectAsync(Gateway.Broker.Port);
            string[] places = ["--unit", "u", "--chair", "c", "--broker", $"{Gateway.Broker}", "--data", folder.Root];
            using var chair = new Executable(
                ["chair", .. places, "--source", "sim:stable", "--speed", "100"], ("EDGEIDH_AUTO_START", "false"));
            await Dashboard.WaitForAsync("health");
            foreach (JsonNode command in AsyncApi.Messages("commands").Select(message => message["examples"]![0]!["payload"]!.DeepClone()))
                await GiveAsync(command);
            await Gateway.Web.WaitForAsync("/api/v1/sessions", page => page["items"]!.AsArray().Any(each => (bool)each!["complete"]!));
            await Dashboard.WaitForAsync("events", each => (string?)each["state"] == "ended");
            chair.Terminate();
            await Dashboard.WaitForAsync("status", status => !(bool)status["online"]!);

            // Two chairs with one id are the quickest way to an alarm of the gateway's.
            foreach (string instance in (string[])["a", "b", "a"])
                await Dashboard.SayAsync("status", $"{{'online': true, 'instance': '{instance}'}}");
            await Dashboard.WaitForAsync("gateway_alarms");
        }

        public async ValueTask DisposeAsync()
        {
            Dashboard.Dispose();
            await Gateway.DisposeAsync();
        }

        private async Task GiveAsync(JsonNode command)
        {
            // The simulated cuff may have taken readings of its own.
            if (command["reading"] is not null)
                command["reading"] = (int)(await Dashboard.WaitForAsync("events", each => (double?)each["systolic_mmhg"] == 76))["reading"]!;
            if (command["time"] is not null)
                command["time"] = Wire.Text(DateTimeOffset.UtcNow);
            if ((string?)command["type"] == "stop")
            {
                await Dashboard.WaitForAsync("waveform", waveform => waveform["ring_beat"] is not null);
                await Dashboard.WaitForAsync("features", row => row["risk"] is not null);
            }

            await Dashboard.PublishAsync("edgeidh/v1/u/c/commands", System.Text.Encoding.UTF8.GetBytes(command.ToJsonString()));
            Assert.Null((string?)(await Dashboard.WaitForAsync("replies", reply => JsonNode.DeepEquals(reply["id"], command["id"])))["error"]);
        }
    }
}
