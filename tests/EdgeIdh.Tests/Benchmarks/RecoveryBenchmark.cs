using System.Diagnostics;
using System.Text.Json.Nodes;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings.Idh;

namespace EdgeIdh.Tests.Benchmarks;

/// <summary>
/// Kills a simulated chair late in its fourth hour, at real speed, and times its return as a dashboard sees it. An
/// earlier executable takes turns with the tested one, each with a session that it recorded itself.
/// </summary>
public sealed class RecoveryBenchmark(ITestOutputHelper output)
{
    private const double KilledAfterS = 3.8 * 3600;
    private const int Rounds = 5;

    [Fact(Explicit = true)]
    public async Task A_chair_killed_in_its_fourth_hour()
    {
        using Subject earlier = await Subject.StartAsync([Environment.GetEnvironmentVariable("EARLIER_EXECUTABLE")!]);
        using Subject tested = await Subject.StartAsync(Executable.Command);

        var random = new Random(1);
        List<double> ratios = [];
        for (int round = 0; round < Rounds; round++)
        {
            Life before = await earlier.LiveAsync(lastsS: random.Between(2, 7));
            Life now = await tested.LiveAsync(lastsS: random.Between(2, 7));
            output.WriteLine($"Earlier: {before}");
            output.WriteLine($"Tested:  {now}");
            ratios.Add(before.MonitoringS / now.MonitoringS);
        }

        output.WriteLine($"Every method is back {ratios.Median():0.00} times as fast ({ratios.Min():0.00} to {ratios.Max():0.00}).");
    }

    private sealed record Life(double WatchingS, double MonitoringS, double KilledAtS, double LostS)
    {
        public override string ToString() =>
            $"watching for a low pressure after {WatchingS:0.00} s, and with every method after {MonitoringS:0.00} s. "
            + $"Killed at {KilledAtS:0} s, it lost {LostS:0.00} s of samples.";
    }

    private sealed class Subject(string[] command, Mosquitto broker, Dashboard dashboard) : IDisposable
    {
        private readonly TempFolder _folder = new();

        public static async Task<Subject> StartAsync(string[] command)
        {
            Mosquitto broker = await new Mosquitto().StartAsync();
            var subject = new Subject(command, broker, await Dashboard.ConnectAsync(broker));
            await subject.RecordAsync();
            return subject;
        }

        public async Task<Life> LiveAsync(double lastsS)
        {
            double recordedS = RecordedS();
            int infos = dashboard.On("info").Count;
            int rows = dashboard.On("features").Count;
            var since = Stopwatch.StartNew();
            using Executable chair = Run(speed: 1);
            await OftenUntilAsync(() => dashboard.On("info").Count > infos);
            double watchingS = since.Elapsed.TotalSeconds;

            // A simulator must also be run up to the present, which shows as the session's time moving on.
            await OftenUntilAsync(() => dashboard.On("info").Skip(infos).Any(info => !(bool)info["recovering"]!));
            double monitoringS = since.Elapsed.TotalSeconds;
            while (await TimeAsync() <= recordedS)
                monitoringS = since.Elapsed.TotalSeconds;
            await Wait.UntilAsync(() => dashboard.On("features").Skip(rows).Any(row => row["ring_1"] is not null), "features");

            // Asking has just put all on the disk, so the kill comes at some later moment.
            double takenS = await TimeAsync();
            since.Restart();
            await Task.Delay(TimeSpan.FromSeconds(lastsS));
            takenS += since.Elapsed.TotalSeconds;
            chair.Kill();
            await chair.WaitAsync();
            return new Life(watchingS, monitoringS, takenS, takenS - RecordedS());
        }

        public void Dispose()
        {
            dashboard.Dispose();
            broker.Dispose();
            _folder.Dispose();
        }

        private static async Task OftenUntilAsync(Func<bool> condition)
        {
            using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(90));
            while (!condition())
                await Task.Delay(10, limit.Token);
        }

        private Executable Run(double speed) => Executable.Of(
        [
            .. command, "chair", "--source", "sim:gradual-idh", "--speed", $"{speed}",
            "--unit", "u", "--chair", "c", "--data", _folder.Root, "--broker", broker.Url,
        ]);

        /// <summary>It hurries through the first hours, and is then restarted at real speed.</summary>
        private async Task RecordAsync()
        {
            using (Executable hurried = Run(speed: 400))
                await Wait.UntilAsync(async () => await RowsAsync() * 5 >= KilledAfterS, "hours of a session", limitS: 300);
            await LiveAsync(lastsS: 0);
        }

        private async Task<int> RowsAsync()
        {
            await Task.Delay(200);
            return dashboard.On("features").Count;
        }

        private async Task<double> TimeAsync()
        {
            await dashboard.AskAsync("""{"id": "t", "type": "resend_state"}""");
            JsonNode health = dashboard.On("health")[^1];
            return (double)health["time_s"]!;
        }

        private double RecordedS()
        {
            using var recording = new RecordingReplay(Directory.GetFiles(_folder["sessions"], "*.idh").Single());
            recording.SkipSamples();
            long samples = 0;
            while (recording.TryRead(out SessionInput input))
                samples += input.Samples.Length;
            return samples / recording.Header.Layout.RateHz;
        }
    }
}
