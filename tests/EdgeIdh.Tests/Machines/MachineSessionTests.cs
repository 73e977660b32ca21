using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Machines.KProtocol;
using EdgeIdh.Machines.Simulated;

namespace EdgeIdh.Tests.Machines;

/// <summary>Whole sessions from a machine, through the real executable.</summary>
public sealed class MachineSessionTests : IDisposable
{
    private const string Hosted = "/api/v1/units/u/chairs/hosted";
    private const string Board = "/api/v1/units/u/chairs/board";

    private readonly TempFolder _folder = new();
    private readonly Web _web = new(new Uri($"http://127.0.0.1:{Ports.Free()}"));
    private readonly string _broker = $"mqtt://127.0.0.1:{Ports.Free()}";
    private readonly int _machinePort = Ports.Free();

    [Fact]
    public async Task Python_hl7_drives_a_session_with_the_same_verdicts_and_alarms_hosted_on_a_board_and_in_analyze()
    {
        using Executable gateway = await StartGatewayAsync("--machine", "HD1=u/hosted", "--machine", "HD2=u/board");
        using var board = new Executable(
            ["chair", "--unit", "u", "--chair", "board", "--broker", _broker, "--data", _folder["board"]],
            ("EDGEIDH_HARDWARE_CONVERTER", "none"),
            ("EDGEIDH_HARDWARE_PANEL_FITTED", "false"));
        await _web.WaitForAsync(Board, view => (bool)view["online"]!);

        string[][] told = await Task.WhenAll(RunSessionAsync("HD1", Hosted), RunSessionAsync("HD2", Board));

        Assert.Equal(["148/82 pulse 71", "84/51 pulse 96", "118/70 pulse 80"], told[0].Where(line => line.Contains("pulse")));
        Assert.Equal(
            ["low_pressure raised", "low_pressure acknowledged", "low_pressure cleared"],
            told[0].Where(line => line.StartsWith("low_pressure", StringComparison.Ordinal)).Select(line => line.Split(':')[0]));
        Assert.Equal(told[0], told[1]);

        string recording = Directory.GetFiles(_folder["gateway/chairs"], "*.idh", SearchOption.AllDirectories).Single();
        await Executable.SucceedAsync("analyze", recording, "--out", _folder["results"]);
        Assert.Equal(
            told[0],
            Executable.ReadCsv(_folder["results/cuff.csv"]).Select(row => Reading(name => row[name]))
                .Concat(Executable.ReadCsv(_folder["results/alarms.csv"]).Select(row => Alarm(name => row[name]))));
        Assert.DoesNotContain(Oru.PatientName, File.ReadAllText(recording) + gateway.OutputSoFar);
    }

    [Fact]
    public async Task A_polled_machine_starts_a_session_and_its_low_reading_alarms()
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(TestContext.Current.CancellationToken);
        using var port = new TcpListener(IPAddress.Loopback, 0);
        port.Start();
        MachineReading? reading = null;
        var values = new MachineValues { InTreatment = true, UfGoalMl = 2800, UfRemovedMl = 1250, UfRateMlH = 700 };
        var machine = new SimulatedMachine(now => new MachineReport(now, values, reading), _ => { }, TimeProvider.System);
        Task answering = machine.AnswerAsync(port, KDialect.K2, stop.Token);
        using Executable gateway = await StartGatewayAsync("--machine", $"k2://{port.LocalEndpoint}=u/hosted");

        JsonNode started = await _web.WaitForAsync(Hosted, view => (double?)view["features"]?["uf_removed_ml"] == 1250);
        reading = new MachineReading(DateTimeOffset.UtcNow, 84, 51, 96);
        JsonNode red = await _web.WaitForAsync(Hosted, view => MachineIntakeTests.IsRed(view) && view["info"]!["cuff"] is not null);

        Assert.Equal(["identify_patient"], started["alarms"]!.AsArray().Select(alarm => (string?)alarm!["alarm"]));
        Assert.Equal("84/51 pulse 96", Reading(name => Dashboard.Cell(red["info"]!["cuff"]![name])));
        await stop.CancelAsync();
        await answering;
    }

    public void Dispose()
    {
        _web.Dispose();
        _folder.Dispose();
    }

    private static string Reading(Func<string, string> member) =>
        $"{member("systolic_mmhg")}/{member("diastolic_mmhg")} pulse {member("pulse_bpm")}";

    private static string Alarm(Func<string, string> member) => $"{member("alarm")} {member("state")}: {member("reason")}";

    private async Task<Executable> StartGatewayAsync(params string[] machines)
    {
        var gateway = new Executable(
            [
                "gateway", "--data", _folder["gateway"], "--listen", $"{_web.Http.BaseAddress}", "--mqtt-listen", _broker,
                "--hosted-chair", "u/hosted", "--machine-listen", $"mllp://127.0.0.1:{_machinePort}", .. machines,
            ],
            ("EDGEIDH_MACHINE_POLL_S", "0.5"));
        await _web.WaitForAsync(Hosted);
        return gateway;
    }

    /// <returns>The session's stored readings, and then its alarms.</returns>
    private async Task<string[]> RunSessionAsync(string sender, string chair)
    {
        string script = Path.Combine(Places.Repository, "tests", "EdgeIdh.Tests", "Machines", "sender.py");
        var start = new ProcessStartInfo("/usr/bin/python3", [script, $"{_machinePort}"]) { RedirectStandardInput = true, RedirectStandardOutput = true };
        using Process python = Process.Start(start)!;

        // Each reading is sent twice, as a machine repeats it.
        async Task<JsonNode> MeasureAsync(double systolic, double diastolic, double pulse, double removedMl)
        {
            string cuff = Oru.Cuff(systolic, diastolic, DateTimeOffset.UtcNow, pulse);
            for (int i = 0; i < 2; i++)
            {
                await python.StandardInput.WriteLineAsync(JsonSerializer.Serialize(Oru.Message(sender, DateTimeOffset.UtcNow, cuff, Oru.Fluid(removedMl))));
                Assert.Equal("AA", await python.StandardOutput.ReadLineAsync());
            }

            return await _web.WaitForAsync(chair, view => (double?)view["info"]?["cuff"]?["systolic_mmhg"] == systolic);
        }

        async Task OrderAsync(string json) => Assert.Equal(HttpStatusCode.OK, (await _web.CommandAsync(json, chair)).Status);

        string session = (string)(await MeasureAsync(148, 82, 71, removedMl: 20))["session"]!;
        await OrderAsync($"{{'type': 'correct_patient', 'patient_code': '{sender}-patient', 'session': '{session}'}}");
        await MeasureAsync(84, 51, 96, removedMl: 1250);
        await _web.WaitForAsync(chair, MachineIntakeTests.IsRed);
        await OrderAsync("{'type': 'acknowledge', 'alarm': 'low_pressure'}");
        await MeasureAsync(118, 70, 80, removedMl: 1300);
        await _web.WaitForAsync(chair, view => (double?)view["features"]?["uf_removed_ml"] == 1300);
        python.StandardInput.Close();
        await OrderAsync("{'type': 'stop', 'weight_kg': 71.2}");

        await _web.WaitForAsync($"{chair}/sessions/{session}", stored => (bool)stored["complete"]!);
        ILookup<string?, JsonNode> events = (await _web.ListAsync($"{chair}/sessions/{session}/events")).ToLookup(each => (string?)each["type"]);
        return
        [
            .. events["cuff"].Select(each => Reading(name => Dashboard.Cell(each[name]))),
            .. events["alarm"].Select(each => Alarm(name => Dashboard.Cell(each[name]))),
        ];
    }
}
