using System.Diagnostics;
using System.Text.Json.Nodes;
using EdgeIdh.Chair;
using EdgeIdh.Cli.Commands;
using EdgeIdh.Messaging;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Simulation;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeIdh.Tests.Benchmarks;

/// <summary>Kills a simulated chair late in its fourth hour, at real speed, and times its return as a dashboard sees it.</summary>
public sealed class RecoveryBenchmark(ITestOutputHelper output)
{
    private const double KilledAtS = 3.9 * 3600;

    [Fact(Explicit = true)]
    public async Task A_chair_killed_in_its_fourth_hour()
    {
        using var folder = new TempFolder();
        using Mosquitto broker = await new Mosquitto().StartAsync();
        using Dashboard dashboard = await Dashboard.ConnectAsync(broker);
        await RecordAsync(folder.Root, broker, dashboard);

        var random = new Random(1);
        for (int life = 0; life < 5; life++)
        {
            int infos = dashboard.On("info").Count;
            int rows = dashboard.On("features").Count;
            string[] places = ["--unit", "u", "--chair", "c", "--data", folder.Root, "--broker", broker.Url];
            var since = Stopwatch.StartNew();
            using var chair = new Executable(["chair", "--source", "sim:gradual-idh", .. places]);
            await Wait.UntilAsync(() => dashboard.On("info").Count > infos, "the chair's first word");
            double watchingS = since.Elapsed.TotalSeconds;

            // A simulator must also be run up to the present, which shows as the session's time moving on.
            await Wait.UntilAsync(() => dashboard.On("info").Skip(infos).Any(info => !(bool)info["recovering"]!), "the end of the replay");
            double replayedAtS = await TimeAsync(dashboard);
            await Wait.UntilAsync(async () => await TimeAsync(dashboard) > replayedAtS, "samples");
            double monitoringS = since.Elapsed.TotalSeconds;
            await Wait.UntilAsync(() => dashboard.On("features").Skip(rows).Any(row => row["ring_1"] is not null), "features");

            // Asking has just put all on the disk, so the kill comes at some later moment.
            double takenS = await TimeAsync(dashboard);
            since.Restart();
            await Task.Delay(TimeSpan.FromSeconds(random.Between(2, 7)), TestContext.Current.CancellationToken);
            takenS += since.Elapsed.TotalSeconds;
            chair.Kill();
            await chair.WaitAsync();
            double lostS = takenS - RecordedS(folder.Root);
            output.WriteLine(
                $"Watching for low pressure after {watchingS:0.0} s and with every method after {monitoringS:0.0} s. "
                + $"Killed at {takenS:0} s, it lost {lostS:0.00} s of samples.");
        }
    }

    private static async Task RecordAsync(string folder, Mosquitto broker, Dashboard dashboard)
    {
        ChairSource source = ChairCommand.SimulatedSource(new SimulationSettings(Scenario.GradualIdh, Seed: 1));
        var settings = new ChairSettings(new ChairId("u", "c"), [BrokerAddress.Parse(broker.Url)], source) { DataPath = folder, HeadStartS = KilledAtS };
        using var worker = new ChairWorker(settings, TimeProvider.System, NullLoggerFactory.Instance);
        await worker.StartAsync(CancellationToken.None);
        async Task<bool> IsLongEnoughAsync()
        {
            await Task.Delay(1000);
            return dashboard.On("features").Count * 5 >= KilledAtS;
        }

        await Wait.UntilAsync(IsLongEnoughAsync, "hours of a session", limitS: 300);
        await worker.StopAsync(CancellationToken.None);
    }

    private static async Task<double> TimeAsync(Dashboard dashboard)
    {
        await dashboard.AskAsync("""{"id": "t", "type": "resend_state"}""");
        JsonNode health = dashboard.On("health")[^1];
        return (double)health["time_s"]!;
    }

    private static double RecordedS(string folder)
    {
        using var recording = new RecordingReplay(Directory.GetFiles(Path.Combine(folder, "sessions")).Single());
        recording.SkipSamples();
        long samples = 0;
        while (recording.TryRead(out SessionInput input))
            samples += input.Samples.Length;
        return samples / recording.Header.Layout.RateHz;
    }
}
