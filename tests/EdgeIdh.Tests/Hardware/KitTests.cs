using EdgeIdh.Hardware;
using EdgeIdh.Hardware.Converters;
using EdgeIdh.Hardware.Sampling;
using EdgeIdh.Hardware.Service;
using EdgeIdh.Tests.Hardware.Emulators;

namespace EdgeIdh.Tests.Hardware;

public sealed class KitTests : IDisposable
{
    // A read and the sample that is made of two reads are each rounded to half a step. A straight line between reads
    // 7 ms apart misses the telltale by at most an eighth of that time squared, times the wave's curvature.
    private const double WorstErrorV = 3.3 / 4096 + 0.007 * 0.007 / 8 * 0.2 * Math.Tau * Math.Tau;

    private static readonly HardwareSettings Settings = Rig.FiveInVolts with { Converter = ConverterKind.Mcp3208 };
    private static readonly HardwareSettings WithPpg = Settings with { Max30102 = true, Inputs = [Settings.Inputs[0]] };

    private readonly EmulatedBoard _board = new();

    public void Dispose() => _board.Dispose();

    [Fact]
    public void The_worked_frames_go_over_the_bus()
    {
        List<string> bus = [];
        _ = new EmulatedMcp3208(_board, (_, _) => 2748 * 3.3 / 4096) { Exchanged = bus.Add };

        List<double[]?> scans = Rig.Sample(_board, Settings, untilS: 0.2);

        Assert.Equal(["060000 FFEABC", "064000 FFEABC", "068000 FFEABC", "06C000 FFEABC", "070000 FFEABC"], bus.Distinct());
        Assert.Equal(2.21396, scans[0]![4], 1e-5);
    }

    [Fact]
    public void Uneven_reads_are_put_on_an_even_grid_and_their_jitter_is_reported()
    {
        var random = new Random(1);
        _ = new EmulatedMcp3208(_board, Rig.Telltale);
        _board.Oversleep = _ => TimeSpan.FromMilliseconds(random.Between(1, 7));
        using (var sensors = new Sensors(_board, Settings))
        {
            _ = Capture.Take(sensors, TimeSpan.FromSeconds(10), TestContext.Current.CancellationToken);
            ReadTiming timing = sensors.Converter.Timing!;
            Assert.Equal(6 / Math.Sqrt(12), timing.JitterMs, 0.05);
            Assert.Equal(250, timing.ReadsHz, 5.0);
            Assert.Equal(7, timing.LongestMs, 0.05);
        }

        double firstS = _board.NowS;
        List<double[]?> scans = Rig.Sample(_board, Settings, untilS: 20);
        Assert.Empty(scans.Gaps());
        Assert.InRange(scans.WorstV(firstS: firstS), 0, WorstErrorV);
    }

    [Fact]
    public void A_long_wait_and_an_unplugged_converter_are_gaps_of_their_own_length()
    {
        _ = new EmulatedMcp3208(_board, Rig.Telltale) { IsUnplugged = () => _board.NowS is > 3 and < 5 };
        _board.Stall(atS: 1, forS: 0.3);

        List<double[]?> scans = Rig.Sample(_board, Settings, untilS: 7);

        Assert.Collection(scans.Gaps(), gap => Assert.Equal((1000, 300), gap), gap => Assert.InRange(gap.Length, 2000, 2400));
        Assert.InRange(scans.WorstV(), 0, WorstErrorV);
    }

    [Theory]
    [InlineData(0.98)]
    [InlineData(1.0001)]
    [InlineData(1.02)]
    public void A_MAX30102_whose_clock_is_off_stays_within_3_ms_of_the_converters(double clockRatio)
    {
        // A triangle, so that the difference between the two channels is in proportion to their difference in time.
        static double Wave(double timeS) => 0.5 + Math.Abs(timeS % 4 - 2);
        var random = new Random(2);
        var chip = new EmulatedMax30102(_board, timeS => 4.096 - Wave(timeS), clockRatio);
        (_board.I2c, _board.Oversleep) = (chip, _ => TimeSpan.FromMilliseconds(random.Between(1, 2)));
        _ = new EmulatedMcp3208(_board, (_, timeS) => Wave(timeS));

        List<double[]?> scans = Rig.Sample(_board, WithPpg, untilS: 60);

        Assert.Equal(Rig.Hex("20 03 2F 00 24 24"), chip.Registers[0x08..0x0E]);
        Assert.All(scans[15_000..], scan => Assert.InRange(scan![1] - scan[0], -0.003, 0.003));
    }

    [Fact]
    public void A_MAX30102_that_is_unplugged_or_browns_out_goes_missing_alone_and_comes_back()
    {
        var chip = new EmulatedMax30102(_board, _ => 3, clockRatio: 1) { IsUnplugged = () => _board.NowS is > 2 and < 4 };
        _board.I2c = chip;
        _board.Woke = () => (Math.Abs(_board.NowS - 7) < 0.0005 ? chip.BrownOut : (Action?)null)?.Invoke();
        _ = new EmulatedMcp3208(_board, Rig.Telltale);

        List<double[]?> scans = Rig.Sample(_board, WithPpg, untilS: 9);

        Assert.Empty(scans.Gaps());
        Assert.Equal([1.096, double.NaN, 1.096, double.NaN, 1.096], ((int[])[1000, 3000, 6000, 7020, 8000]).Select(i => Math.Round(scans[i]![1], 3)));
    }

    [Fact]
    public void A_part_that_is_missing_or_is_another_is_named_with_its_bus()
    {
        var chip = new EmulatedMax30102(_board, _ => 3, clockRatio: 1);
        (_board.I2c, chip.Registers[0xFF]) = (chip, 0x11);
        var adc = new EmulatedMcp3208(_board, Rig.Telltale);
        Assert.StartsWith(
            "/dev/i2c-1: no MAX30102 was found at 0x57 (the part there has ID 0x11)",
            Assert.Throws<BadInputException>(() => new Sensors(_board, WithPpg)).Message);

        adc.IsUnplugged = () => true;
        Assert.StartsWith("/dev/spidev0.0: no MCP3208 answers", Assert.Throws<BadInputException>(() => new Sensors(_board, WithPpg)).Message);
    }
}
