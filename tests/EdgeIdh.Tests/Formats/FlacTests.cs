using CsCheck;
using EdgeIdh.Tests.Recordings;

namespace EdgeIdh.Tests.Formats;

public sealed class FlacTests : FileBench
{
    private const int BlockLength = 192;

    [Fact]
    public void Every_FLAC_format_gives_back_its_counts_with_frames_skew_and_an_offset()
    {
        Gen<int> widths = Gen.OneOfConst(8, 16, 24);
        Gen.Select(widths, Gen.Int[3, 6000], Gen.Int[1, 4], Gen.Int[0, 2], Gen.Bool).ForAll(20, each =>
        {
            (int bits, int frames, int perFrame, int skew, bool statesLength) = each;
            const int Offset = 5;
            int lowest = -1 << (bits - 1);
            var random = new Random(frames);
            int[] Counts() =>
                [.. Enumerable.Range(0, Offset + frames * perFrame).Select(_ => random.Next(lowest, -lowest))];
            int[][] counts = [Counts(), Counts()];
            counts[0][Offset] = lowest;
            Folder.Write("r.dat", Flac(bits, counts, statesLength));
            string format = $"r.dat {500 + bits}x{perFrame}";
            string header = Folder.Write("r.hea", $"r 2 100\n{format}+{Offset} 2/mV\n{format}:{skew}+{Offset} 2/mV\n");
            IEnumerable<double> Values(int c) =>
                counts[c].Skip(Offset).Select(count => count == lowest ? double.NaN : count / 2.0);

            double[][] found = SampleFiles.ReadAll(header);

            Assert.Equal(Values(0), found[0]);
            Assert.Equal(
                Values(1).Concat(Enumerable.Repeat(double.NaN, skew * perFrame)).Skip(skew * perFrame), found[1]);
        });
    }

    [Fact]
    public void A_damaged_cut_or_mismatched_file_is_refused_and_never_read_as_silence()
    {
        byte[] whole = Flac(16, [[.. Enumerable.Range(0, 1000)]], statesLength: true);
        byte[] damaged = [.. whole];
        damaged[700] ^= 1;
        string Read(byte[] bytes, string header = "r 1 100 1000\nr.dat 516\n")
        {
            Folder.Write("r.dat", bytes);
            return Refusal(() => SampleFiles.ReadAll(Folder.Write("r.hea", header)));
        }

        Assert.All(
            [damaged, whole[..900], whole[..20], new byte[100]], bytes => Assert.Contains("cut off", Read(bytes)));
        Assert.Contains("has 1 channels", Read(whole, "r 2 100 1000\nr.dat 516\nr.dat 516\n"));
    }

    /// <summary>FLAC as RFC 9639 has it, with every sample stored verbatim. It holds up to 127 blocks.</summary>
    private static byte[] Flac(int bits, int[][] channels, bool statesLength)
    {
        int length = channels[0].Length;
        long facts = (96000L << 44) | ((long)(channels.Length - 1) << 41) | ((long)(bits - 1) << 36) | (
            statesLength ? (uint)length : 0);
        List<byte> file = [.. "fLaC"u8, 0x80, 0, 0, 34, .. Big(BlockLength, 2), .. Big(BlockLength, 2), .. new byte[6]];
        file.AddRange([.. Big(facts, 8), .. new byte[16]]);
        for (int block = 0; block * BlockLength < length; block++)
        {
            int from = block * BlockLength;
            int count = Math.Min(BlockLength, length - from);
            List<byte> frame = [0xFF, 0xF8, 0x60, (byte)((channels.Length - 1) << 4), (byte)block, (byte)(count - 1)];
            frame.AddRange(Big(Crc(frame, 8, 0x07), 1));
            foreach (int[] channel in channels)
                frame.AddRange([0x02, .. channel.Skip(from).Take(count).SelectMany(sample => Big(sample, bits / 8))]);
            file.AddRange([.. frame, .. Big(Crc(frame, 16, 0x8005), 2)]);
        }

        return [.. file];
    }

    private static IEnumerable<byte> Big(long value, int bytes) => BitConverter.GetBytes(value).Take(bytes).Reverse();

    private static int Crc(List<byte> bytes, int bits, int polynomial)
    {
        int crc = 0;
        foreach (byte next in bytes)
        {
            crc ^= next << (bits - 8);
            for (int i = 0; i < 8; i++)
                crc = (crc << 1) ^ (((crc >> (bits - 1)) & 1) * polynomial);
        }

        return crc;
    }
}
