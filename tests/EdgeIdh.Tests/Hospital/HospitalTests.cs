using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Hospital;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Tests.Export;
using EdgeIdh.Tests.Site;
using Microsoft.Extensions.DependencyInjection;

namespace EdgeIdh.Tests.Hospital;

public sealed class HospitalTests : IDisposable
{
    private const string State = "/api/v1/hospital";
    private readonly Receiver _receiver = new();

    public void Dispose() => _receiver.Dispose();

    [Fact]
    public async Task Readings_and_alarms_parse_in_an_independent_parser_and_text_stays_text()
    {
        const string Code = "P|1^2~3&4\\F\\é", Reason = "76 mmHg.\rOBX|9|NM|forged\v\u001C\r";
        await _receiver.StartAsync();
        await using TestGateway gateway = await StartAsync(hl7: usual => usual with { ReceivingApplication = "EHR", PatientAuthority = "WARD" });
        await SayAsync(gateway, Started(Code), Cuff(2, 1, 76.5, 44), Alarm(3, Reason + "End."), Cuff(4, 2, 120), Event(5, "action"));
        List<Received> messages = await _receiver.AcceptedAsync(3);
        static string Of(Received message, string places) => string.Join(' ', places.Split(' ').Select(place => message[place] ?? "none"));

        Assert.Equal(
            $"ORU R01 2.6 P EHR {Code} WARD u c",
            Of(messages[0], "MSH1-9.1 MSH1-9.2 MSH1-12.1 MSH1-11.1 MSH1-5.1 PID1-3.1 PID1-3.4 PV11-3.1 PV11-3.3"));
        Assert.Equal(
            "85354-9 8480-6 76.5 mm[Hg] F 20260331080200+0000 8462-4 44",
            Of(messages[0], "OBR1-4.1 OBX1-3.1 OBX1-5.1 OBX1-6.1 OBX1-11.1 OBX1-14.1 OBX2-3.1 OBX2-5.1"));
        Assert.Equal($"low_pressure raised high none {Reason}End.", Of(messages[1], "OBX1-5.1 OBX2-5.1 OBX3-5.1 OBX4-1.1 NTE1-3.1"));
        Assert.Equal("120 none", Of(messages[2], "OBX1-5.1 OBX2-1.1"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task None_is_lost_while_the_receiver_is_down_refuses_or_stays_silent_or_the_gateway_restarts(bool postgres)
    {
        await using TestGateway gateway = await StartAsync(postgres, usual => usual with { Timeout = TimeSpan.FromSeconds(1) });
        await SayAsync(gateway, [Started("p1"), .. Enumerable.Range(1, 12).Select(i => Cuff(i + 1, i, 100 + i))]);
        await gateway.Web.WaitForAsync(State, state => (int)state["waiting"]! == 12 && state["failure"] is not null);
        await gateway.StopAsync();
        await _receiver.StartAsync("AE", "AR", "CE", "hang-up", "CA", "drop", "drop", "silence", "wrong-id");
        await gateway.RestartAsync();
        await gateway.Web.WaitForAsync(State, state => (int)state["waiting"]! == 0);

        await Wait.UntilAsync(() => _receiver.Accepted.DistinctBy(message => message["OBX1-5.1"]).Count() == 12, "every reading to be accepted");
        Assert.Equal(12, _receiver.All.DistinctBy(message => message.Text).Count());
        Assert.Equal(12, _receiver.All.DistinctBy(message => message["MSH1-10.1"]).Count());
        Assert.Equal(7, _receiver.All.Count - _receiver.Accepted.Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task What_was_withdrawn_or_was_another_patients_is_taken_back_and_a_refused_message_holds_up_no_other(bool postgres)
    {
        await _receiver.StartAsync("--unknown", "typo");
        await using TestGateway gateway = await StartAsync(postgres, usual => usual with { Send = Enum.GetValues<Hl7Content>() });
        await SayAsync(gateway, Started("typo"), Cuff(2, 1, 140));
        await gateway.Web.WaitForAsync(State, state => state["oldest"]!.AsArray().Any(message => (string?)message!["failure"] == "AR Unknown patient"));
        await SayAsAsync(gateway, "other", Started(null, "simulated"), Cuff(2, 1, 99));
        await _receiver.AcceptedAsync(1);
        await SayAsync(gateway, Patient(3, "p1"), Cuff(4, 2, 45));
        await _receiver.AcceptedAsync(3);
        await SayAsync(gateway, Cuff(5, 2, 45, decision: "withdraw"), Cuff(6, 1, 140, decision: "exclude"), Patient(7, "p2"));
        List<Received> messages = await _receiver.AcceptedAsync(6);
        await gateway.Web.WaitForAsync(State, state => (int)state["waiting"]! == 0);

        Assert.Equal(
            ["T s1 99 F", "P p1 140 F", "P p1 45 F", "P p1 45 W", "P p1 140 W", "P p2 140 F"],
            messages.Select(message => $"{message["MSH1-11.1"]} {message["PID1-3.1"]} {message["OBX1-5.1"]} {message["OBX1-11.1"]}"));
        Assert.Equal((messages[1]["OBR1-3.1"], messages[2]["OBR1-3.1"]), (messages[4]["OBR1-3.1"], messages[3]["OBR1-3.1"]));

        // Once the session is over, it is corrected and erased at the gateway alone.
        await SayAsync(gateway, Event(8, "session", ("state", "ended")));
        await gateway.Web.WaitForAsync($"{Web.Chair}/sessions/s1", session => (bool)session["complete"]!);
        await gateway.Web.SendAsync(HttpMethod.Put, $"{Web.Chair}/sessions/s1/patient", """{"patient_code": "p3"}""");
        Assert.Equal(["p2 W", "p3 F"], (await _receiver.AcceptedAsync(8))[6..].Select(message => $"{message["PID1-3.1"]} {message["OBX1-11.1"]}"));
        await gateway.Web.WaitForAsync(State, state => (int)state["waiting"]! == 0);
        await gateway.Web.SendAsync(HttpMethod.Delete, "/api/v1/units/u/patient?code=p3");
        Assert.Single(
            await gateway.Database.ReadAsync(
                db => db.Query($"select id from hospital_messages", row => row.Whole("id")),
                TestContext.Current.CancellationToken));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_message_refused_for_its_content_is_parked_where_it_can_be_seen_and_sent_again(bool postgres)
    {
        var time = new ShiftedTime();
        await _receiver.StartAsync([.. Enumerable.Repeat("AE", Hl7Queue.TriesBeforeParking)]);
        await using TestGateway gateway = await TestGateway.StartAsync(postgres, usual => usual with { Hl7 = new(_receiver.Url) }, time);
        await SayAsync(gateway, Started("p1"), Cuff(2, 1, 140));
        JsonNode state = await gateway.Web.WaitForAsync(State, state =>
        {
            time.Ahead += TimeSpan.FromSeconds(0.5);
            return (int)state["parked"]! == 1;
        });
        JsonNode parked = state["oldest"]![0]!;
        Assert.True((bool)parked["parked"]!);
        Assert.StartsWith("AE", (string?)parked["failure"]);

        // An hour on, a later reading goes out and the parked one does not.
        time.Ahead += TimeSpan.FromHours(1);
        await SayAsync(gateway, Cuff(3, 2, 120));
        Assert.Equal("120", Assert.Single(await _receiver.AcceptedAsync(1))["OBX1-5.1"]);

        string resend = $"{State}/messages/{parked["control_id"]}/resend";
        Assert.Equal(HttpStatusCode.NoContent, (await gateway.Web.SendAsync(HttpMethod.Post, resend)).Status);
        Assert.Equal("140", (await _receiver.AcceptedAsync(2))[1]["OBX1-5.1"]);
        Assert.Equal(HttpStatusCode.NotFound, (await gateway.Web.SendAsync(HttpMethod.Post, resend)).Status);
    }

    [Theory]
    [InlineData(null, "hardware", "cuff 1, alarm 3")]
    [InlineData(null, "simulated", "")]
    [InlineData(null, "file", "")]
    [InlineData("readings", "hardware", "cuff 1")]
    [InlineData("alarms, simulated", "simulated", "alarm 3")]
    public async Task A_site_chooses_what_is_sent_even_of_what_comes_before_its_sessions_start(string? send, string source, string queued)
    {
        await using TestGateway gateway = await StartAsync(hl7: usual => send is null ? usual : usual with { Send = Hl7Settings.ParseSend(send) });
        Store(gateway, Cuff(2, 1, 76), Started("p1", source), Alarm(3, "Low."));

        Assert.Equal(queued, string.Join(", ", Queued(gateway).Select(message => message.Result)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Two_readings_under_one_number_both_reach_the_hospital(bool postgres)
    {
        await _receiver.StartAsync();
        await using TestGateway gateway = await StartAsync(postgres);
        await SayAsync(gateway, Started("p1"), Cuff(2, 1, 84));
        await _receiver.AcceptedAsync(1);
        await SayAsync(gateway, Cuff(2, 1, 68));

        List<Received> messages = await _receiver.AcceptedAsync(2);
        Assert.Equal(["84 F", "68 F"], messages.Select(message => $"{message["OBX1-5.1"]} {message["OBX1-11.1"]}"));
        Assert.NotEqual(messages[0]["OBR1-3.1"], messages[1]["OBR1-3.1"]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Erasing_a_patient_waits_until_their_reading_is_taken_back_from_anothers_record(bool postgres)
    {
        await using TestGateway gateway = await StartAsync(postgres);
        Store(gateway, Started("wrong"), Cuff(2, 1, 76));
        MarkAllSent(gateway);
        Store(gateway, Patient(3, "right"), Event(4, "session", ("state", "ended")));

        const string Erase = "/api/v1/units/u/patient?code=right";
        Assert.Equal(HttpStatusCode.Conflict, (await gateway.Web.SendAsync(HttpMethod.Delete, Erase)).Status);
        MarkAllSent(gateway);
        Assert.Equal(HttpStatusCode.OK, (await gateway.Web.SendAsync(HttpMethod.Delete, Erase)).Status);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_withdrawn_slips_alarm_is_taken_back_and_marked_in_the_log_and_a_true_one_stands(bool postgres)
    {
        static string Cleared(int seq, bool withdrawn) =>
            Event(seq, "alarm", ("alarm", "low_pressure"), ("state", "cleared"), ("withdrawn", withdrawn));

        await using TestGateway gateway = await StartAsync(postgres);
        Store(gateway, Started("p1"), Alarm(2, "True."), Cleared(3, withdrawn: false));
        Store(gateway, Cuff(4, 1, 35), Alarm(5, "A slip."));
        MarkAllSent(gateway);
        Store(gateway, Cuff(6, 1, 35, decision: "withdraw"), Cleared(7, withdrawn: true), Cuff(8, 2, 135));

        IEnumerable<string> since = Queued(gateway).Skip(4).Select(each => $"{each.Result} {each.IsRetraction}");
        Assert.Equal(["cuff 1 True", "alarm 5 True", "cuff 2 False"], since);
        List<JsonNode> log = await gateway.Web.ListAsync("/api/v1/alarms");
        Assert.Equal([true, false, false, false], log.Select(entry => (bool)entry["withdrawn"]!));
    }

    [Fact]
    public async Task In_whatever_order_events_come_and_messages_leave_the_hospital_ends_with_the_stores_record()
    {
        await using TestGateway gateway = await StartAsync();
        string[] events =
        [
            Started("p1"),
            Cuff(2, 1, 140),
            Cuff(3, 2, 45),
            Alarm(4, "Low."),
            Patient(5, "p2"),
            Cuff(6, 2, 45, decision: "withdraw"),
            Cuff(7, 3, 45, decision: "withdraw"),
            Cuff(8, 3, 45, decision: "include"),
            Patient(9, "p3"),
        ];
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            string[] shuffled = [.. events];
            random.Shuffle(shuffled);
            List<(string Key, string Status)> rows = gateway.Database.Write(db =>
            {
                var writer = new SessionWriter(db, gateway.Services.GetServices<IStoreFollower>(), DateTimeOffset.UtcNow);
                db.Execute($"delete from sessions");
                foreach (byte[] payload in shuffled.Select(Encoding.UTF8.GetBytes))
                {
                    writer.Write(new ChairId("u", "c"), "s1", [ReceivedMessage.Decode(Topic.Events, payload).AsSessionMessage()!]);
                    db.Execute($"update hospital_messages set sent_ms = 1 where {random.Next(2)} = 1");
                }

                return db.Query(
                    $"select result, patient_code, status from hospital_messages order by id",
                    row => ($"{row.Text("result")} {row.TextOrNull("patient_code")}", row.Text("status")));
            });

            HashSet<string> filed = [];
            Assert.All(rows, row => Assert.True(row.Status == "F" ? filed.Add(row.Key) : filed.Remove(row.Key)));
            Assert.Equal(["alarm 4 p3", "cuff 1 p3", "cuff 3 p3"], filed.Order());
        }
    }

    [Fact]
    public async Task Gateways_on_one_database_send_each_message_once_and_only_for_their_own_units()
    {
        await using TestGateway first = await StartAsync(postgres: true);
        await using TestGateway second = await TestGateway.StartAsync(
            change: usual => usual with { Database = first.Settings.Database, Hl7 = first.Settings.Hl7, Units = ["u", "v"] });
        await using TestGateway other = await TestGateway.StartAsync(
            change: usual => usual with { Database = first.Settings.Database, Hl7 = first.Settings.Hl7, Units = ["w"] });
        string[] events = [Started("p1"), .. Enumerable.Range(1, 200).Select(i => Cuff(i + 1, i, 120))];
        await Task.WhenAll(SayAsync(first, events), SayAsync(second, events));
        await second.Web.WaitForAsync(State, state => (int)state["waiting"]! == 200);
        Assert.Equal(0, (int)(await other.Web.WaitForAsync(State))["waiting"]!);

        await first.StopAsync();
        await second.StopAsync();
        await _receiver.StartAsync();
        await Task.WhenAll(first.RestartAsync(), second.RestartAsync());
        await first.Web.WaitForAsync(State, state => (int)state["waiting"]! == 0);

        List<Received> messages = await _receiver.AcceptedAsync(200);
        Assert.Equal((200, 200), (messages.Count, messages.DistinctBy(message => message["OBR1-3.1"]).Count()));
    }

    [Fact]
    public async Task Over_TLS_only_a_receiver_that_the_named_authority_vouches_for_is_sent_anything()
    {
        using var folder = new TempFolder();
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using X509Certificate2 certificate = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256).CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1));
        await _receiver.StartAsync("--tls", folder.Write("receiver.pem", $"{certificate.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}"));
        await using TestGateway gateway = await StartAsync(hl7: usual => usual with { Receiver = new Uri($"mllps://localhost:{_receiver.Port}") });
        await SayAsync(gateway, Started("p1"), Cuff(2, 1, 140));
        await gateway.Web.WaitForAsync(State, state => $"{state["failure"]}".Contains("certificate"));
        Assert.Empty(_receiver.All);

        gateway.Settings = gateway.Settings with { Hl7 = gateway.Settings.Hl7! with { AuthorityPath = folder.Write("ca.pem", "Not one.") } };
        Assert.Contains("no sound PEM certificate", (await Assert.ThrowsAsync<BadInputException>(gateway.RestartAsync)).Message);
        folder.Write("ca.pem", certificate.ExportCertificatePem());
        await gateway.RestartAsync();
        Assert.Equal("140", Assert.Single(await _receiver.AcceptedAsync(1))["OBX1-5.1"]);
    }

    [Theory]
    [InlineData("MSH#^~\\&\nMSA#AA#id", "accepted")]
    [InlineData("MSA|AA|", null)]
    [InlineData("MSA|AE|earlier", null)]
    [InlineData("MSA|AR\rERR|||207^Internal error|E", "AR 207^Internal error E")]
    [InlineData("HTTP/1.1 400 Bad Request", null)]
    public void Only_an_answer_that_names_the_message_accepts_it(string text, string? outcome) =>
        Assert.Equal(outcome, Acknowledgement.Read(text, "id") is { } answer ? answer.Refusal ?? "accepted" : null);

    [Fact]
    public async Task A_simulated_chairs_session_goes_out_marked_as_a_trial_in_HL7_and_as_a_bundle_that_meets_the_profiles()
    {
        using var folder = new TempFolder();
        using var web = new Web(new Uri($"http://127.0.0.1:{Ports.Free()}"));
        string broker = $"mqtt://127.0.0.1:{Ports.Free()}";
        await _receiver.StartAsync();
        using var gateway = new Executable(
            ["gateway", "--data", folder["gateway"], "--listen", $"{web.Http.BaseAddress}", "--mqtt-listen", broker, "--hl7", $"{_receiver.Url}"],

            ("EDGEIDH_HL7_SENDING_FACILITY", "RENAL"), ("EDGEIDH_HL7_SEND", "readings,alarms,simulated"));
        using var chair = new Executable(
            ["chair", "--unit", "u", "--chair", "c", "--broker", broker, "--data", folder["chair"], "--source", "sim:stable", "--speed", "200"],
            ("EDGEIDH_SIMULATION_MINUTES", "5"));
        JsonNode session = (await web.WaitForAsync("/api/v1/sessions", page => page["items"]!.AsArray().Any(each => (bool)each!["complete"]!)))["items"]![0]!;
        string path = $"{Web.Chair}/sessions/{session["session"]}";
        decimal[] systolics =
        [
            .. (await web.ListAsync($"{path}/events")).Where(each => (string?)each["type"] == "cuff").Select(each => (decimal)each["systolic_mmhg"]!),
        ];

        using HttpResponseMessage response = await web.Http.GetAsync($"{path}/fhir", TestContext.Current.CancellationToken);
        Hl7.Fhir.Model.Bundle bundle = Export.Fhir.Parse(await response.Content.ReadAsStringAsync(TestContext.Current.CancellationToken));
        Assert.Equal("application/fhir+json", response.Content.Headers.ContentType!.MediaType);
        Assert.Empty(Export.Fhir.Errors(bundle));
        Assert.Equal(systolics, bundle.Observations("85354-9").Select(reading => ((Hl7.Fhir.Model.Quantity)reading.Component[0].Value!).Value!.Value));
        Assert.InRange(bundle.Observations("8867-4").Length, 3, 5);
        Assert.All(bundle.Entry, entry => Assert.Equal("HTEST", entry.Resource!.Meta!.Security[0].Code));
        Assert.Equal(HttpStatusCode.NotFound, (await web.SendAsync(HttpMethod.Get, $"{Web.Chair}/sessions/none/fhir")).Status);

        Received first = (await _receiver.AcceptedAsync(1))[0];
        Assert.Equal(("T", "RENAL", $"{systolics[0]}"), (first["MSH1-11.1"], first["MSH1-4.1"], first["OBX1-5.1"]));
        Assert.NotNull((await web.WaitForAsync(State))["waiting"]);
        Assert.NotNull((await web.WaitForAsync("/api/v1/openapi.json"))["paths"]![State]);
    }

    private static string Event(int seq, string type, params (string Name, JsonNode? Value)[] members) => new JsonObject(
        members.Concat(
            [("session", "s1"), ("seq", seq), ("type", type), ("time", $"{new DateTime(2026, 3, 31, 8, 0, 0).AddMinutes(seq):s}Z"), ("time_s", 60 * seq)])
            .Select(member => KeyValuePair.Create(member.Item1, member.Item2))).ToJsonString();

    private static string Started(string? code, string source = "hardware") =>
        Event(1, "session", ("state", "started"), ("patient_code", code), ("source_kind", source));

    private static string Patient(int seq, string code) => Event(seq, "patient", ("patient_code", code));

    private static string Cuff(int seq, int reading, double systolicMmHg, double? diastolicMmHg = null, string? decision = null) =>
        Event(seq, "cuff", ("reading", reading), ("systolic_mmhg", systolicMmHg), ("diastolic_mmhg", diastolicMmHg), ("override", decision));

    private static string Alarm(int seq, string reason) =>
        Event(seq, "alarm", ("alarm", "low_pressure"), ("priority", "high"), ("state", "raised"), ("reason", reason));

    private static void Store(TestGateway gateway, params string[] events)
    {
        foreach (string payload in events)
        {
            ReceivedMessage message = ReceivedMessage.Decode(Topic.Events, Encoding.UTF8.GetBytes(payload));
            Gateway.StoreTests.Write(gateway, DateTimeOffset.UtcNow, message.AsSessionMessage()!);
        }
    }

    private static void MarkAllSent(TestGateway gateway) =>
        gateway.Database.Write(db => db.Execute($"update hospital_messages set sent_ms = 1"));

    private static List<HospitalMessage> Queued(TestGateway gateway) =>
        gateway.Database.Write(db => HospitalTable.OfSession(db, SessionTable.Get(db, new ChairId("u", "c"), "s1").Id));

    private static Task SayAsync(TestGateway gateway, params string[] events) => SayAsAsync(gateway, "c", events);

    private static async Task SayAsAsync(TestGateway gateway, string chair, params string[] events)
    {
        using Dashboard client = await Dashboard.ConnectAsync(gateway.Broker.Port, $"u/{chair}");
        foreach (string payload in events)
            await client.PublishAsync($"edgeidh/v1/u/{chair}/events", Encoding.UTF8.GetBytes(payload));
    }

    private Task<TestGateway> StartAsync(bool postgres = false, Func<Hl7Settings, Hl7Settings>? hl7 = null) =>
        TestGateway.StartAsync(postgres, usual => usual with { Hl7 = hl7?.Invoke(new Hl7Settings(_receiver.Url)) ?? new Hl7Settings(_receiver.Url) });
}
