using System.Diagnostics;
using System.Globalization;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings;
using EdgeIdh.Tests.Hardware.Emulators;

namespace EdgeIdh.Tests.Hardware;

/// <summary>Run by tests/drills/real-time.sh alone: the chair on an emulated MCC 128 that follows the wall clock.</summary>
public sealed class RealTimeDrill
{
    private const int StallS = 20, AfterS = 40;

    [Fact(Explicit = true)]
    public async Task No_sample_is_lost_under_load_and_a_stall_is_one_gap_of_its_own_length()
    {
        double steadyS = 60 * double.Parse(Environment.GetEnvironmentVariable("DRILL_MINUTES") ?? "10", CultureInfo.InvariantCulture);
        using var board = new EmulatedBoard(TimeProvider.System);
        using var folder = new TempFolder();
        using var broker = new Mosquitto();
        using var stop = new CancellationTokenSource();
        await broker.StartAsync();

        // Channel 0 counts the board's own scans, and channels 1 and 2 tell the time in milliseconds, in steps of 1 mV.
        (double? firstS, long scans, double lastDrainS, double longestS) = (null, 0, 0, 0);
        _ = new EmulatedMcc(board, 128, (channel, timeS) =>
        {
            long ms = (long)Math.Round(1000 * (timeS - (firstS ??= timeS)));
            return 0.001 * channel switch { 0 => scans++ % 4000, 1 => ms % 1000, 2 => ms / 1000 % 4000, _ => 1000 + ms % 7 };
        });
        board.Woke = () =>
        {
            if (board.NowS < steadyS && lastDrainS > 0)
                longestS = Math.Max(longestS, board.NowS - lastDrainS);
            lastDrainS = board.NowS;
        };

        string config = folder.Write("chair.json", """{"auto_start": true, "hardware.inputs": {"ring.zero_v": 0, "ecg.channel": 2}}""");
        Task<Outcome> chair = Rig.RunAsync(board, ["chair", "--broker", broker.Url, "--data", folder["data"], "--config", config], stop.Token);
        await Wait.UntilAsync(() => scans > 0, "the scan");
        await Task.Delay(TimeSpan.FromSeconds(steadyS + 1), TestContext.Current.CancellationToken);
        await Process.Start(
            "sh", ["-c", $"kill -STOP {Environment.ProcessId}; sleep {StallS}; kill -CONT {Environment.ProcessId}"])
                .WaitForExitAsync(TestContext.Current.CancellationToken);
        await Task.Delay(TimeSpan.FromSeconds(AfterS), TestContext.Current.CancellationToken);
        await stop.CancelAsync();
        Assert.Equal(0, (await chair).ExitCode);

        string path = Directory.GetFiles(folder["data/sessions"]).Single();
        List<double[]?> recorded = Read(path);
        (int at, int length) = Assert.Single(recorded.Gaps());
        double worstMs = recorded.Index().Where(scan => scan.Item is not null)
            .Max(scan => Math.Abs(scan.Item![1] + 1000 * scan.Item[2] - scan.Index % 4_000_000));
        using var replay = new SessionFile(path, new InputOptions());
        AlarmChanged[] alarms = [.. Bench.Run(replay).OfType<AlarmChanged>().Where(change => change.Alarm == Alarm.SamplesLost)];
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{at} scans of 5 channels with none lost; longest wait between drains {1000 * longestS:0} ms. Then one gap of {length} scans; " +
            $"every sample within {worstMs} ms of its true time. Reported: {alarms[^1].Reason}");

        Assert.True(at >= 1000 * steadyS);
        Assert.Equal(Enumerable.Range(0, at).Select(i => i % 4000.0), recorded[..at].Select(scan => scan![0]));
        Assert.InRange(length, 1000 * StallS, 1000 * StallS + 500);
        Assert.InRange(worstMs, 0, 50);
        Assert.Contains($"{length} samples", alarms[^1].Reason);
    }

    /// <returns>The first three channels of each scan in millivolts, or null for one that was lost.</returns>
    private static List<double[]?> Read(string path)
    {
        List<double[]?> scans = [];
        using var recording = new SessionFile(path, new InputOptions());
        while (recording.TryRead(out SessionInput input))
        {
            SampleBlock block = input.Samples;
            double[] ScanAt(int i) => [.. Enumerable.Range(0, 3).Select(c => Math.Round(1000 * block[c][i]))];
            scans.AddRange(Enumerable.Range(0, block.Length).Select(i => block.IsGap ? null : ScanAt(i)));
        }

        return scans;
    }
}
