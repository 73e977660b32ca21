using System.Net;
using System.Text.Json.Nodes;

namespace EdgeIdh.Tests.Commands;

public sealed class DemoTests
{
    [Fact]
    public async Task The_demo_serves_the_station_has_a_warning_within_a_minute_and_then_takes_another_patient()
    {
        using var web = new Web(new Uri($"http://127.0.0.1:{Ports.Free()}"));
        using var demo = new Executable(["demo", "--chairs", "2", "--speed", "0.5", "--listen", $"{web.Http.BaseAddress}"]);
        const string Chair = "/api/v1/units/demo/chairs/01-gradual-idh";

        // By the session's clock, so that a busy machine cannot fail it: the session is joined at 83 min.
        static JsonNode? Warning(JsonNode view) => view["alarms"]!.AsArray().FirstOrDefault(alarm => (string?)alarm!["alarm"] == "idh_forecast");
        JsonNode warned = await web.WaitForAsync(Chair, view => Warning(view) is not null);
        Assert.InRange((double)Warning(warned)!["since_s"]!, 0, 84 * 60);
        Assert.Equal(0.5, (double?)warned["info"]!["speed"]);
        JsonNode boardless = await web.WaitForAsync(
            "/api/v1/units/demo/chairs/02-machine", view => view["features"]?["uf_removed_ml"] is not null && view["info"]!["cuff"] is not null);
        Assert.Equal((true, "simulated"), ((bool)boardless["info"]!["hosted"]!, (string?)boardless["info"]!["source_kind"]));
        Assert.Contains("nurses' station", await web.Http.GetStringAsync("/", TestContext.Current.CancellationToken));

        // Its past is complete once its patients have their settings, and none of it counts as real.
        await web.WaitForAsync(Chair, view => (string?)view["info"]!["access"] == "fistula");
        string quality = $"/api/v1/units/demo/quality?from={DateTime.Today.AddDays(-100):yyyy-MM-dd}";
        JsonNode simulated = await web.WaitForAsync($"{quality}&source=simulated");
        string[] figures = ["kdoqi_sessions", "high_rate_sessions", "frequent_patients", "red_alarms_answered"];
        Assert.All(figures, figure => Assert.True((int)simulated[figure]! > 0, figure));
        Assert.InRange((int)simulated["sessions"]!, 600, 660);
        Assert.Equal(0, (int)(await web.WaitForAsync(quality))["sessions"]!);

        await web.CommandAsync("{'type': 'stop'}", Chair);
        const string Start = "{'type': 'start', 'patient_code': 'next'}";
        async Task<bool> StartsAsync() => (await web.CommandAsync(Start, Chair)).Status == HttpStatusCode.OK;
        await Wait.UntilAsync(StartsAsync, "the chair to take a new patient");
        JsonNode started = await web.WaitForAsync(
            Chair, view => (string?)view["info"]!["patient_code"] == "next" && view["time_s"] is not null);
        Assert.InRange((double)started["time_s"]!, 0, 120);

        demo.Terminate();
        Outcome outcome = await demo.WaitAsync();
        Assert.Equal((0, ""), (outcome.ExitCode, outcome.Error));
        Assert.StartsWith($"Open the nurses' station at {web.Http.BaseAddress}", outcome.Output);
        Assert.EndsWith("now hold three months of simulated sessions.\n", outcome.Output);
    }

    [Fact]
    public async Task The_demo_finds_a_free_port_and_stops_by_itself_when_told_how_long_to_run()
    {
        Outcome outcome = await Executable.SucceedAsync("demo", "--chairs", "1", "--for", "0.5");
        Assert.Matches(@"^Open the nurses' station at http://127\.0\.0\.1:[1-9]\d*/", outcome.Output);
        Assert.Contains("1 simulated patient, at 10 times real time.", outcome.Output);
    }
}
