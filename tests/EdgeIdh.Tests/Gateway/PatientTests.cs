using System.Diagnostics;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Tests.Gateway;

/// <summary>A gateway's histories, with the test speaking for the chairs.</summary>
public sealed class PatientTests : IDisposable
{
    private const string Patient = "/api/v1/units/u/patient?code=";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_history_is_the_patients_own_recent_real_sessions_as_last_corrected(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres);
        using Dashboard chair = await Dashboard.ConnectAsync(gateway.Broker.Port), elsewhere = await Dashboard.ConnectAsync(gateway.Broker.Port, "other/c");
        await TellAsync(chair, "months-ago", 61, Started("a"), Cuff(1, 71), Ended);
        await TellAsync(
            chair,
            "plain",
            9,
            Started("a"),
            Cuff(1, 150),
            Cuff(2, 40),
            Cuff(3, 88),
            Cuff(2, 40, "withdraw"),
            Cuff(3, 88, "exclude"),
            "'type': 'cuff', 'reading': 'x'",
            Ended);
        await TellAsync(chair, "was-b", 7, Started("b"), Cuff(1, 120), Corrected("'c'"), Corrected("'a'"), Ended);
        await TellAsync(chair, "was-a", 6, Started("a"), Cuff(1, 72), Corrected("null"), Ended);
        await TellAsync(chair, "simulated", 5, Started("a", "simulated"), Cuff(1, 73), Ended);
        await TellAsync(chair, "no-readings", 4, Started("a"), Ended);
        await TellAsync(chair, "capital", 3, Started("A"), Cuff(1, 74), Ended);
        await TellAsync(chair, "still-open", 0, Started("a"), Cuff(1, 75));
        await TellAsync(elsewhere, "other-unit", 2, Started("a"), Cuff(1, 76), Ended);
        await StoredAsync(gateway, 9);

        Assert.Equal("9: 88 to 150, 7: 120 to 120", await StartAsync(gateway, chair, "a"));
        Assert.Equal("", await StartAsync(gateway, chair, "b"));
        Assert.Equal("9: 88 to 150, 7: 120 to 120, 5: 73 to 73", await StartAsync(gateway, chair, "a", "simulated"));

        Assert.Equal(HttpStatusCode.OK, await CorrectAsync(gateway, "plain", "{'patient_code': ' b '}"));
        Assert.Equal(HttpStatusCode.Conflict, await CorrectAsync(gateway, "still-open", "{'patient_code': 'b'}"));
        Assert.Equal(HttpStatusCode.NotFound, await CorrectAsync(gateway, "unknown", "{'patient_code': 'b'}"));
        foreach (string bad in (string[])["{'patient': 'b'}", "{'patient_code': 7}", "[]", "{"])
            Assert.Equal(HttpStatusCode.BadRequest, await CorrectAsync(gateway, "was-b", bad));
        Assert.Equal(("7: 120 to 120", "9: 88 to 150"), (await StartAsync(gateway, chair, "a"), await StartAsync(gateway, chair, "b")));
        Assert.Equal(
            ["a ", "b anonymous"],
            (
                await gateway.Web.ListAsync($"{Web.Chair}/sessions/plain/patient")).Select(given => $"{given["patient_code"]} {given["by"]}"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_erased_patient_leaves_no_trace_and_a_chair_cannot_bring_them_back(bool postgres)
    {
        const string Code = "gone/4711";
        string erase = Patient + Uri.EscapeDataString(Code);
        string[] theirs =
        [
            Started(Code),
            Cuff(1, 83),
            "'type': 'alarm', 'alarm': 'low_pressure', 'state': 'raised', 'reason': 'Low.'",
            "'type': 'action', 'note': 'private-note'",
            Ended,
        ];
        await using TestGateway gateway = await TestGateway.StartAsync(
            postgres, settings => settings with { PackAfter = TimeSpan.Zero, Hl7 = new Hl7Settings(new Uri($"mllp://127.0.0.1:{Ports.Free()}")) });
        using Dashboard chair = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await Executable.SucceedAsync(
            ["patients", "import", _folder.Write("past.csv", $"patient,session,time_s,sbp\n{Code},{Day(20)},0,120\n"), .. StoreOf(gateway)]);
        await chair.SayAsync("info", $"{{'session': null, 'patient_code': '{Code}'}}");
        await chair.SayAsync("features", "{'session': 'theirs', 'seq': 6, 'time_s': 5, 'risk': 0.5}");
        await TellAsync(chair, "theirs", 2, theirs[..^1]);
        await TellAsync(chair, "slip", 1, Started(Code), Cuff(1, 131), Corrected("'stays'"), Ended);
        await gateway.Web.WaitForAsync($"{Patient}stays", page => page["items"]!.AsArray().Count == 1);
        Assert.Equal(HttpStatusCode.Conflict, (await gateway.Web.SendAsync(HttpMethod.Delete, erase)).Status);

        await TellAsync(chair, "theirs", 2, theirs);
        await gateway.Web.WaitForAsync($"{Web.Chair}/sessions/theirs", session => (bool)session["complete"]!);
        await gateway.TidyAsync();
        Assert.Single(await RowsAsync(gateway, "packed_features"));

        // The hospital had taken the slip's reading as theirs, and cannot be reached now.
        Sql retraction = $"""
            insert into hospital_messages (session_id, seq, result, patient_code, status, control_id, queued_ms, due_ms)
            select id, 2, 'cuff 1', {Code}, 'W', 'w', {DateTimeOffset.UtcNow}, 0 from sessions where session = 'slip'
            """;
        await gateway.Database.WriteAsync(db => db.Execute(retraction), TestContext.Current.CancellationToken);
        Assert.Contains("hospital", (string?)(await gateway.Web.SendAsync(HttpMethod.Delete, erase)).Body!["error"]);
        await gateway.Database.WriteAsync(
            db => db.Execute($"update hospital_messages set sent_ms = queued_ms where control_id = 'w'"),
            TestContext.Current.CancellationToken);
        Assert.Equal(
            """{"sessions":1,"imported_sessions":1,"recordings":[{"chair":"c","session":"theirs"},{"chair":"c","session":"slip"}]}""",
            (await gateway.Web.SendAsync(HttpMethod.Delete, erase)).Body!.ToJsonString());

        int receipts = chair.On("receipts").Count;
        await TellAsync(chair, "theirs", 2, [.. theirs, .. Enumerable.Repeat("'type': 'lost'", 2)]);
        await Wait.UntilAsync(
            () => chair.On("receipts").Skip(receipts).Any(
                receipt => (string?)receipt["session"] == "theirs" && (int)receipt["seq"]! == 7),
            "the chair to be let go");
        Assert.Equal(HttpStatusCode.NotFound, (await gateway.Web.SendAsync(HttpMethod.Delete, erase)).Status);
        Assert.Empty(await RowsAsync(gateway, "packed_features"));
        Assert.Equal("stays", (string?)Assert.Single(await gateway.Web.ListAsync("/api/v1/sessions"))["patient_code"]);
        Assert.Equal(4, (await gateway.Web.ListAsync($"{Web.Chair}/sessions/slip/events")).Count);
        Assert.Single(await gateway.Web.ListAsync("/api/v1/alarms?session=theirs"));

        string everything = await EverythingAsync(gateway);
        Assert.Equal((true, false, false), (everything.Contains("stays"), everything.Contains(Code), everything.Contains("private-note")));
    }

    [Fact]
    public async Task Past_sessions_are_imported_once_and_the_units_own_are_exported_for_refitting()
    {
        await using TestGateway gateway = await TestGateway.StartAsync();
        using Dashboard chair = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await TellAsync(chair, "also-in-table", 2, Started("a"), Cuff(1, 141), Cuff(2, 101), Ended);
        await TellAsync(chair, "simulated", 1, Started("a", "simulated"), Cuff(1, 73), Ended);
        await StoredAsync(gateway, 2);
        string dated = _folder.Write("dated.csv", $"patient,session,time_s,sbp\na,{Day(2)},0,140\na,{Day(5)},60,85\na,{Day(5)},0,130\na,{Day(90)},0,70\n");
        string numbered = _folder.Write("numbered.csv", "patient,session,time_s,sbp\nb,9,0,109\nb,10,0,110\nb,8,0,108\n");
        string future = _folder.Write("future.csv", $"patient,session,time_s,sbp\na,{Day(8)},0,70\nc,{Day(-3)},0,140\n");
        Task<Outcome> PatientsAsync(params string[] arguments) => Executable.RunAsync(["patients", .. arguments, .. StoreOf(gateway)]);

        Assert.Equal(0, (await PatientsAsync("import", dated)).ExitCode);
        Assert.StartsWith("Imported 3 sessions of 1 patient", (await PatientsAsync("import", dated)).Output);
        Assert.Contains("--last-session", (await PatientsAsync("import", numbered)).Error);
        Assert.Equal(0, (await PatientsAsync("import", numbered, "--last-session", Day(3))).ExitCode);
        Assert.Contains("yet to come", (await PatientsAsync("import", future)).Error);
        Assert.Matches("^[45]: 85 to 130, 2: 101 to 141$", await StartAsync(gateway, chair, "a"));
        Assert.Equal(
            [$"{Day(7)} 108", $"{Day(5)} 109", $"{Day(3)} 110"],
            (await PatientsAsync("show", "b")).Output.Split('\n')[1..^1].Select(
                line => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[..2])));

        Assert.Equal(0, (await PatientsAsync("export", "--out", _folder["own.csv"])).ExitCode);
        CuffSession exported = Assert.Single(CuffTable.Read(_folder["own.csv"], cancellation: TestContext.Current.CancellationToken).Sessions);
        Assert.Equal(
            $"a {Day(2)} 60:141 120:101",
            $"{exported.Patient} {exported.Started:yyyy-MM-dd} {string.Join(' ', exported.Readings.Select(reading => $"{reading.TimeS}:{reading}"))}");
        Assert.Contains("chair c: also-in-table.idh", (await PatientsAsync("erase", "a")).Output);
        Assert.Equal("", await StartAsync(gateway, chair, "a"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_dead_chairs_wrong_code_is_mended_at_the_gateway_and_the_chair_is_told_when_it_is_back(bool postgres)
    {
        await using TestGateway gateway = await TestGateway.StartAsync(postgres);
        using Dashboard chair = await Dashboard.ConnectAsync(gateway.Broker.Port);
        string[] events = [Started("slip"), Cuff(1, 84)];
        await TellAsync(chair, "s", 0, events);
        await StoredAsync(gateway, 1);
        await chair.SayAsync("status", "{'online': false}");
        await gateway.Web.WaitForAsync(Web.Chair, view => !(bool)view["online"]!);
        Assert.Equal(HttpStatusCode.OK, await CorrectAsync(gateway, "s", "{'patient_code': 'right'}"));

        // It comes back, and a history for the old code that it took before it died does not undo the correction.
        events = [.. events, $"{Corrected("'slip'")}, 'by': 'gateway'", "'type': 'session', 'state': 'resumed'"];
        await TellAsync(chair, "s", 0, events);
        JsonNode command = await chair.WaitForAsync("commands", command => (string?)command["type"] == "correct_patient");
        Assert.Equal("right s", $"{command["patient_code"]} {command["session"]}");

        // Once it has taken the correction up, its own word holds again.
        await TellAsync(chair, "s", 0, [.. events, Corrected("'right'"), Corrected("'later'")]);
        await gateway.Web.WaitForAsync($"{Web.Chair}/sessions/s", session => (string?)session["patient_code"] == "later");
    }

    private static string Started(string code, string sourceKind = "hardware") =>
        $"'type': 'session', 'state': 'started', 'patient_code': '{code}', 'source_kind': '{sourceKind}'";

    private static string Corrected(string code) => $"'type': 'patient', 'patient_code': {code}";

    private static string Cuff(int reading, int mmHg, string? decision = null) =>
        $"'type': 'cuff', 'reading': {reading}, 'time_s': {60 * reading}, 'systolic_mmhg': {mmHg}, 'override': {(decision is null ? "null" : $"'{decision}'")}";

    private static string Ended => "'type': 'session', 'state': 'ended'";

    private static string Day(int daysAgo) => $"{DateTime.UtcNow.AddDays(-daysAgo):yyyy-MM-dd}";

    private static string[] StoreOf(TestGateway gateway) =>

        [
            "--unit",
            "u",
            .. gateway.Settings.Database is { } database ? (string[])["--database", database] : ["--data", gateway.Settings.DataPath],
        ];

    /// <summary>Sends a session's events, last first.</summary>
    private static async Task TellAsync(Dashboard chair, string session, int daysAgo, params string[] events)
    {
        for (int seq = events.Length; seq > 0; seq--)
            await chair.SayAsync(
                "events",
                $"{{'session': '{session}', 'seq': {seq}, 'time': '{Wire.Text(DateTimeOffset.UtcNow.AddDays(-daysAgo))}', {events[seq - 1]}}}");
    }

    private static Task<JsonNode> StoredAsync(TestGateway gateway, int sessions) =>
        gateway.Web.WaitForAsync("/api/v1/sessions", page => page["items"]!.AsArray().Count(session => session!["source_kind"] is not null) == sessions);

    private static async Task<HttpStatusCode> CorrectAsync(TestGateway gateway, string session, string json) =>
        (await gateway.Web.SendAsync(HttpMethod.Put, $"{Web.Chair}/sessions/{session}/patient", json.Replace('\'', '"'))).Status;

    /// <returns>The history that came with the command, with each session's age in days.</returns>
    private static async Task<string> StartAsync(TestGateway gateway, Dashboard chair, string code, string sourceKind = "hardware")
    {
        string id = Guid.NewGuid().ToString("N");
        await chair.SayAsync("info", $"{{'session': null, 'source_kind': '{sourceKind}', 'name': '{id}'}}");
        await gateway.Web.WaitForAsync(Web.Chair, view => (string?)view["info"]?["name"] == id);
        Task answered = gateway.Web.CommandAsync($"{{'id': '{id}', 'type': 'start', 'patient_code': '{code}'}}");
        JsonNode history = (await chair.WaitForAsync("commands", command => (string?)command["id"] == id))["history"]!;
        await chair.SayAsync("replies", $"{{'id': '{id}', 'ok': true}}");
        await answered;
        Assert.Equal(code, (string?)history["patient_code"]);
        return string.Join(
            ", ",
            history["sessions"]!.AsArray().Select(
                past => $"{(double)past!["days_ago"]!:0}: {past["lowest_mmhg"]} to {past["highest_mmhg"]}"));
    }

    private static Task<List<bool>> RowsAsync(TestGateway gateway, string table) =>
        gateway.Database.ReadAsync(db => db.Query(Sql.Trusted($"select 1 from {table}"), _ => true));

    /// <summary>The bytes of SQLite's files, or every row of every table in PostgreSQL.</summary>
    private static async Task<string> EverythingAsync(TestGateway gateway)
    {
        if (gateway.Settings.Database is not null)
        {
            return await gateway.Database.ReadAsync(
                db => db.Query(
                    $"select schema_to_xml('public', true, false, '')::text as dump",
                    row => row.Text("dump")).Single());
        }

        // Another process reads them, since closing a file drops the locks that SQLite holds on it in this one.
        string[] files = Directory.GetFiles(gateway.Settings.DataPath, "gateway.db*");
        var start = new ProcessStartInfo("cat", files) { RedirectStandardOutput = true, StandardOutputEncoding = Encoding.Latin1 };
        using Process cat = Process.Start(start)!;
        return await cat.StandardOutput.ReadToEndAsync();
    }
}
