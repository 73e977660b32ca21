using System.Net;
using System.Text.Json.Nodes;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Time.Testing;

namespace EdgeIdh.Tests.Gateway;

/// <summary>Summaries in the store, and the routes on them. It is 10 April in New York.</summary>
public sealed class QualityTests
{
    private const string Unit = "/api/v1/units/u";
    private const string Session = "chairs/c/sessions/s";
    private const string March = "from=2026-03-01&to=2026-03-31";
    private const string Ended = "'type':'session','state':'ended'";

    private static readonly DateTimeOffset MidMarch = new(2026, 3, 15, 12, 0, 0, TimeSpan.Zero);

    private readonly FakeTimeProvider _time = new(new DateTimeOffset(2026, 4, 10, 16, 0, 0, TimeSpan.Zero));

    public QualityTests() => _time.SetLocalTimeZone(TimeZoneInfo.FindSystemTimeZoneById("America/New_York"));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_kept_summary_follows_late_messages_answers_at_the_gateway_corrections_and_erasure(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres, time: _time);
        async Task ExpectAsync(string member, string before, string after, Func<Task> change)
        {
            await CatchUpAsync(gateway);
            Assert.Equal(before, await FigureAsync(gateway, member));
            await change();
            Assert.Equal(after, await FigureAsync(gateway, member));
        }

        SessionMessage[] all = Messages(
            "s", MidMarch,
            Started("a"), Cuff(1, 140), Cuff(2, 80), Red("raised"), Cuff(3, 70), Cuff(3, 70, "withdraw"), Ended);
        StoreTests.Write(gateway, MidMarch, all[6], all[4], all[0], all[1], all[3]);
        Task Arrives(int index) => Task.FromResult(StoreTests.Write(gateway, MidMarch, all[index]));
        await ExpectAsync("nadir90_sessions", "1", "0", () => Arrives(5));
        await ExpectAsync("incomplete_sessions", "1", "0", () => Arrives(2));

        var answer = new AlarmEntry(0, MidMarch, "u", "c", "s", 32, "low_pressure", "high", "acknowledged", "", "ana");
        await ExpectAsync("median_response_s", "", "12", () => LogAsync(gateway, answer));
        var logged = gateway.Database.Write(db => StoredAlarms.Of(db, new ChairId("u", "c"), "s"));
        Assert.Equal("ana", Assert.Single(logged).Answer!.Event.By);

        const string Weights = """{"weight_after_kg": 71, "target_weight_kg": 70}""";
        Task AmendAsync() => SendAsync(gateway, HttpMethod.Post, $"{Session}/treatment", Weights);
        await ExpectAsync("missed_target_sessions", "0", "1", AmendAsync);

        // That target was the wrong patient's own, so it goes with their code.
        await SendAsync(gateway, HttpMethod.Put, "patient/settings?code=a", """{"target_weight_kg": 70}""");
        Task CorrectAsync() => SendAsync(gateway, HttpMethod.Put, $"{Session}/patient", """{"patient_code": "b"}""");
        await ExpectAsync("missed_target_of", "1", "0", CorrectAsync);
        await SendAsync(gateway, HttpMethod.Delete, "patient?code=a");
        await SendAsync(gateway, HttpMethod.Put, "patient/settings?code=b", """{"limit_mmhg": 95}""");
        JsonNode patient = Assert.Single(await gateway.Web.ListAsync($"{Unit}/patients"));
        Assert.Equal("b 1 95", $"{patient["patient_code"]} {patient["recent_falls"]} {patient["limit_mmhg"]}");
        Assert.Equal(80, (int)(await gateway.Web.ListAsync("/api/v1/sessions"))[0]["summary"]!["lowest_mmhg"]!);

        await ExpectAsync("sessions", "1", "0", () => SendAsync(gateway, HttpMethod.Delete, "patient?code=b"));
        Assert.Empty(await gateway.Web.ListAsync($"{Unit}/patients"));
        Assert.False(gateway.Database.Write(db => db.HasRows($"select 1 from session_summaries")));
    }

    [Fact]
    public async Task A_summary_that_was_made_before_a_change_is_not_kept()
    {
        await using TestGateway gateway = await TestGateway.StartAsync(time: _time);
        SessionMessage[] all = Messages("s", MidMarch, Started("a"), Cuff(1, 80), Ended);
        StoreTests.Write(gateway, MidMarch, all[0], all[2]);
        StoredSession read = gateway.Database.Write(db => SessionTable.Get(db, new ChairId("u", "c"), "s"));
        var outdated = gateway.Database.Write(db => SessionStory.Figures(db, read));

        StoreTests.Write(gateway, MidMarch, all[1]);

        Assert.False(gateway.Database.Write(db => SummaryTable.TryKeep(db, read, outdated)));
        Assert.Equal("1", await FigureAsync(gateway, "nadir90_sessions"));
    }

    [Fact]
    public async Task No_message_however_odd_keeps_a_session_from_being_summed_up_and_served()
    {
        await using TestGateway gateway = await TestGateway.StartAsync(time: _time);
        string[] numbers = ["0", "-1", "70", "1e308", "-1e308", "1e-320", "null"];
        string[] kinds =
        [
            Red("raised"), Red("acknowledged"), Red("cleared"), Cuff(1, 80), Cuff(1, 80, "withdraw"), Ended,
            "'type':'limits','systolic_mmhg':#", "'type':'action','action':'saline','volume_ml':#", "'type':'symptom'",
            "'type':'treatment','weight_after_kg':#,'target_weight_kg':#,'uf_removed_ml':#", "'type':'lost'",
            "'type':'machine','uf_mean_rate_ml_h':#", "'type':'cuff','systolic_mmhg':120,'diastolic_mmhg':#",
        ];
        var random = new Random(1);
        SessionMessage Odd(int session, int seq)
        {
            string kind = kinds[random.Next(kinds.Length)];
            string[] parts = $"{{'session':'s{session}','seq':{seq},'time_s':#,{kind}}}".Split('#');
            string json = parts.Aggregate((left, right) => left + numbers[random.Next(numbers.Length)] + right);
            return ReceivedMessage.Decode(Topic.Events, new RawJson(json.Replace('\'', '"')).Utf8).AsSessionMessage()!;
        }

        for (int session = 0; session < 60; session++)
            StoreTests.Write(gateway, MidMarch, [.. Enumerable.Range(1, 12).Select(seq => Odd(session, seq))]);

        await CatchUpAsync(gateway);
        Assert.Contains("\"sessions\":60", await TextAsync(gateway, $"quality?{March}"));
        Assert.Equal(61, (await TextAsync(gateway, $"quality/sessions.csv?{March}")).Count('\n'));
    }

    [Fact]
    public async Task Only_real_sessions_that_are_over_and_began_on_those_days_at_the_gateway_count()
    {
        await using TestGateway gateway = await TestGateway.StartAsync(time: _time);

        // The clocks go forward in March, so its first midnight is at 05:00 UTC and its last at 04:00.
        var first = new DateTimeOffset(2026, 3, 1, 5, 0, 0, TimeSpan.Zero);
        var next = new DateTimeOffset(2026, 4, 1, 4, 0, 0, TimeSpan.Zero);
        Sit(gateway, "february", first.AddMilliseconds(-1), Started("a"), Cuff(1, 80), Ended);
        Sit(gateway, "first", first, Started("=1+1"), Cuff(1, 80), Red("raised"), Red("cleared"), Ended);
        Sit(gateway, "last", next.AddMilliseconds(-1), Started("a"), Ended);
        Sit(gateway, "april", next, Started("a"), Cuff(1, 120), Ended);
        Sit(gateway, "abandoned", MidMarch, Started("a"), Cuff(1, 120));
        Sit(gateway, "simulated", MidMarch, Started("a", "simulated"), Cuff(1, 80), Ended);
        Sit(gateway, "replayed", MidMarch, Started("a", "file"), Cuff(1, 80), Ended);
        StoreTests.Write(gateway, _time.GetUtcNow(), Messages("open", MidMarch, Started("a"), Cuff(1, 80)));
        SessionMessage[] headless = Messages("headless", MidMarch, Started("a", "simulated"), Cuff(1, 80), Ended)[1..];
        StoreTests.Write(gateway, MidMarch, headless);

        Assert.Equal("last abandoned first", await BehindAsync(gateway, ""));
        Assert.Equal("first", await BehindAsync(gateway, "&figure=red_alarms_unanswered"));
        Assert.Equal("simulated", await BehindAsync(gateway, "&source=simulated"));
        JsonNode report = await gateway.Web.WaitForAsync($"{Unit}/quality?{March}");
        Assert.Equal("1 of 2", $"{report["nadir90_sessions"]} of {report["nadir90_of"]}");
        Assert.Equal("America/New_York", (string?)report["time_zone"]);
        Assert.Equal(
            """{"simulated":1,"replayed":1,"real":0,"open":1,"pending":1}""", report["left_out"]!.ToJsonString());

        string months = await TextAsync(gateway, "quality.csv?from=2026-01-31&to=2026-04-01");
        Assert.Equal(
            ["period sessions", "2026-01 0", "2026-02 1", "2026-03 3", "2026-04 1", "all 5"],
            months.TrimEnd().Split('\n').Select(line => line.Split(',')).Select(cells => $"{cells[2]} {cells[6]}"));
        Assert.Contains("\n'=1+1,2026-03-01,", await TextAsync(gateway, $"quality/sessions.csv?{March}"));

        // The patient's simulated and replayed falls are not theirs.
        JsonNode page = await gateway.Web.WaitForAsync($"{Unit}/patient/record?code=a");
        Assert.Equal("1 of 3", $"{page["patient"]!["recent_falls"]} of {page["patient"]!["recent_sessions"]}");
        Assert.Equal(7, page["sessions"]!.AsArray().Count);

        string[] refused =
        [
            "quality?from=2026-02-30", "quality?from=03/01/2026", "quality?from=2026-03-02&to=2026-03-01",
            "quality?to=2026-03-01T00:00:00Z", "quality?source=all", "quality/sessions?figure=x", "patients?after=-1",
        ];
        foreach (string query in refused)
        {
            (HttpStatusCode status, _) = await gateway.Web.SendAsync(HttpMethod.Get, $"{Unit}/{query}");
            Assert.Equal(HttpStatusCode.BadRequest, status);
        }
    }

    [Fact]
    public async Task The_list_counts_in_order_and_a_search_ignores_case_and_punctuation_but_puts_the_very_code_first()
    {
        await using TestGateway gateway = await TestGateway.StartAsync(time: _time);
        foreach (string code in (string[])["p10", "P-1", "p9", "p1", "q%25"])
            await SendAsync(gateway, HttpMethod.Put, $"patient/settings?code={code}", "{}");
        Sit(gateway, "s", MidMarch, Started("p9"), Cuff(1, 80), Ended);
        async Task<string> CodesAsync(string query) => string.Join(
            ' ',
            (await gateway.Web.ListAsync($"{Unit}/patients?{query}", limit: 2)).Select(each => each["patient_code"]));

        Assert.Equal("P-1 p1 p9 p10 q%", await CodesAsync("order=code"));
        Assert.Equal("p9 P-1 p1 p10 q%", await CodesAsync("order=falls"));
        Assert.Equal("p1 P-1 p10", await CodesAsync("search=p1"));
        Assert.Equal("q%", await CodesAsync("search=%25"));
    }

    [Fact]
    public async Task Exports_hold_the_weights_and_a_patients_own_file_holds_the_rest_but_nobody_elses_code()
    {
        using var folder = new TempFolder();
        await using TestGateway gateway = await TestGateway.StartAsync();
        string[] store = ["--unit", "u", "--data", gateway.Settings.DataPath];
        DateTimeOffset started = DateTimeOffset.UtcNow.AddDays(-1);
        const string Corrected = "'type':'patient','patient_code':'a'";
        Sit(gateway, "s", started, Started("stranger"), Corrected, Cuff(1, 80), "'type':'symptom','note':'ow'", Ended);
        await SendAsync(gateway, HttpMethod.Post, $"{Session}/treatment", """{"weight_after_kg": 71.5}""");
        await SendAsync(gateway, HttpMethod.Put, "patient/settings?code=a", """{"limit_mmhg": 95}""");

        await Executable.SucceedAsync(["patients", "export", "--out", folder["unit.csv"], .. store]);
        await Executable.SucceedAsync(["patients", "import", folder["unit.csv"], .. store]);
        await Executable.SucceedAsync(["patients", "export", "a", "--out", folder["a.json"], .. store]);

        string text = await File.ReadAllTextAsync(folder["a.json"], TestContext.Current.CancellationToken);
        JsonNode file = JsonNode.Parse(text)!;
        JsonNode session = file["sessions"]![0]!;
        Assert.Equal(95, (int)file["settings"]![0]!["limit_mmhg"]!);
        Assert.Equal("ow", (string?)session["events"]![3]!["note"]);
        Assert.Equal(71.5, (double)session["amendments"]![0]!["weight_after_kg"]!);
        Assert.Equal(71.5, (double)file["imported_sessions"]![0]!["summary"]!["weight_after_kg"]!);
        Assert.DoesNotContain("stranger", text);

        // The import is the same session again.
        Assert.Equal(1, (int)(await gateway.Web.WaitForAsync($"{Unit}/quality?from=2000-01-01"))["sessions"]!);
    }

    [Fact]
    public async Task On_real_sessions_the_counts_are_those_of_an_independent_script()
    {
        string table = Places.RealCuffTable();
        string counter = Path.Combine(Places.Repository, "tests", "benchmarks", "quality.py");
        using var script = Executable.Of(["python3", counter, table]);
        JsonNode expected = JsonNode.Parse((await script.WaitAsync()).Output)!;
        await using TestGateway gateway = await TestGateway.StartAsync();

        await Executable.SucceedAsync(
            "patients", "import", table, "--unit", "u", "--last-session", "2025-12-31",
            "--data", gateway.Settings.DataPath);
        await gateway.TidyAsync();

        JsonNode report = await gateway.Web.WaitForAsync($"{Unit}/quality?from=2020-01-01&to=2025-12-31");
        Assert.All(expected["figures"]!.AsObject(), figure => Assert.Equal($"{figure.Value}", $"{report[figure.Key]}"));
        Assert.Equal(
            expected["falls_of_frequent"]!.AsObject().Select(each => $"{each.Key} {each.Value}").Order(),
            report["frequent"]!.AsArray().Select(each => $"{each!["patient_code"]} {each["nadir90_sessions"]}").Order());
        Assert.Equal((int)report["sessions"]!, report["months"]!.AsArray().Sum(month => (int)month!["sessions"]!));
        Assert.Null(report["kdoqi_percent"]);
    }

    [Fact]
    public async Task A_patients_settings_reach_each_of_their_sessions_and_never_the_next_patients()
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        using Dashboard bridge = await Dashboard.ConnectAsync(gateway.Broker.Port);
        const string Own = """{"limit_mmhg": 105, "access": "graft", "target_weight_kg": 61}""";
        await SendAsync(gateway, HttpMethod.Put, "chairs/c/hosted");
        await SendAsync(gateway, HttpMethod.Put, "patient/settings?code=a", Own);
        static string Standing(JsonNode? info) =>
            $"{info?["patient_code"]} {info?["limit_mmhg"]} {info?["access"]} {info?["treatment"]?["target_weight_kg"]}";
        Task ShowsAsync(string expected) =>
            gateway.Web.WaitForAsync(Web.Chair, view => Standing(view["info"]) == expected);
        await gateway.Web.WaitForAsync(Web.Chair, view => (bool)view["online"]!);

        await gateway.Web.CommandAsync("{'type': 'start', 'patient_code': 'a'}");
        await ShowsAsync("a 105 graft 61");
        await gateway.Web.CommandAsync("{'type': 'stop'}");
        await gateway.Web.CommandAsync("{'type': 'start', 'patient_code': 'b'}");
        await ShowsAsync("b 90 unknown ");

        // Straight over MQTT, where the gateway can add nothing to the command.
        await bridge.SayAsync("commands", "{'id': '1', 'type': 'correct_patient', 'patient_code': 'a'}");
        await ShowsAsync("a 105 graft 61");
        await SendAsync(gateway, HttpMethod.Put, "patient/settings?code=a", """{"limit_mmhg": 100}""");
        await ShowsAsync("a 100 unknown ");
        await bridge.SayAsync("commands", "{'id': '2', 'type': 'correct_patient', 'patient_code': 'b'}");
        await ShowsAsync("b 90 unknown ");

        JsonNode page = await gateway.Web.WaitForAsync($"{Unit}/patient/record?code=a");
        Assert.Equal(
            ["100 anonymous", "105 anonymous"],
            page["changes"]!.AsArray().Select(each => $"{each!["limit_mmhg"]} {each["by"]}"));
    }

    private static string Started(string code, string source = "hardware") =>
        $"'type':'session','state':'started','patient_code':'{code}','source_kind':'{source}'";

    private static string Cuff(int number, int mmHg, string decision = "include") =>
        $"'type':'cuff','reading':{number},'systolic_mmhg':{mmHg},'override':'{decision}'";

    private static string Red(string state) =>
        $"'type':'alarm','alarm':'low_pressure','priority':'high','state':'{state}'";

    private static SessionMessage[] Messages(string session, DateTimeOffset time, params string[] events) =>
        [.. events.Select((members, i) => StoreTests.Message(session, i + 1, members, time))];

    private static void Sit(TestGateway gateway, string session, DateTimeOffset time, params string[] events) =>
        StoreTests.Write(gateway, time, Messages(session, time, events));

    private static Task<bool> LogAsync(TestGateway gateway, AlarmEntry line) => gateway.Database.WriteAsync(db =>
    {
        line.Store(db);
        return true;
    });

    private static async Task CatchUpAsync(TestGateway gateway)
    {
        await gateway.Services.GetServices<IHostedService>().OfType<Summariser>().Single().CatchUpAsync(default);
        Assert.False(gateway.Database.Write(db => db.HasRows($"select 1 from sessions where stale = 1")));
    }

    private static async Task SendAsync(TestGateway gateway, HttpMethod method, string path, string? json = null) =>
        Assert.InRange((int)(await gateway.Web.SendAsync(method, $"{Unit}/{path}", json)).Status, 200, 299);

    private static Task<string> TextAsync(TestGateway gateway, string path) =>
        gateway.Web.Http.GetStringAsync($"{Unit}/{path}");

    private static async Task<string> FigureAsync(TestGateway gateway, string member) =>
        $"{(await gateway.Web.WaitForAsync($"{Unit}/quality?{March}"))[member]}";

    private static async Task<string> BehindAsync(TestGateway gateway, string query) => string.Join(
        ' ', (await gateway.Web.ListAsync($"{Unit}/quality/sessions?{March}{query}")).Select(each => each["session"]));
}
