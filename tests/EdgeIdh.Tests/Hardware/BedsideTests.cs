using System.Text.Json.Nodes;
using EdgeIdh.Chair;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Formats;
using EdgeIdh.Hardware.Panel;
using EdgeIdh.Recordings;
using EdgeIdh.Tests.Hardware.Emulators;
using Microsoft.Extensions.Time.Testing;

namespace EdgeIdh.Tests.Hardware;

public sealed class BedsideTests
{
    private const int Red = 17, Cyan = 22, Green = 25, Buzzer = 23, Button = 24;

    [Fact]
    public void Holding_the_button_ends_a_session_only_if_every_alarm_is_technical()
    {
        static Command? Hold(params Alarm[] alarms) =>
            PanelRules.Meaning(
                Press.Held,
                new AlarmPanel([.. alarms.Select(
                    alarm => new ActiveAlarm(alarm, AlarmPriority.Low, AlarmState.Acknowledged, "", 0))], null));

        Assert.IsType<StopCommand>(Hold());
        Assert.IsType<StopCommand>(Hold(Alarm.SensorFault, Alarm.SamplesLost, Alarm.StorageFault));
        Assert.Null(Hold(Alarm.SensorFault, Alarm.LowPressure));
        Assert.Null(Hold(Alarm.CheckPressure));
    }

    [Fact]
    public async Task With_no_network_the_button_cuff_lamp_and_buzzer_see_a_session_through()
    {
        using var board = new EmulatedBoard();
        using var folder = new TempFolder();
        using var neverStarted = new Mosquitto();
        using var module = new EmulatedPar(board);
        using var stop = new CancellationTokenSource();
        var nurse = new Nurse(board, () => new DirectoryInfo(folder["data/sessions"]).GetFiles().Sum(file => file.Length));
        _ = new EmulatedMcc(board, 128, (channel, timeS) => Rig.Telltale(channel + 1, timeS));
        var config = new JsonObject
        {
            ["hardware.cuff"] = new JsonObject { ["serial"] = module.Port, ["may_inflate"] = true, ["least_interval_s"] = 60 },
            ["hardware.inputs"] = new JsonObject { ["ring.channel"] = "none", ["ppg.channel"] = "none" },
        };

        Task<Outcome> chair =
            Rig.RunAsync(
                board,
                ["chair", "--broker", neverStarted.Url, "--data", folder["data"], "--config",
                folder.Write("chair.json", config.ToJsonString())], stop.Token);
        await Wait.UntilAsync(() => board.Header.IsHigh(Green), "the self-test");
        nurse.Pass(5);
        Assert.False(board.Header.IsHigh(Green));
        nurse.Press(3.2);
        await Wait.UntilAsync(() => nurse.SeesSampling, "the session");
        nurse.Await(Green);

        // The module's own key is pressed, and it finds no pulse. The chair asks again, and the pressure is low.
        module.NextStatus = "S2;A0;C00;M09;P150095110;R070;T    ;;";
        module.Measure();
        nurse.Await(Cyan);
        module.NextStatus = "S1;A0;C00;M00;P076044055;R110;T    ;;";
        nurse.Await(Red);
        nurse.Await(Buzzer);

        nurse.Press(3.2);
        nurse.Press(0.1, 0.1, 0.1);
        nurse.AwaitSilence();
        nurse.Await(Red);
        nurse.Press(0.1);
        await Wait.UntilAsync(() => Recorded(folder).OfType<AlarmChanged>().Any(change => change.State == AlarmState.Acknowledged), "the acknowledgement");
        Assert.True(board.Header.IsHigh(Green));

        nurse.Leave();
        await stop.CancelAsync();
        Assert.Equal(0, (await chair).ExitCode);
        Assert.Empty(board.Header.Claimed);
        List<Output> outputs = Recorded(folder);
        Assert.Equal(["button", "button"],
            outputs.OfType<SessionEvent>().Where(happened => happened is SessionStarted or AudioPaused)
                .Select(happened => happened.By));
        Assert.Contains(
            outputs,
            output =>
                output is AlarmChanged { Alarm: Alarm.CheckPressure } change
                    && change.Reason.Contains("too few pulses", StringComparison.Ordinal));
        Assert.Contains(outputs, output => output is AlarmChanged { Alarm: Alarm.LowPressure, State: AlarmState.Acknowledged, By: "button" });
        Assert.Single(outputs.OfType<CuffJudged>());
    }

    private static List<Output> Recorded(TempFolder folder)
    {
        using var recording = new SessionFile(Directory.GetFiles(folder["data/sessions"]).Single(), new InputOptions());
        return Bench.Run(recording);
    }

    /// <summary>Alone moves the emulated clock, and no faster than the chair drains and records, however slow the machine is.</summary>
    private sealed class Nurse
    {
        private static readonly TimeSpan Hang = TimeSpan.FromSeconds(90);

        private readonly EmulatedBoard _board;
        private readonly FakeTimeProvider _time;
        private readonly Func<long> _recordedBytes;
        private long _turns, _allowedTurns, _seenBytes;
        private volatile bool _left;

        public Nurse(EmulatedBoard board, Func<long> recordedBytes)
        {
            (_board, _time, _recordedBytes) = (board, (FakeTimeProvider)board.Time, recordedBytes);
            board.Oversleep = _ =>
            {
                long turn = Interlocked.Increment(ref _turns);
                SpinWait.SpinUntil(() => _left || Volatile.Read(ref _allowedTurns) >= turn);
                return TimeSpan.Zero;
            };
        }

        public bool SeesSampling => Volatile.Read(ref _turns) > 0;

        public void Pass(double seconds)
        {
            for (int i = 0; i < Math.Round(seconds / 0.05); i++)
            {
                _time.Advance(TimeSpan.FromMilliseconds(50));
                long turns = Volatile.Read(ref _turns);
                Volatile.Write(ref _allowedTurns, turns);
                Assert.True(turns == 0 || SpinWait.SpinUntil(() => Volatile.Read(ref _turns) > turns, Hang), "Sampling stopped.");
                if (turns % 60 == 59)
                {
                    Assert.True(SpinWait.SpinUntil(() => _recordedBytes() > _seenBytes, Hang), "Recording stopped.");
                    _seenBytes = _recordedBytes();
                }

                Thread.Sleep(1);
            }
        }

        public void Press(params double[] downAndUpS)
        {
            foreach ((int i, double seconds) in downAndUpS.Append(1).Index())
            {
                _board.Header.Grounded = i % 2 == 0 ? Button : null;
                Pass(seconds);
            }
        }

        public void Await(int pin) => Until(() => _board.Header.IsHigh(pin), $"GPIO {pin}");

        /// <summary>For longer than a high alarm rests between bursts.</summary>
        public void AwaitSilence() => Until(() => 1000 * _board.NowS - _board.Header.Pulses(Buzzer)[^1].AtMs > 16_000, "silence");

        public void Leave() => _left = true;

        private void Until(Func<bool> condition, string what)
        {
            for (; !condition(); Pass(0.05))
                Assert.True(_board.NowS < 1000, $"Gave up waiting for {what}.");
        }
    }
}
