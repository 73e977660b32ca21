using System.Diagnostics;
using System.Text;
using CsCheck;
using EdgeIdh.Hardware;
using EdgeIdh.Hardware.Sampling;
using EdgeIdh.Tests.Hardware.Emulators;

namespace EdgeIdh.Tests.Hardware;

public sealed class MccHatTests : IDisposable
{
    // Half of a step over the whole range, times the largest slope in the emulator's calibration.
    private const double HalfStep128V = 1.004 * 10 / 65536 / 2;
    private const double HalfStep118V = 1.008 * 20 / 4096 / 2;
    private const double OneMillisecondV = 0.0013;

    private readonly EmulatedBoard _board = new();

    public void Dispose() => _board.Dispose();

    [Fact]
    public void The_worked_exchange_goes_over_the_bus_byte_for_byte()
    {
        double[] volts = [0.25128, 2.00481, -0.09945, 1.48253, 1.27720];
        var hat = new EmulatedMcc(_board, 128, (channel, _) => volts[channel]);
        List<string> bus = [];
        hat.Exchanged = (sent, reply) => bus.Add($"{BitConverter.ToString(sent)} > {BitConverter.ToString(reply)}".Replace('-', ' '));
        _board.Oversleep = _ => TimeSpan.FromMilliseconds(1);

        // The emulator's calibration for ±5 V is the example's: slope 1.002, offset -60.
        double[] scan = Assert.Single(Rig.Sample(_board, Rig.FiveInVolts, untilS: 0.002))!;

        Assert.Equal(
            [
                "DB 41 00 00 > DB 41 00 04 00 46 01 03 01",
                "DB 14 00 00 > DB 14 00 00 00",
                "DB 11 0D 00 00 00 00 00 7F 3E 00 04 10 11 12 13 14 > DB 11 00 00 00",
                "DB 12 00 00 > DB 12 00 07 00 05 05 00 00 05 00 00",
                "DB 13 02 00 05 00 > DB 13 00 0A 00 99 79 CC 4C 8F 82 24 5A 63 5F",
            ],
            bus);
        Assert.Equal(volts, scan.Select(value => Math.Round(value, 5)));

        File.Delete(_board.Locate("/proc/device-tree/hat/custom_0"));
        Assert.Equal([0.24994, 1.99997, -0.10010, 1.47873, 1.27380],
            Rig.Sample(_board, Rig.FiveInVolts, untilS: 0.01)[0]!.Select(value => Math.Round(value, 5)));
        Assert.Equal([-189.8, 150.1], Rig.Sample(_board, new HardwareSettings(), untilS: 0.02)[0]![2..].Select(value => Math.Round(value, 1)));
    }

    [Fact]
    public void The_MCC_118_is_started_with_a_mask_and_calibrated_by_channel()
    {
        List<byte[]> sent = [];
        _ = new EmulatedMcc(_board, 118, Rig.Telltale) { Exchanged = (command, _) => sent.Add(command) };
        _board.Stall(atS: 1, forS: 1.3);

        List<double[]?> scans = Rig.Sample(_board, Rig.FiveInVolts with { Converter = ConverterKind.Mcc118 }, untilS: 3);

        Assert.Equal(Rig.Hex("DB 11 0A 00 00 00 00 00 7F 3E 00 00 1F 00"), sent[2]);
        Assert.Empty(scans.Gaps());
        Assert.InRange(scans.WorstV(), 0, HalfStep118V);
    }

    [Theory]
    [InlineData(125, 10, 125)]
    [InlineData(1500, 5, 16e6 / 10667)]
    public void Other_rates_and_ranges_give_the_true_rate_and_volts(double askedHz, int rangeV, double trueHz)
    {
        _ = new EmulatedMcc(_board, 128, Rig.Telltale);
        HardwareSettings settings = Rig.FiveInVolts with { RateHz = askedHz, RangeV = rangeV };

        Assert.InRange(Rig.Sample(_board, settings, untilS: 5).WorstV(trueHz), 0, HalfStep128V * rangeV / 5);
        using var sensors = new Sensors(_board, settings);
        Assert.Equal(trueHz, sensors.Layout.RateHz);
    }

    [Theory]
    [InlineData(128, 14, 0)]
    [InlineData(128, 20, 20_000)]
    [InlineData(118, 2, 2000)]
    public void A_stall_loses_nothing_while_the_FIFO_lasts_and_is_then_one_gap_of_its_own_length(int model, double stallS, int lost)
    {
        _ = new EmulatedMcc(_board, model, Rig.Telltale);
        _board.Stall(atS: 1, stallS);

        List<double[]?> scans = Rig.Sample(_board, Rig.FiveInVolts with { Converter = model == 128 ? ConverterKind.Mcc128 : ConverterKind.Mcc118 }, untilS: 25);

        Assert.Equal(lost == 0 ? [] : [(1000, lost)], scans.Gaps());
        Assert.Equal(24_950, scans.Count);
        Assert.InRange(scans.WorstV(), 0, model == 128 ? HalfStep128V : HalfStep118V);
    }

    [Fact]
    public void The_drift_of_the_boards_clock_is_not_added_to_a_gap()
    {
        _ = new EmulatedMcc(_board, 128, Rig.Telltale) { ClockRatio = 0.99 };
        _board.Stall(atS: 30, forS: 20);

        Assert.Equal(20_000, Assert.Single(Rig.Sample(_board, Rig.FiveInVolts, untilS: 52).Gaps()).Length);
    }

    [Fact]
    public void Whatever_goes_wrong_on_the_bus_every_sample_keeps_its_channel_and_its_time()
    {
        int gaps = 0;
        Gen.Select(Gen.Int, Gen.Bool, Gen.Int[7, 300]).ForAll(30, ((int Seed, bool Filler, int MostReadable) drawn) =>
        {
            using var board = new EmulatedBoard();
            var random = new Random(drawn.Seed);
            var hat = new EmulatedMcc(board, 128, Rig.Telltale) { SendsFiller = drawn.Filler, MostReadable = drawn.MostReadable };
            hat.Trouble = _ => board.NowS is > 0.2 and < 3 && random.Next(40) == 0 ? (Mishap)random.Next(3) : null;
            board.Woke = () => (board.NowS < 3 && random.Next(200) == 0 ? hat.Reboot : (Action?)null)?.Invoke();

            List<double[]?> scans = Rig.Sample(board, Rig.FiveInVolts, untilS: 5);

            Assert.InRange(scans.WorstV(), 0, HalfStep128V + OneMillisecondV);
            Assert.InRange(scans.Count, 4940, 5000);
            Assert.DoesNotContain(null, scans[4000..]);
            gaps += scans.Gaps().Count;
        });
        Assert.True(gaps > 30);
    }

    [Fact]
    public void A_board_that_goes_silent_gives_a_growing_gap_and_a_fault_and_is_taken_up_again()
    {
        _ = new EmulatedMcc(_board, 128, Rig.Telltale) { IsSilent = () => _board.NowS is > 2 and < 12 };
        (long Position, string? Failure) meanwhile = default, last = default;

        List<double[]?> scans = Rig.Sample(_board, Rig.FiveInVolts, untilS: 15, acquisition =>
        {
            last = (acquisition.Buffer.Position, acquisition.Failure);
            meanwhile = _board.NowS < 8 ? last : meanwhile;
        });

        Assert.InRange(meanwhile.Position, 7300, 8000);
        Assert.Equal(("it does not answer", null), (meanwhile.Failure, last.Failure));
        Assert.InRange(Assert.Single(scans.Gaps()).Length, 10_000, 10_300);
        Assert.InRange(scans.WorstV(), 0, HalfStep128V);
    }

    [Fact]
    public void A_board_at_another_address_is_selected_by_its_pins_and_calibrated_from_its_EEPROM_image()
    {
        var hat = new EmulatedMcc(_board, 128, Rig.Telltale) { Address = 6 };
        static byte[] Atom(byte type, byte[] data) => [type, 0, 0, 0, .. BitConverter.GetBytes(data.Length + 2), .. data, 0, 0];
        byte[] atoms = [.. Atom(1, [.. new byte[16], 0x46, 0x01, 1, 0, 0, 0]), .. Atom(2, new byte[30]), .. Atom(4, Encoding.ASCII.GetBytes(hat.EepromJson))];
        byte[] image = [.. Rig.Hex("52 2D 50 69 01 00 03 00"), .. BitConverter.GetBytes(12 + atoms.Length), .. atoms];
        string path = _board.Write("/etc/mcc/hats/eeprom_6.bin", "");
        HardwareSettings settings = Rig.FiveInVolts with { Address = 6 };

        File.WriteAllBytes(path, image);
        Assert.InRange(Rig.Sample(_board, settings, untilS: 1).WorstV(), 0, HalfStep128V);
        Assert.Empty(_board.Header.Claimed);
        Assert.StartsWith("/dev/spidev0.0, address 3: no MCC 128 was found (it does not answer)", Refusal(settings with { Address = 3 }));

        for (int length = 0; length < image.Length - 2; length += 7)
        {
            File.WriteAllBytes(path, image[..length]);
            using var sensors = new Sensors(_board, settings);
            Assert.Contains("factory calibration was not found", sensors.Caution);
        }
    }

    [Fact]
    public void The_address_pins_are_opened_once_however_long_it_samples_and_are_let_go_at_the_end()
    {
        _ = new EmulatedMcc(_board, 128, Rig.Telltale);

        Assert.InRange(Rig.Sample(_board, Rig.FiveInVolts, untilS: 10).Count, 9900, 10_000);

        Assert.Equal(3, _board.Header.Opens);
        Assert.Empty(_board.Header.Claimed);
    }

    [Theory]
    [InlineData(118, ConverterKind.Mcc128, "set hardware.converter to mcc118")]
    [InlineData(128, ConverterKind.Mcc118, "set hardware.converter to mcc128")]
    public void The_wrong_product_is_named(int fitted, ConverterKind asked, string remedy)
    {
        _ = new EmulatedMcc(_board, fitted, Rig.Telltale) { ChecksHost = false };

        Assert.Matches($"^/dev/spidev0.0, address 0: .*{remedy}", Refusal(Rig.FiveInVolts with { Converter = asked }));
    }

    [Fact]
    public void The_bus_lock_is_held_through_each_exchange_and_only_then_as_another_program_sees_it()
    {
        string path = _board.Locate("/tmp/.mcc_spi_lockfile");
        bool IsFree()
        {
            using var flock = Process.Start("flock", ["--nonblock", path, "true"]);
            flock.WaitForExit();
            return flock.ExitCode == 0;
        }

        List<bool> freeInExchange = [];
        _ = new EmulatedMcc(_board, 128, Rig.Telltale) { Exchanged = (_, _) => freeInExchange.Add(IsFree()) };
        using (new Sensors(_board, Rig.FiveInVolts))
        {
            Assert.Equal([false], freeInExchange);
            Assert.True(IsFree());
            Assert.Contains("another edgeidh", Refusal(Rig.FiveInVolts));
        }

        using var holder = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.None);
        Assert.Contains("another program holds /tmp/.mcc_spi_lockfile", Refusal(Rig.FiveInVolts));
    }

    private string Refusal(HardwareSettings settings) => Assert.Throws<BadInputException>(() => new Sensors(_board, settings)).Message;
}
