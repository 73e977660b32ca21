using System.Net;
using System.Text.Json.Nodes;

namespace EdgeIdh.Tests.Gateway;

/// <summary>The executable as a chair, and as its gateway.</summary>
public sealed class RealChairTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_nurse_runs_a_session_over_HTTP_and_the_log_says_who_did_what(bool outside)
    {
        using Mosquitto broker = outside ? await new Mosquitto().StartAsync() : new Mosquitto();
        using var web = new Web(new Uri($"http://127.0.0.1:{Ports.Free()}"));
        string[] peers = outside ? ["--broker", broker.Url, "--database", await SharedPostgres.NewDatabaseAsync()] : ["--mqtt-listen", broker.Url];
        using var gateway = new Executable(["gateway", "--data", _folder["gateway"], "--listen", $"{web.Http.BaseAddress}", .. peers]);
        using var chair = new Executable(
            ["chair", "--unit", "u", "--chair", "c", "--broker", broker.Url, "--data", _folder["chair"], "--source", "sim:stable", "--speed", "20"],
            ("EDGEIDH_AUTO_START", "false"));
        await web.WaitForAsync(Web.Chair, view => (bool)view["online"]!);
        var stream = await web.FollowAsync("?unit=u&chair=c&waveform=true");

        Assert.Equal(HttpStatusCode.Conflict, (await web.CommandAsync("{'type': 'stop'}")).Status);
        Assert.Equal(HttpStatusCode.OK, (await web.CommandAsync("{'type': 'start', 'patient_code': 'p1', 'systolic_mmhg': 140}")).Status);
        await Wait.UntilAsync(() => stream.Any(each => each.Name == "waveform" && each.Data["ring_beat"] is not null), "the ring's averaged beat");
        Assert.Equal(HttpStatusCode.BadRequest, (await web.CommandAsync("{'type': 'cuff', 'systolic_mmhg': 7}")).Status);
        Assert.Equal(
            """{"id":"a","ok":true,"error":null}""",
            (await web.CommandAsync("{'id': 'a', 'type': 'cuff', 'systolic_mmhg': 76}")).Body!.ToJsonString());
        await Wait.UntilAsync(
            () => stream.Any(
                each => each.Name == "chair" && (string?)each.Data["sounding"] == "high" && (int?)each.Data["info"]!["cuff"]!["systolic_mmhg"] == 76),
            "the alarm");
        foreach (string members in (string[])["'acknowledge', 'by': 'bay 1'", "'pause_audio', 'by': 'bay 2'", "'stop', 'by': 'bay 3'"])
            Assert.Equal(HttpStatusCode.OK, (await web.CommandAsync($"{{'type': {members}}}")).Status);

        JsonNode session = (
            await web.WaitForAsync(
                "/api/v1/sessions?patient_code=p1",
                page => page["items"]!.AsArray().Any(each => (bool)each!["complete"]!)))["items"]![0]!;
        List<JsonNode> log = await web.ListAsync($"/api/v1/alarms?session={session["session"]}");
        Assert.Equal("simulated", (string?)session["source_kind"]);
        Assert.Equal(
            ["cleared bay 3", "paused bay 2", "acknowledged bay 1", "raised "],
            log.Where(entry => (string?)entry["alarm"] is null or "low_pressure").Select(entry => $"{entry["state"]} {entry["by"]}"));
        await Wait.UntilAsync(() => Directory.GetFiles(_folder["chair/outbox"], "*.outbox").Length == 0, "the chair to let go of what is stored");

        // The four Gaussians add up to most of what they were fitted to.
        JsonNode beat = stream.Last(each => each.Name == "waveform" && each.Data["ring_beat"] is not null).Data["ring_beat"]!;
        double[] residual = [.. beat["residual"]!.AsArray().Select(value => (double)value!)];
        double[] sum = [.. residual.Select((_, i) => beat["waves"]!.AsArray().Sum(wave => (double)wave![i]!))];
        Assert.InRange(MathNet.Numerics.Statistics.Correlation.Pearson(residual, sum), 0.8, 1);

        JsonNode paths = (await web.WaitForAsync("/api/v1/openapi.json"))["paths"]!;
        Assert.NotNull(paths["/api/v1/units/{unit}/chairs/{chair}/commands"]!["post"]!["responses"]!["504"]);
        Assert.Equal(1, await web.MetricAsync("edgeidh_store_up"));
        gateway.Terminate();
        Assert.Equal(0, (await gateway.WaitAsync()).ExitCode);
    }
}
