using System.Device.Gpio;
using System.Device.Spi;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using EdgeIdh.Cli.Commands;
using EdgeIdh.Hardware;
using EdgeIdh.Hardware.Boards;
using EdgeIdh.Hardware.Service;
using EdgeIdh.Tests.Hardware.Emulators;

namespace EdgeIdh.Tests.Hardware;

/// <summary><c>doctor</c> and <c>calibrate</c>, and what every command says when the hardware is not as the settings have it.</summary>
public sealed class ServiceTests : IDisposable
{
    private readonly EmulatedBoard _board = new();
    private readonly TempFolder _folder = new();
    private readonly Mosquitto _broker = new();
    private readonly Random _random = new(5);
    private readonly EmulatedMcc _hat;
    private readonly Func<double, double>[] _volts =
        [timeS => 0.5 * Math.Sin(7 * timeS), timeS => 2 + 0.02 * Math.Sin(7 * timeS), _ => 0, _ => 0.48, _ => 0.53];

    public ServiceTests() => _hat = new EmulatedMcc(_board, 128, (channel, timeS) => _volts[channel](timeS) + _random.Normal(0.001));

    private string CalibrationPath => _folder["calibration.json"];

    public void Dispose()
    {
        _broker.Dispose();
        _folder.Dispose();
        _board.Dispose();
    }

    [Theory]
    [InlineData("0\n", Health.Warn)]
    [InlineData("3000000\n", Health.Pass)]
    public void A_Pi_5_that_does_not_charge_its_clock_battery_is_warned_of(string microvolts, Health health)
    {
        Assert.Null(BoardChecks.ClockBattery(_board));
        _board.Write("/sys/class/rtc/rtc0/charging_voltage", microvolts);

        Assert.Equal(health, BoardChecks.ClockBattery(_board)!.Health);
    }

    [Fact]
    public async Task A_sound_unit_passes_every_check()
    {
        await _broker.StartAsync();
        _board.Write("/proc/device-tree/model", "Raspberry Pi 5 Model B Rev 1.0\0");
        _board.HasNetworkTime = true;
        Supply(low: false);
        File.Copy(Places.Fixture("calibration-v1.json"), CalibrationPath);

        Outcome outcome = await RunAsync($"doctor --broker {_broker.Url}");

        TestContext.Current.TestOutputHelper!.WriteLine(outcome.Output);
        Assert.Equal(0, outcome.ExitCode);
        Assert.Equal(14, Regex.Count(outcome.Output, "^(PASS|WARN  disk)", RegexOptions.Multiline));
        Assert.Contains("MCC 128 on /dev/spidev0.0, address 0, firmware 1.03, serial 01ABCDEF, calibrated 2025-11-03", outcome.Output);
        Assert.Contains("On channel 1, marked CH1H: 2.001 V, noise 1.0 mV", outcome.Output);
        Assert.Contains("On channel 4, marked CH0L: 0.53", outcome.Output);
        Assert.NotEmpty(_board.Header.Pulses(17));
    }

    [Fact]
    public async Task Each_fault_is_measured_and_has_its_remedy()
    {
        _volts[0] = timeS => 0.5 * Math.Sin(7 * timeS) + 0.05 * Math.Sqrt(2) * Math.Sin(Math.Tau * 60 * timeS);
        _volts[1] = _ => 2 + _random.Normal(0.03);
        _volts[4] = _ => 0;
        _hat.ClockRatio = 0.98;
        Supply(low: true);

        Outcome outcome = await RunAsync($"doctor --json --broker {_broker.Url}");

        JsonNode report = JsonNode.Parse(outcome.Output)!;
        var lines = report["checks"]!.AsArray().ToDictionary(check => (string)check!["check"]!, check => $"{check!["status"]} {check["detail"]}");
        Assert.Equal((2, false), (outcome.ExitCode, (bool)report["ok"]!));
        Assert.StartsWith("6 of 14 checks failed. Begin with sample_rate", outcome.Error);
        Assert.Matches(@"^fail 980\.\d Hz for 1000; 0 lost\. The converter's clock is wrong", lines["sample_rate"]);
        Assert.Matches(@"^fail .* hum (4[7-9]|50)\.\d mV at 60 Hz\. There is too much hum", lines["ring"]);
        Assert.Matches(@"^fail .* noise (29|30)\.\d mV.* too much noise", lines["ppg"]);
        Assert.StartsWith("pass", lines["arterial_line"]);
        Assert.Matches("^fail .* on a rail 100%", lines["venous_line"]);
        Assert.Matches("^fail .* stronger supply", lines["supply"]);
        Assert.Matches("^warn .* zeroed never", lines["calibration"]);
        Assert.Matches("^warn .* time server", lines["clock"]);
        Assert.StartsWith($"fail {_broker.Url}", lines["broker"]);
    }

    [Fact]
    public void A_trace_is_drawn_to_scale_with_a_hole_for_what_is_missing() =>
        Assert.Equal(["⠀⡏⠀⠀", "⡞⠁⠀⠀"], Scope.Plot([0, 2, 3, 7, double.NaN, double.NaN, double.NaN, double.NaN], columns: 4, rows: 2));

    [Fact]
    public async Task Zero_and_span_recover_a_transducers_errors()
    {
        Assert.Equal(0, (await RunAsync("calibrate zero")).ExitCode);
        (_volts[3], _volts[4]) = (_ => 0.48 + 200 / 190.0, _ => 0.53 + 250 / 200.0);
        Assert.Equal(0, (await RunAsync("calibrate span --line arterial_line --mmhg -200")).ExitCode);
        Assert.Contains("venous_line: zero 0.5300 V, 200.00 mmHg/V", (await RunAsync("calibrate span --line venous_line --mmhg 250")).Output);

        Assert.Equal([CalibrationPath], Directory.GetFiles(_folder.Root));
        double[] scan = Rig.Sample(_board, Calibration.Load(_folder.Root).ApplyTo(new HardwareSettings()), _board.NowS + 0.2)[0]!;
        Assert.Equal([-200, 250], scan[2..].Select(mmHg => Math.Round(mmHg)));
    }

    [Fact]
    public void The_first_version_of_the_file_opens_and_applies_only_to_the_channels_that_it_was_made_on()
    {
        File.Copy(Places.Fixture("calibration-v1.json"), CalibrationPath);
        var calibration = Calibration.Load(_folder.Root);

        IReadOnlyList<InputSettings> inputs =
            calibration.ApplyTo(
                new HardwareSettings { Inputs = [new(Role.ArterialLine, 3), new(Role.VenousLine, 5)] }).Inputs;

        Assert.Equal([(0.48, -190), (0.5, 193.9)], inputs.Select(input => (Math.Round(input.ZeroV, 3), Math.Round(input.UnitsPerV, 1))));
        Assert.Equal(new DateTime(2026, 3, 14), calibration.Transducers["venous_line"].Spanned!.Value.Date);
    }

    [Theory]
    [InlineData("zero", 1.3, 0, "it reads 155 mmHg, too far from zero")]
    [InlineData("zero", 0.5, 0.05, "Stop the pump")]
    [InlineData("zero", 0, 0, "at the end of its range")]
    [InlineData("span --line venous_line --mmhg -150", 1.3, 0, "Check the sign")]
    [InlineData("span --line venous_line --mmhg 20", 0.6, 0, "too near zero")]
    [InlineData("zero --line ring", 0.5, 0, "not a line pressure")]
    public async Task A_mistake_at_the_bench_is_refused_and_the_old_calibration_stays(string arguments, double levelV, double swingV, string message)
    {
        File.Copy(Places.Fixture("calibration-v1.json"), CalibrationPath);
        _volts[4] = timeS => levelV + swingV * Math.Sin(7 * timeS);

        Assert.Contains(message, (await RunAsync($"calibrate {arguments}")).Error);
        Assert.Equal(File.ReadAllText(Places.Fixture("calibration-v1.json")), File.ReadAllText(CalibrationPath));
    }

    [Theory]
    [InlineData("", "cannot be read as a calibration")]
    [InlineData("{'version': 1, 'transducers': {'venous_line': null}}", "cannot be read as a calibration")]
    [InlineData("{'version': 1, 'transducers': {'venous_line': {'channel': 4}}}", "cannot be read as a calibration")]
    [InlineData("{'version': 2}", "a later version")]
    public async Task A_damaged_calibration_stops_the_chair(string text, string message)
    {
        File.WriteAllText(CalibrationPath, text.Replace('\'', '"'));

        Assert.Matches($"^{CalibrationPath}: .*{message}", (await RunAsync($"chair --broker {_broker.Url}")).Error);
    }

    [Theory]
    [InlineData("'panel': {'buzzer': 13}", "hardware.panel.buzzer: GPIO 13 is also used by the MCC HAT")]
    [InlineData("'panel': {'red': 24}", "hardware.panel.button: GPIO 24 is also used by hardware.panel.red")]
    [InlineData("'converter': 'mcp3208', 'max30102': true, 'panel': {'green': 2}", "GPIO 2 is also used by the I2C bus")]
    [InlineData("'cuff': {'serial': '/dev/serial0'}, 'panel': {'green': 15}", "GPIO 15 is also used by the cuff's serial port")]
    [InlineData("'inputs': {'ecg': {'channel': 3}}", "channel 3 is also ecg's")]
    [InlineData("'inputs': {'ring': {'channel': 8}}", "has no channel 8")]
    [InlineData("'range_v': 3", "no range of 3 V")]
    [InlineData("'cuff': {'bluetooth': 'cuff'}", "is not an address")]
    [InlineData("'cuff': {'may_inflate': true}", "only a serial cuff")]
    [InlineData("'convertor': 'iio'", "Did you mean hardware.converter")]
    public async Task Settings_that_no_wiring_could_match_are_refused(string hardware, string message) =>
        Assert.Contains(
            message,
            (await RunAsync(
                $"chair --broker {_broker.Url} --config {_folder.Write("chair.json", $"{{'hardware': {{{hardware}}}}}".Replace('\'', '"'))}")).Error);

    [Theory]
    [InlineData("chair")]
    [InlineData("doctor")]
    public async Task On_a_machine_with_no_board_there_is_one_message_and_nothing_is_simulated(string command)
    {
        Assert.SkipWhen(File.Exists("/dev/spidev0.0"), "This machine has an SPI bus.");

        Outcome outcome = await Executable.RunAsync(command, "--broker", _broker.Url, "--data", _folder["data"]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Matches(@"\Aedgeidh: .*/dev/spidev0\.0: there is no such device\. Turn SPI on .*\n\z", outcome.Error);
        Assert.False(Directory.Exists(_folder["data"]));
    }

    [Fact]
    public void The_header_is_found_by_its_label_and_what_is_missing_is_named()
    {
        Assert.Equal(
            15, LinuxBoard.HeaderAmong([new GpioChipInfo(0, "gpiochip0", "gpio-brcmstb@107d508500", 32),
            new GpioChipInfo(15, "gpiochip15", "pinctrl-rp1", 54)])!.Id);

        Directory.CreateDirectory(_folder["dev"]);
        var bare = new LinuxBoard(_folder.Root);
        Assert.Contains("/dev/gpiochip0: there is no such device", Assert.Throws<BadInputException>(bare.OpenGpio).Message);
        Assert.Contains(
            "/dev/spidev0.0: there is no such device",
            Assert.Throws<BadInputException>(() => bare.OpenSpi(new SpiConnectionSettings(0, 0))).Message);
    }

    [Fact]
    public void A_missing_GPIO_library_is_named()
    {
        Assert.SkipWhen(NativeLibrary.TryLoad("libgpiod.so.3", out _) || NativeLibrary.TryLoad("libgpiod.so.2", out _), "This machine has libgpiod.");
        _board.Write("/dev/gpiochip0", "");

        Assert.Contains("sudo apt install libgpiod3", Assert.Throws<BadInputException>(new LinuxBoard(_board.Locate("/")).OpenGpio).Message);
    }

    private void Supply(bool low)
    {
        _board.Write("/sys/class/hwmon/hwmon0/name", "cpu_thermal\n");
        _board.Write("/sys/class/hwmon/hwmon2/name", "rpi_volt\n");
        _board.Write("/sys/class/hwmon/hwmon2/in0_lcrit_alarm", low ? "1\n" : "0\n");
    }

    private Task<Outcome> RunAsync(string arguments) =>
        Rig.RunAsync(_board, [.. arguments.Split(' '), "--data", _folder.Root], TestContext.Current.CancellationToken);
}
