using System.Text.Json.Nodes;
using EdgeIdh.Monitoring;
using EdgeIdh.Research;
using EdgeIdh.Simulation;
using EdgeIdh.Tests.Browser;

namespace EdgeIdh.Tests.Study;

public sealed class ExampleTests
{
    [Fact]
    [Trait("kind", "long")]
    public async Task The_example_fits_a_model_has_it_scored_and_runs_it_beside_a_blinded_chair()
    {
        using var folder = new TempFolder();
        for (int seed = 1; seed <= 4; seed++)
        {
            Scenario scenario = seed % 2 == 0 ? Scenario.GradualIdh : Scenario.Stable;
            var simulation = new SimulationSettings(scenario, seed, 60) { RateHz = 250, Sensors = SensorSet.Ring };
            SimulatedSession.Write(
                simulation, new MonitorSettings(), folder[$"in/{seed}"], null, TestContext.Current.CancellationToken);
        }

        await using TestGateway gateway = await TestGateway.StartAsync();
        await gateway.Web.SendAsync(HttpMethod.Put, "/api/v1/units/u/study", "{}");
        using Dashboard dashboard = await Dashboard.ConnectAsync(gateway.Broker.Port);
        await using TestChair chair =
            await TestChair.StartAsync(gateway.Broker, "c", change: own => own with { Speed = 20 });
        await dashboard.WaitForAsync("info", info => info["study"] is not null);

        string launcher = folder.Write("edgeidh", $"#!/bin/sh\nexec {string.Join(' ', Executable.Command)} \"$@\"\n");
        Site.TrialSite.Run("chmod", "+x", launcher);
        string path = $"PATH={folder.Root}:{Environment.GetEnvironmentVariable("PATH")}";
        string script = Path.Combine(Places.Repository, "examples", "own_model.py");
        using Executable example = Executable.Of(
        [
            "env", "-C", folder.Root, path, $"XDG_CACHE_HOME={folder.Root}",
            "/usr/bin/python3", script, "in", "127.0.0.1", $"{gateway.Broker.Port}",
        ]);

        // Nobody else sends this chair a command, so each new reply is to a score.
        int before = dashboard.On("replies").Count;
        await Wait.UntilAsync(() => example.HasExited || dashboard.On("replies").Count >= before + 5, "scores");
        if (example.HasExited)
            Assert.Fail((await example.WaitAsync()).Error);

        Assert.All(dashboard.On("replies"), reply => Assert.Null(reply["error"]));
        Assert.Null(dashboard.On("features")[^1]["heart_rate_bpm"]);
        JsonNode summary = JsonNode.Parse(File.ReadAllText(folder["report/summary.json"]))!;
        Assert.Equal(AurocByPairs(folder), (double)summary["outside"]!["my_model"]!["auroc"]!["value"]!, 1e-6);
    }

    /// <summary>Four patients are too few for a good model, but it must be judged on the right rows.</summary>
    private static double AurocByPairs(TempFolder folder)
    {
        IEnumerable<string> labels = Executable.ReadCsv(folder["tables/minutes.csv"])
            .Select(row => row["label"])
            .Where(label => label.Length > 0);
        ILookup<string, double> scores = Executable.ReadCsv(folder["scores.csv"])
            .Zip(labels)
            .ToLookup(row => row.Second, row => double.Parse(row.First["my_model"], null));
        return scores["1"].Average(fall => scores["0"].Average(calm => (1 + fall.CompareTo(calm)) / 2.0));
    }
}
