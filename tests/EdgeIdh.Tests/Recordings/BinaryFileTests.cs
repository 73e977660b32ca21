using System.Text;
using CsCheck;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings;
using EdgeIdh.Research;

namespace EdgeIdh.Tests.Recordings;

public sealed class BinaryFileTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_discontinuous_EDF_keeps_its_holes_to_the_sample_whatever_it_is_called(bool bdf)
    {
        string path = _folder.Write("night.rec", SampleFiles.Edf([0.25, 1.25, 4.75, 5.81], bdf));

        Inspection found = SampleFiles.Inspect(path);
        using var file = new SessionFile(path, new InputOptions());
        List<double> ppg = [], abp = [];
        while (file.TryRead(out SessionInput input))
        {
            ppg.AddRange(input.Samples.IsGap ? Enumerable.Repeat(double.NaN, input.Samples.Length) : input.Samples[0].ToArray());
            abp.AddRange(input.Samples.IsGap ? [] : input.Samples[1].ToArray());
        }

        Assert.Equal([("Pleth", 100, 656, 256), ("ART", 50, 328, 128)], found.Channels.Select(c => (c.Name, c.RateHz, c.Samples, c.Missing)));
        Assert.Equal(new ClockTime(new DateOnly(2026, 3, 31), 86398.25), found.Start);
        Assert.Equal([-1.5, 0.49, double.NaN, double.NaN, 0.5, double.NaN, 1.5, 2.49], ((int[])[0, 199, 200, 449, 450, 555, 556, 655]).Select(i => ppg[i]));
        Assert.Equal(17 * 7.500616, abp[0], 1e-4);
    }

    [Theory]
    [InlineData(236, "9       ", "data record 3 of 9: 3904 bytes were expected and 1664 found")]
    [InlineData(252, "9999", "9999 channels")]
    [InlineData(904, "99999999", "99999999 samples")]
    [InlineData(244, "0       ", "samples a second")]
    [InlineData(1544, "+0.5\u0014", "time runs backwards")]
    [InlineData(1544, "+999999999\u0014", "100 is the most")]
    [InlineData(1544, "?", "does not say when it starts")]
    public void An_unsound_EDF_is_refused_with_its_cause(int at, string text, string expected)
    {
        byte[] bytes = SampleFiles.Edf([0, 1]);
        Encoding.ASCII.GetBytes(text).CopyTo(bytes, at);

        Assert.Contains(expected, Refusal(_folder.Write("a.edf", bytes)));
    }

    [Fact]
    public void An_EDF_that_was_never_closed_gives_its_whole_records()
    {
        byte[] bytes = SampleFiles.Edf([0, 1, 2]);
        "-1"u8.CopyTo(bytes.AsSpan(236));

        Inspection found = SampleFiles.Inspect(_folder.Write("a.edf", bytes[..^7]));

        Assert.Equal(200, found.Channels[0].Samples);
        Assert.Contains("2 whole ones", Assert.Single(found.Notes));
    }

    [Theory]
    [InlineData(38, false, false)]
    [InlineData(45, false, true)]
    [InlineData(68, true, false)]
    [InlineData(84, true, true)]
    [InlineData(132, true, false)]
    [InlineData(132, true, true)]
    public void AcqKnowledge_channels_keep_their_own_rates_and_lengths(int revision, bool bigEndian, bool compressed)
    {
        byte[] bytes = SampleFiles.Acq(revision, bigEndian, compressed, ticks: 30003);
        string path = _folder.Write("no-extension", bytes);

        Assert.Equal([[.. Enumerable.Range(0, 30003).Select(i => i / 4.0 + 1)],
            [.. Enumerable.Range(0, 7500).Select(i => (double)-i)]], SampleFiles.ReadAll(path));
        Assert.Equal([("Pulse - PPG100C", 500, 1), ("Débit", 125, 0)], SampleFiles.Inspect(path).Channels.Select(c => (c.Name, c.RateHz, c.Roles.Count)));
        Assert.Contains($"{bytes.Length} bytes were expected and {bytes.Length - 9} found", Refusal(_folder.Write("cut.acq", bytes[..^9])));
    }

    [Fact]
    public void Damage_to_a_compressed_channel_is_never_read_as_samples()
    {
        byte[] bytes = SampleFiles.Acq(132, bigEndian: true, compressed: true);
        bytes[^1] ^= 1;

        Assert.Contains("damaged", Refusal(_folder.Write("a.acq", bytes)));
    }

    [Fact]
    public void Every_WFDB_format_gives_back_its_counts_with_frames_skew_and_an_offset()
    {
        (int Format, int Bits)[] formats = [(8, 8), (16, 16), (24, 24), (32, 32), (61, 16), (80, 8), (160, 16), (212, 12), (310, 10), (311, 10)];
        Gen.Select(Gen.OneOfConst(formats), Gen.Int[1, 9000], Gen.Int[1, 4], Gen.Int[0, 5], Gen.Int).ForAll(80, each =>
        {
            ((int format, int bits), int frames, int perFrame, int skew, int seed) = each;
            var random = new Random(seed);
            long lowest = -1L << (bits - 1);
            int[] counts = [.. Enumerable.Range(0, frames * (perFrame + 1)).Select(_ => (int)random.NextInt64(lowest, -lowest))];
            _folder.Write("R.DAT", [1, 2, 3, .. SampleFiles.Wfdb(format, counts)]);
            _folder.Write("r.hea", $"r 2 100 {frames}\nr.dat {format}x{perFrame}+3 2(-4)/mmHg 12 0 7 0 0 a\nr.dat {format}:{skew}+3 1 12 0 -7 0 0 b\n");
            IEnumerable<double> Signal(bool second, int total) => counts.Where((_, i) => i % (perFrame + 1) == perFrame == second)
                .Select(count => format == 8 ? total += count : count == lowest ? double.NaN : count);

            double[][] found = SampleFiles.ReadAll(_folder["r"]);

            Assert.Equal(Signal(false, 7).Select(count => (count + 4) / 2).ToArray(), found[0]);
            Assert.Equal(Signal(true, -7).Concat(Enumerable.Repeat(double.NaN, skew)).ToArray()[skew..], found[1]);
        });
    }

    [Fact]
    public void WFDB_segments_are_matched_to_the_layout_by_name_each_with_its_own_gain()
    {
        _folder.Write("l.hea", "l 2 100 0\n~ 0 1/mmHg 8 0 0 0 0 ABP\n~ 0 1/mV 8 0 0 0 0 II\n");
        _folder.Write("a.hea", "a 2 100 2\ns.dat 80 2/mV 8 0 0 0 0 II\ns.dat 80 1/mmHg 8 0 0 0 0 ABP\n");
        _folder.Write("b.hea", "b 1 100 1\ns.dat 80 4/mV 8 0 0 0 0 II\n");
        _folder.Write("s.dat", SampleFiles.Wfdb(80, [4, 5, 6, 7]));

        double[][] found = SampleFiles.ReadAll(_folder.Write("header.txt", "r/4 2 100 4\nl 0\na 2\n~ 1\nb 1\n"));

        Assert.Equal([[5, 7, double.NaN, double.NaN], [2, 3, double.NaN, 1]], found);
    }

    [Theory]
    [InlineData("r 1 100 2\n../r.dat 16\n", "outside its folder")]
    [InlineData("r 1 100 2\nr.dat 517\n", "none of that number")]
    [InlineData("r 5000 100 2\nr.dat 16\n", "5000 channels")]
    [InlineData("r/1 1 100\nr 2\n", "segments of its own")]
    [InlineData("r 1 100 99999999999999\n~ 0\n", "100 is the most")]
    [InlineData("r 1 100 0\n~ 0\n", "layout")]
    public void An_unsound_WFDB_header_is_refused_with_its_cause(string header, string expected) =>
        Assert.Contains(expected, Refusal(_folder.Write("r.hea", header)));

    private static string Refusal(string path) => Assert.Throws<BadInputException>(() => SampleFiles.Inspect(path)).Message;
}
