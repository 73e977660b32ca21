using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Formats;
using EdgeIdh.Hardware;
using EdgeIdh.Hardware.Sampling;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Tests.Hardware.Emulators;

namespace EdgeIdh.Tests.Hardware;

public sealed class CuffOnlyTests
{
    [Fact]
    public void A_chair_with_no_converter_keeps_time_asks_early_raises_no_fault_and_replays()
    {
        using var board = new EmulatedBoard();
        using var folder = new TempFolder();
        using var instruments = new Instruments(board, new HardwareSettings { Converter = ConverterKind.None, Inputs = [], Panel = null });
        List<Output> live = [];
        var monitor = new SessionMonitor(instruments.Sensors.Layout, new MonitorSettings(), live.Add);
        using (FileStream stream = File.Create(folder["a.idh"]))
        {
            var recording = new RecordingWriter(stream, new RecordingHeader(instruments.Sensors.Layout, new MonitorSettings(), SourceKind.Hardware));
            var acquisition = new Acquisition(instruments.Sensors.Converter, board);
            void Take(SessionInput input)
            {
                recording.Write(input);
                monitor.Take(input);
            }

            Take(SessionInput.Of(new StartCommand("p", SystolicMmHg: 140)));
            Take(SessionInput.Of(new CuffCommand(96)));
            board.Stall(atS: 100, forS: 30);
            while (board.NowS < 1000)
            {
                board.Sleep(acquisition.Poll());
                while (acquisition.Buffer.TryTake(out SampleBlock block))
                    Take(new SessionInput(block));
            }

            recording.End();
            monitor.Finish();
        }

        using var replay = new SessionFile(folder["a.idh"], new InputOptions());
        AlarmChanged only = Assert.Single(live.OfType<AlarmChanged>());
        Assert.Equal((Alarm.CheckPressure, 400), (only.Alarm, only.TimeS));
        Assert.Equal(1000, monitor.TimeS, tolerance: 0.2);
        Assert.All(live.OfType<FeatureRow>(), row => Assert.True(row is { CuffRisk.IsHigh: true, Forecast: null }));
        Assert.Equal(live.Select(Bench.Bits), Bench.Run(replay, replay.Header!.Settings).Select(Bench.Bits));
    }

    [Fact]
    public void Chairs_with_no_converter_share_a_machine_and_leave_its_converter_free()
    {
        using var board = new EmulatedBoard();
        var none = new HardwareSettings { Converter = ConverterKind.None, Inputs = [], Panel = null };
        _ = new EmulatedMcc(board, 128, Rig.Telltale);

        using var first = new Sensors(board, none);
        using var second = new Sensors(board, none);
        using var fitted = new Sensors(board, Rig.FiveInVolts);

        Assert.StartsWith("MCC 128", fitted.Identity);
    }

    [Fact]
    public async Task Doctor_passes_it_and_calibrate_says_that_there_is_nothing_to_calibrate()
    {
        using var board = new EmulatedBoard();
        using var folder = new TempFolder();
        using var neverStarted = new Mosquitto();
        string[] settings = ["--data", folder["data"], "--config", folder.Write("chair.json", """{"hardware": {"converter": "none"}}""")];

        Outcome doctor = await Rig.RunAsync(board, ["doctor", "--broker", neverStarted.Url, .. settings], TestContext.Current.CancellationToken);
        Outcome calibrate = await Rig.RunAsync(board, ["calibrate", "zero", .. settings], TestContext.Current.CancellationToken);

        Assert.Matches(@"PASS +converter +None is fitted", doctor.Output);
        Assert.Contains("broker", Assert.Single(doctor.Output.Split('\n'), line => line.StartsWith("FAIL", StringComparison.Ordinal)));
        Assert.Contains("no input is a line pressure", calibrate.Error);
    }
}
