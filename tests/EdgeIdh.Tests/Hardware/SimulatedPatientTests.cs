using System.Text.Json.Nodes;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;
using EdgeIdh.Simulation;
using EdgeIdh.Tests.Hardware.Emulators;

namespace EdgeIdh.Tests.Hardware;

/// <summary>
/// A simulated patient as volts, through an emulated converter, its driver and the <c>chair</c> command to Mosquitto,
/// against the same samples given straight to a monitor. The ring falls off on the way, which raises an alarm.
/// </summary>
public sealed class SimulatedPatientTests : IDisposable
{
    private const double ComparedS = 150, RingOffS = 85, MmHgPerV = 193.93125;
    private const double TwoSamplesS = 0.002;

    private static readonly Lazy<(SignalLayout Layout, double[][] Samples)> Patient = new(Simulate);

    private readonly EmulatedBoard _board = new();
    private readonly TempFolder _folder = new();
    private readonly Mosquitto _broker = new();

    public void Dispose()
    {
        _broker.Dispose();
        _folder.Dispose();
        _board.Dispose();
    }

    [Fact]
    public Task Through_the_MCC_128()
    {
        _ = new EmulatedMcc(_board, 128, Volts);
        return CompareAsync("'inputs': {'ecg': {'channel': 2}}", stepV: 10 / 65536.0, beatS: TwoSamplesS);
    }

    [Fact]
    public Task Through_the_MCC_118()
    {
        // Unamplified, the PPG's pulse is a few of this converter's steps, and its beats are graded unusable.
        _ = new EmulatedMcc(_board, 118, (channel, timeS) => (channel == 1 ? 4 : 1) * Volts(channel, timeS));
        return CompareAsync(
            "'converter': 'mcc118', 'inputs': {'ppg': {'divider': 0.25}, 'ecg': {'channel': 2}}", stepV: 20 / 4096.0,
            beatS: TwoSamplesS);
    }

    [Fact]
    public async Task Through_an_IIO_converter()
    {
        using var device = new EmulatedIio(_board, Volts);
        await CompareAsync(
            "'converter': 'iio', 'iio': {'device': 'adc14', 'trigger': 'tick'}, 'inputs': {'ecg': {'channel': 2}}",
            stepV: 10 / 16384.0, beatS: TwoSamplesS);
    }

    [Fact]
    public Task Through_the_low_cost_kit()
    {
        // The converter takes 0 to 3.3 V: the ECG sits on 1.65 V, and the rest are divided by 1.5.
        var random = new Random(3);
        _ = new EmulatedMcp3208(_board, (channel, timeS) => channel == 2 ? 1.65 + Volts(channel, timeS) : Volts(channel, timeS) / 1.5);
        _board.I2c = new EmulatedMax30102(_board, timeS => 4.096 - Volts(1, timeS), clockRatio: 1.01);
        _board.Oversleep = asked => asked * random.Between(1, 2);
        const string Inputs =
            "'ring': {'divider': 1.5}, 'ecg': {'channel': 2, 'zero_v': 1.65}, 'arterial_line': {'divider': 1.5}, 'venous_line': {'divider': 1.5}";

        // The MAX30102 gives a sample each 10 ms, and the converter is read at least each 2 ms.
        string hardware = $"'converter': 'mcp3208', 'max30102': true, 'inputs': {{{Inputs}}}";
        return CompareAsync(hardware, stepV: 1.5 * 3.3 / 4096, beatS: 0.01, readWithinMs: 2);
    }

    private static (SignalLayout, double[][]) Simulate()
    {
        var simulator = new Simulator(new SimulationSettings(Scenario.Stable, Seed: 1));
        List<double>[] samples = [.. simulator.Layout.Channels.Select(_ => new List<double>())];
        while (samples[0].Count < 1000 * (ComparedS + 60) && simulator.TryRead(out SampleBlock block))
        {
            for (int c = 0; c < samples.Length; c++)
                samples[c].AddRange(block[c]);
        }

        var random = new Random(4);
        for (int i = (int)(1000 * RingOffS); i < samples[0].Count; i++)
            samples[0][i] = random.Normal(0.003);
        return (simulator.Layout, [.. samples.Select(channel => channel.ToArray())]);
    }

    private static double Volts(int channel, double timeS)
    {
        double[] samples = Patient.Value.Samples[channel];
        double at = Math.Min(1000 * timeS, samples.Length - 2), value = double.Lerp(samples[(int)at], samples[(int)at + 1], at % 1);
        return channel switch { 0 => 2.5 + value, 3 => 0.5 - value / MmHgPerV, 4 => 0.5 + value / MmHgPerV, _ => value };
    }

    private static List<BeatRow> Beats(List<Output> outputs) =>
        [.. outputs.OfType<BeatRow>()
            .Where(beat => beat.TimeS > 2 && beat.TimeS < (beat.Source == Role.Ring ? RingOffS - 1 : ComparedS))
            .OrderBy(beat => beat.Source)];

    /// <summary>How far any recorded sample of the ring is from the true ones within some milliseconds of it.</summary>
    private static double WorstRingErrorV(string recording, int readWithinMs)
    {
        using var file = new SessionFile(recording, new InputOptions());
        List<double> recordedV = [];
        while (file.TryRead(out SessionInput input))
        {
            if (input.Entry is null)
                recordedV.AddRange(input.Samples[file.Layout.IndexOf(Role.Ring)]);
        }

        return Enumerable.Range(readWithinMs, (int)(1000 * ComparedS)).Max(ms =>
        {
            double[] trueV = Patient.Value.Samples[0][(ms - readWithinMs)..(ms + readWithinMs + 1)];
            return Math.Max(recordedV[ms] - trueV.Max(), trueV.Min() - recordedV[ms]);
        });
    }

    /// <param name="readWithinMs">For a converter with no clock, whose samples lie between its reads.</param>
    private async Task CompareAsync(string hardware, double stepV, double beatS, int readWithinMs = 0)
    {
        using Dashboard dashboard = await RunChairAsync(hardware);
        List<Output> direct = [];
        var monitor = new SessionMonitor(Patient.Value.Layout, new MonitorSettings(), direct.Add);
        monitor.Apply(new StartCommand());
        monitor.Push(new SampleBlock(Patient.Value.Samples, (int)(1000 * (ComparedS + 5))));

        // Beats are not published, so they come from the chair's recording.
        string path = Directory.GetFiles(_folder["data/sessions"]).Single();
        using var recording = new SessionFile(path, new InputOptions());
        List<Output> replayed = Bench.Run(recording, untilS: ComparedS + 5);
        List<BeatRow> expected = Beats(direct), found = Beats(replayed);
        Assert.True(expected.Count > 350);
        Assert.Equal(expected.Select(beat => beat.Source), found.Select(beat => beat.Source));
        double worstBeatS = expected.Zip(found, (a, b) => Math.Abs(a.TimeS - b.TimeS)).Max();

        (string, string, double)[] alarms =
            [.. direct.OfType<AlarmChanged>().Where(change => change.TimeS <= ComparedS)
                .Select(change => (change.Name, change.State.Name(), change.TimeS))];
        Assert.Contains(alarms, alarm => alarm is ("sensor_fault", "raised", > RingOffS));
        Assert.Equal(alarms, dashboard.On("events").Where(row => (string?)row["type"] == "alarm" && (double)row["time_s"]! <= ComparedS)
            .Select(row => ((string)row["alarm"]!, (string)row["state"]!, (double)row["time_s"]!)));

        List<(FeatureRow Direct, JsonNode Published)> rows = [.. direct.OfType<FeatureRow>().Zip(dashboard.On("features"))];
        double Worst(string column)
        {
            (double Direct, double Published)[] pairs =
                [.. rows.Select(
                    row => (row.Direct.Fields().Single(field => field.Name == column).Number,
                    (double?)row.Published[column] ?? double.NaN))];
            Assert.Equal(pairs.Select(pair => double.IsNaN(pair.Direct)), pairs.Select(pair => double.IsNaN(pair.Published)));
            return pairs.Where(pair => !double.IsNaN(pair.Direct)).Max(pair => Math.Abs(pair.Direct - pair.Published));
        }

        // As a share of a feature's range, since a faint wave's own height is mostly noise.
        double worstRing = Enumerable.Range(1, 4).Max(i => Worst($"ring_{i}")) / 0.1;
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{expected.Count} beats within {1000 * worstBeatS:0.0} ms; heart rate {Worst("heart_rate_bpm"):0.000} bpm; " +
            $"line {Worst("line_mmhg"):0.0000} mmHg; ring {worstRing:P2}");
        Assert.InRange(worstBeatS, 0, beatS);
        Assert.InRange(Worst("line_mmhg"), 0, stepV * MmHgPerV / 2);
        Assert.InRange(Worst("heart_rate_bpm"), 0, 0.5);
        Assert.InRange(Worst("pump_hz"), 0, 0.001);

        // No formula gives the ring's features' error, so it is only printed. What holds is that the converter adds
        // nothing but its rounding, which a calibration stretches by under 1%, and that nothing is added after it.
        int roundings = readWithinMs == 0 ? 1 : 2;
        Assert.InRange(WorstRingErrorV(path, readWithinMs), 0, roundings * 1.01 * stepV / 2);
        foreach ((FeatureRow row, JsonNode published) in replayed.OfType<FeatureRow>().Zip(dashboard.On("features")))
            Assert.Equal(row.Columns["ring_3"], (double?)published["ring_3"] ?? double.NaN, tolerance: 1e-9);
    }

    private async Task<Dashboard> RunChairAsync(string hardware)
    {
        Dashboard dashboard = await Dashboard.ConnectAsync(await _broker.StartAsync());
        string config = _folder.Write("chair.json", $"{{'auto_start': true, 'hardware': {{{hardware}}}}}".Replace('\'', '"'));
        using var stop = new CancellationTokenSource();

        // The emulated clock waits for the chair, so that a slow machine cannot overflow its buffer.
        double heardS = 0;
        _board.Woke += () =>
        {
            for (; _board.NowS > heardS + 20 && !stop.IsCancellationRequested; Thread.Sleep(2))
                heardS = FeatureRow.EveryS * dashboard.On("features").Count;
        };

        Task<Outcome> chair =
            Rig.RunAsync(
                _board,
                ["chair", "--unit", "u", "--chair", "c", "--broker", _broker.Url, "--data", _folder["data"], "--config",
                config], stop.Token);
        await Wait.UntilAsync(() => chair.IsCompleted || dashboard.On("features").Count * FeatureRow.EveryS >= ComparedS + 10, "the session's features");
        await stop.CancelAsync();
        Assert.Equal(new Outcome(0, "", ""), await chair);
        Assert.Equal("hardware", (string?)dashboard.On("info")[0]["source_kind"]);
        return dashboard;
    }
}
