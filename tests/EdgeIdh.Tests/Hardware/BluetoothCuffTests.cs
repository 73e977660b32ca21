using CsCheck;
using EdgeIdh.Hardware.Cuffs;
using EdgeIdh.Tests.Hardware.Emulators;
using EdgeIdh.Tests.Site;
using Microsoft.Extensions.Time.Testing;

namespace EdgeIdh.Tests.Hardware;

public sealed class BluetoothCuffTests : IDisposable
{
    private const string Dated = "1E 78 00 50 00 5D 00 EA 07 03 0E 09 1E 05 48 00 01 04 00", InKilopascals = "01 A0 F0 6B F0 FF 07";

    private readonly EmulatedBoard _board = new();

    public void Dispose() => _board.Dispose();

    [Fact]
    public void The_worked_examples_are_decoded()
    {
        Assert.Equal(new BloodPressureMeasurement(120, 80, true, new DateTime(2026, 3, 14, 9, 30, 5)), BloodPressureMeasurement.Parse(Rig.Hex(Dated)));
        Assert.Equal(new BloodPressureMeasurement(120, 80.3, false, null), BloodPressureMeasurement.Parse(Rig.Hex(InKilopascals)));
    }

    [Theory]
    [InlineData("00 FF 07 FF 07 FF 07", "The cuff gave no reading.")]
    [InlineData("00 00 08 50 00 5D 00", "The cuff gave no reading.")]
    [InlineData("00 50 00 02 08 5D 00", "80/")]
    [InlineData("00 00 00 00 00 00 00", "The cuff's reading is impossible: systolic 0 is outside 30 to 300 mmHg.")]
    [InlineData("02 78 00 50 00 5D 00 EA", "The cuff's message was garbled.")]
    public void What_the_cuff_could_not_measure_is_never_a_number(string bytes, string result) =>
        Assert.Equal(result, SerialCuffTests.Text(ListeningGuard().Judge(Rig.Hex(bytes))!));

    [Theory]
    [InlineData("10 4C 00 2C 00 37 00 01 00", "The cuff read a systolic of 76 mmHg, but says that the arm moved.")]
    [InlineData("14 78 00 50 00 5D 00 48 00 02 00", "The cuff read a systolic of 120 mmHg, but says that it is loose.")]
    [InlineData("18 78 00 50 00 5D 00 02 20 00", "The cuff read a systolic of 120 mmHg, but says that it is in the wrong position.")]
    [InlineData("1E 78 00 50 00 5D 00 EA 07 03 0E 09 1E 05 48 00 01 01 00", "The cuff read a systolic of 120 mmHg, but says that the arm moved.")]
    [InlineData("1C 78 00 50 00 5D 00 23 00 23 0C 00", "120/80")]
    [InlineData("10 78 00 50 00 5D 00", "The cuff's message was garbled.")]
    public void A_reading_that_the_cuff_doubts_is_a_failure_but_an_irregular_pulse_is_not(string bytes, string result) =>
        Assert.Equal(result, SerialCuffTests.Text(ListeningGuard().Judge(Rig.Hex(bytes))!));

    [Fact]
    public void Undated_readings_that_come_as_the_cuff_connects_count_for_nobody_and_the_nurse_is_told()
    {
        static byte[] Undated(int systolicMmHg) => [0, (byte)systolicMmHg, 0, 60, 0, 70, 0];
        ReplayGuard guard = ListeningGuard();
        guard.NoteLink(isListening: false);
        Assert.Null(guard.Judge(Undated(150)));

        guard.NoteLink(isListening: true);
        for (int stored = 0; stored < 30; stored++)
        {
            _board.Pass(1);
            Assert.Null(guard.Judge(Undated(120 + stored)));
        }

        Assert.Contains("with no date", guard.Notice);
        _board.Pass(30);
        Assert.Equal(new CuffResult.Measured(84, 60), guard.Judge(Undated(84)));
        Assert.Null(guard.Notice);
    }

    [Theory]
    [InlineData("2a08", "^EA07030E09....$")]
    [InlineData("2a2b", "^EA07030E09....06..01$")]
    public async Task A_cuff_that_waits_for_the_time_is_given_it_at_each_connection(string clock, string saturdayMorning)
    {
        using var bluez = new StandInBlueZ { ClockKind = clock };
        _board.SystemBus = bluez.BusAddress;
        await bluez.StartAsync();
        using var cuff = new BluetoothCuff(_board, StandInBlueZ.Address, new CuffClock(_board.Time));
        Task UntilAsync(Func<bool> condition) => Wait.UntilAsync(
            () =>
            {
                _board.Pass(0.1);
                return condition();
            },
            "the cuff");

        foreach (byte systolicMmHg in (byte[])[118, 84])
        {
            bluez.Wake(Reading(systolicMmHg, 0));
            await UntilAsync(() => cuff.Take() == new CuffResult.Measured(systolicMmHg, 60));
            Assert.Matches(saturdayMorning, Convert.ToHexString(bluez.ClockSetTo!));
            bluez.Sleep();
        }
    }

    [Fact]
    public void Any_bytes_give_a_possible_reading_or_none_and_never_the_same_one_twice() => Gen.Byte.Array[0, 20].ForAll(2000, bytes =>
    {
        var guard = new ReplayGuard(_board.Time, new CuffClock(_board.Time));
        guard.NoteLink(isListening: true);
        ((FakeTimeProvider)_board.Time).Advance(TimeSpan.FromSeconds(30));
        if (guard.Judge(bytes) is CuffResult.Measured measured)
            Assert.InRange(measured.SystolicMmHg, 30, 300);
        Assert.IsNotType<CuffResult.Measured>(guard.Judge(bytes));
    });

    [Theory]
    [InlineData(-60)]
    [InlineData(60)]
    public void A_cuff_whose_clock_is_wrong_is_not_believed_and_not_ignored_in_silence(int offMinutes)
    {
        var guard = new ReplayGuard(_board.Time, new CuffClock(_board.Time));

        Assert.Null(guard.Judge(Reading(100, offMinutes)));
        Assert.Null(guard.Notice);
        _board.Pass(10);
        Assert.Contains("set the cuff's clock", guard.Notice);
        Assert.NotNull(guard.Judge(Reading(100, 0)));
        Assert.Null(guard.Notice);
    }

    [Fact]
    public void On_a_board_with_a_wrong_clock_a_reading_is_judged_by_the_sites_time()
    {
        const int BoardBehindMinutes = 3 * 24 * 60;
        var clock = new CuffClock(_board.Time);
        clock.Follow(() => _board.Time.GetUtcNow().AddMinutes(BoardBehindMinutes));
        var guard = new ReplayGuard(_board.Time, clock);

        Assert.Null(guard.Judge(Reading(140, 0)));
        Assert.Equal(new CuffResult.Measured(84, 60), guard.Judge(Reading(84, BoardBehindMinutes)));
    }

    [Theory]
    [InlineData(-180)]
    [InlineData(180)]
    public void No_reading_is_lost_or_repeated_when_the_sites_time_is_corrected_while_the_cuff_sleeps(int stepMinutes)
    {
        var clock = new CuffClock(_board.Time);
        var guard = new ReplayGuard(_board.Time, clock);
        clock.NoteSet(clock.LocalNow);
        clock.Follow(() => _board.Time.GetUtcNow().AddMinutes(stepMinutes));
        _board.Pass(600);

        byte[] byOldTime = Reading(100, 0);
        Assert.Equal(new CuffResult.Measured(100, 60), guard.Judge(byOldTime));
        clock.NoteSet(clock.LocalNow);
        _board.Pass(300);

        byte[] byNewTime = Reading(84, stepMinutes);
        Assert.Null(guard.Judge(byOldTime));
        Assert.Equal(new CuffResult.Measured(84, 60), guard.Judge(byNewTime));
        Assert.Null(guard.Judge(byOldTime));
        Assert.Null(guard.Judge(byNewTime));
    }

    [Fact]
    public async Task A_chair_whose_clock_is_days_behind_its_gateways_takes_a_reading_that_is_dated_by_the_gateways()
    {
        var siteTime = new ShiftedTime(TimeSpan.FromDays(3));
        await using TestGateway gateway = await TestGateway.StartAsync(time: siteTime);
        using var bluez = new StandInBlueZ();
        using var board = new EmulatedBoard(TimeProvider.System) { SystemBus = bluez.BusAddress };
        using var folder = new TempFolder();
        using var stop = new CancellationTokenSource();
        await bluez.StartAsync();
        string settings = $$"""
            {"unit": "u", "chair": "c", "broker": "mqtt://127.0.0.1:{{gateway.Broker.Port}}", "hardware.converter": "none",
             "hardware.panel.fitted": false, "hardware.cuff.bluetooth": "{{StandInBlueZ.Address}}"}
            """;
        string[] arguments = ["chair", "--data", folder["data"], "--config", folder.Write("chair.json", settings)];
        Task<Outcome> chair = Rig.RunAsync(board, arguments, stop.Token);
        await gateway.Web.WaitForAsync(Web.Chair, view => view["health"]?["clock_error_s"] is not null);
        await gateway.Web.CommandAsync("{'type': 'start'}");

        bluez.Wake(Reading(76, siteTime.GetLocalNow()));

        await gateway.Web.WaitForAsync(Web.Chair, view => $"{view["alarms"]}".Contains("low_pressure"));
        await stop.CancelAsync();
        Assert.Equal(0, (await chair).ExitCode);
    }

    [Fact]
    public async Task Through_BlueZ_only_this_cuffs_new_readings_count_and_the_link_mends_itself()
    {
        using var bluez = new StandInBlueZ { IsPaired = false, IsPowered = false };
        _board.SystemBus = bluez.BusAddress;
        using var cuff = new BluetoothCuff(_board, StandInBlueZ.Address.ToLowerInvariant(), new CuffClock(_board.Time));
        List<string> results = [];
        Task UntilAsync(Func<bool> condition, string what) => Wait.UntilAsync(
            () =>
            {
                _board.Pass(0.1);
                results.AddRange(cuff.Take() is { } result ? [SerialCuffTests.Text(result)] : []);
                return condition();
            },
            what);
        Task FaultAsync(string words) => UntilAsync(() => cuff.Fault?.Contains(words, StringComparison.Ordinal) == true, words);

        await FaultAsync("BlueZ does not answer");
        await bluez.StartAsync();
        await FaultAsync("Bluetooth is off: run 'sudo rfkill unblock bluetooth'");
        bluez.IsPowered = true;
        await FaultAsync("is not paired");
        bluez.IsPaired = true;
        await UntilAsync(() => cuff is { IsReady: true, Fault: null }, "a sleeping cuff to be no fault");

        byte[][] stored = [Reading(150, -2880), Reading(140, -30), Reading(118, 0)];
        bluez.Wake(stored);
        await UntilAsync(() => results.Count == 1 && bluez.IsNotifying, "the first reading");
        double heardS = _board.NowS;
        await UntilAsync(() => _board.NowS > heardS + 20, "the time of a measurement");
        bluez.Indicate(Rig.Hex(InKilopascals), byNeighbour: true);
        bluez.Indicate(Rig.Hex("00 FF 07 FF 07 FF 07"));
        await UntilAsync(() => results.Count == 2, "the failure");

        bluez.Stop();
        await FaultAsync("BlueZ does not answer");
        await bluez.StartAsync();
        _board.Pass(2);
        bluez.Wake([.. stored, Reading(84, 0)]);
        await UntilAsync(() => results.Count == 3, "the reading after a restart");

        Assert.Equal(["118/60", "The cuff gave no reading.", "84/60"], results);
        Assert.Null(cuff.Fault);
    }

    private ReplayGuard ListeningGuard()
    {
        var guard = new ReplayGuard(_board.Time, new CuffClock(_board.Time));
        guard.NoteLink(isListening: true);
        _board.Pass(30);
        return guard;
    }

    private static byte[] Reading(byte systolicMmHg, DateTimeOffset at) =>
    [
        0x02, systolicMmHg, 0, 60, 0, 70, 0, .. BitConverter.GetBytes((ushort)at.Year),
        (byte)at.Month, (byte)at.Day, (byte)at.Hour, (byte)at.Minute, (byte)at.Second,
    ];

    private byte[] Reading(byte systolicMmHg, int inMinutes) =>
        Reading(systolicMmHg, _board.Time.GetLocalNow().AddMinutes(inMinutes));
}
