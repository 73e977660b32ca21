using EdgeIdh.Hardware;
using EdgeIdh.Hardware.Converters.Iio;
using EdgeIdh.Hardware.Sampling;
using EdgeIdh.Tests.Hardware.Emulators;

namespace EdgeIdh.Tests.Hardware;

public sealed class IioTests : IDisposable
{
    private static readonly HardwareSettings Settings = Rig.FiveInVolts with { Converter = ConverterKind.Iio, IioDevice = "adc14", IioTrigger = "tick" };

    private readonly EmulatedBoard _board = new();

    public void Dispose() => _board.Dispose();

    [Theory]
    [InlineData("le:s12/16>>4", "F0 FF", -1)]
    [InlineData("be:u12/16>>0", "FA BC", 2748)]
    [InlineData("be:s24/32>>8", "80 00 00 55", -8_388_608)]
    public void A_word_is_decoded_by_its_type(string type, string bytes, long value) => Assert.Equal(value, IioElement.Parse(0, type)!.Decode(Rig.Hex(bytes)));

    [Theory]
    [InlineData(16, false, 8, 10)]
    [InlineData(16, true, 16, 24)]
    [InlineData(32, true, 24, 32)]
    public void Five_channels_are_laid_out_as_the_kernel_does(int bits, bool stamped, int lastOffset, int scanBytes)
    {
        IioElement[] elements = [.. Enumerable.Range(0, stamped ? 6 : 5).Select(i => IioElement.Parse(i, i == 5 ? "le:s64/64>>0" : $"le:s12/{bits}>>0")!)];

        Assert.Equal((lastOffset, scanBytes), (IioElement.Lay(elements).Offsets[^1], IioElement.Lay(elements).ScanBytes));
    }

    [Fact]
    public void Scans_that_a_full_buffer_drops_in_silence_become_a_gap_by_their_timestamps()
    {
        using var device = new EmulatedIio(_board, Rig.Telltale);
        _board.Stall(atS: 1, forS: 5);

        List<double[]?> scans = Rig.Sample(_board, Settings, untilS: 8);

        Assert.Equal([(1000 + 2048, 5000 - 2048)], scans.Gaps());
        Assert.InRange(scans.WorstV(), 0, EmulatedIio.MillivoltsPerCode / 1000 / 2);
    }

    [Fact]
    public void Scans_that_are_taken_late_do_not_make_the_stream_run_fast()
    {
        static double EveryTenthIsLate(double atS) => Math.Round(1000 * atS) % 10 == 5 ? 0.0007 : 0;
        using var device = new EmulatedIio(_board, Rig.Telltale) { DelayS = EveryTenthIsLate };

        List<double[]?> scans = Rig.Sample(_board, Settings, untilS: 2);

        // A millisecond of the telltale is at most 1.3 mV.
        Assert.InRange(scans.Count, 1900, 2000);
        Assert.InRange(scans.WorstV(), 0, 0.0013);
    }

    [Fact]
    public void Without_timestamps_a_full_buffer_is_the_sign_of_an_overrun()
    {
        using var device = new EmulatedIio(_board, Rig.Telltale);
        File.Delete(_board.Locate("/sys/bus/iio/devices/iio:device3/scan_elements/in_timestamp_en"));
        File.Delete(_board.Locate("/dev/iio:device3"));

        // No pipe holds the whole buffer, so a file stands for it.
        string buffer = _board.Write("/dev/iio:device3", "");
        double filledS = 0;
        _board.Woke = () =>
        {
            File.AppendAllBytes(buffer, new byte[10 * Math.Min(16384, (int)Math.Round(1000 * (_board.NowS - filledS)))]);
            filledS = _board.NowS;
        };
        _board.Stall(atS: 1, forS: 20);

        Assert.Equal([(1000 + 16384, 20_000 - 16384)], Rig.Sample(_board, Settings, untilS: 22).Gaps());
    }

    [Fact]
    public void An_ADS1115_is_refused_for_more_than_the_one_channel_that_it_can_buffer()
    {
        using var device = new EmulatedIio(_board, Rig.Telltale);
        _board.Write("/sys/bus/iio/devices/iio:device3/name", "ads1015\n");
        HardwareSettings settings = Settings with { IioDevice = "ads1015" };

        Assert.Contains("samples one channel", Assert.Throws<BadInputException>(() => new Sensors(_board, settings)).Message);
        using var ringAlone = new Sensors(_board, settings with { Inputs = [new(Role.Ring, 0)] });
    }

    [Theory]
    [InlineData("adc99", "tick", 0, "no iio:device is named \"adc99\". Load its driver or overlay, or use one of: cpu-thermal, adc14.")]
    [InlineData("cpu-thermal", "tick", 0, "this driver has no buffer")]
    [InlineData("adc14", null, 0, "name it in hardware.iio.trigger")]
    [InlineData("adc14", "tick", 9, "it has no in_voltage9")]
    public void What_the_device_lacks_is_named(string name, string? trigger, int channel, string message)
    {
        using var device = new EmulatedIio(_board, Rig.Telltale);
        HardwareSettings settings = Settings with { IioDevice = name, IioTrigger = trigger, Inputs = [new(Role.Ring, channel)] };

        Assert.Contains(message, Assert.Throws<BadInputException>(() => new Sensors(_board, settings)).Message);
    }
}
