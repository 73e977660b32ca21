using System.Globalization;
using System.IO.Compression;
using System.Text;
using CsCheck;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Gateway;

/// <summary>The bytes of a pack of features, with no database.</summary>
public sealed class PackTests
{
    // Those that others are predicted from or that are predicted, so that each relation meets what it does not expect.
    private static readonly string[] Names =
    [
        "time", "time_s", "line_mmhg", "nippg", "glrt", "ring_3", "ring_4", "limit_mmhg", "risk", "sbp_estimate_mmhg",
        "sbp_estimate_lower_mmhg", "share_cuff_risk", "share_cuff_age", "share_pulse_shrinking",
        "", "é", @"a\""b", @"\u0001",
    ];

    private static readonly string[] OddValues =
    [
        "null", "true", "0", "-0", "0.0", "1", "1.0", "1.50", "1e5", "1E+09", "1E-05", "1e-05", "1E-40", "1E-41",
        "5E-324", "9.99999999E+59", "1E+308", "1e999", "1e-99999999999", "999999999", "1000000000",
        "0.30000000000000004", "123456789012345678901234567890123456789", "\"\"", "\"0\"", "\"12.5\"",
        @"""\u0000\n\ud800""", "\"naïve 😀\"", "[]",
        "{ \"risk\" : [1, {\"a\":\t2}] }", "\"0001-01-01T00:00:00.000Z\"", "\"9999-12-31T23:59:59.999Z\"",
        "\"2026-02-30T00:00:00.000Z\"", "\"2026-03-01T00:00:00Z\"",
    ];

    [Fact]
    public void Any_rows_come_back_byte_for_byte() =>
        Gen.Int.ForAll(150, seed => AssertComeBack(AnyRows(new Random(seed))));

    [Fact]
    public void Rows_with_no_members_or_thousands_come_back()
    {
        string wide = $"{{{string.Join(',', Enumerable.Range(0, 3000).Select(i => $"\"m{i}\":{i}"))}}}";
        AssertComeBack(RowsOf(["{}", wide, " { } ", wide]));
    }

    [Fact]
    public void Every_number_of_nine_digits_has_a_rank_and_ranks_keep_their_order()
    {
        var random = new Random(1);
        string[] cells = [.. Enumerable.Range(0, 2000).Select(_ => AnyNumber(random).ToString("G9", null))];
        Notation notation = Notation.Suiting(cells.Select(cell => (ReadOnlyMemory<byte>)Encoding.ASCII.GetBytes(cell)));

        Assert.Equal(
            cells.OrderBy(cell => double.Parse(cell, null)),
            cells.OrderBy(cell => notation.RankOf(Encoding.ASCII.GetBytes(cell))!.Value));
    }

    [Fact]
    public void The_portable_logarithm_and_exponential_agree_with_the_librarys() => Gen.Double[-40, 40].ForAll(200, x =>
    {
        Assert.Equal(1, Series.Exp(x) / Math.Exp(x), tolerance: 1e-13);
        Assert.Equal(x, Series.Log(Math.Exp(x)), tolerance: 1e-13);
    });

    /// <summary>
    /// It fails if the forecast or a method changes so that <see cref="Relations"/> no longer describes it.
    /// </summary>
    [Fact]
    public void A_chairs_rows_come_back_and_take_under_a_third_of_what_Brotli_makes_of_them()
    {
        var simulation = new SimulationSettings(Scenario.GradualIdh, Seed: 7, Minutes: 90);
        PackedRow[] rows = RowsOf(PublishedSession.Of(simulation, "s", DateTimeOffset.UnixEpoch, hasHistory: true)
            .Where(message => message.Topic == Topic.Features)
            .Select(message => Encoding.UTF8.GetString(message.Payload)));
        using var plain = new MemoryStream();
        using (var brotli = new BrotliStream(plain, CompressionLevel.Optimal, leaveOpen: true))
            brotli.Write([.. rows.SelectMany(row => row.Payload())]);

        Assert.InRange(AssertComeBack(rows).Length, 1, plain.Length / 3);
    }

    [Fact]
    public void A_pack_whose_numbers_are_damaged_is_refused()
    {
        var random = new Random(1);
        IEnumerable<string> rows = Enumerable.Range(0, 100).Select(_ => $"{{\"risk\":{random.NextDouble():G9}}}");
        byte[] pack = ColumnPack.Pack(RowsOf(rows));
        Assert.Throws<InvalidDataException>(() => ColumnPack.Unpack(pack[..^20]));

        pack[^20] ^= 1;
        Assert.Throws<InvalidDataException>(() => ColumnPack.Unpack(pack));
    }

    private static byte[] AssertComeBack(PackedRow[] rows)
    {
        static string Shown(PackedRow row) => $"{row.Seq} {Encoding.Latin1.GetString(row.Payload())}";

        byte[] pack = ColumnPack.Pack(rows);
        Assert.Equal(rows.Select(Shown), ColumnPack.Unpack(pack).Select(Shown));
        return pack;
    }

    private static PackedRow[] RowsOf(IEnumerable<string> payloads, long firstSeq = 1) =>
        [.. payloads.Select(Encoding.UTF8.GetBytes).Select((bytes, i) => new PackedRow(firstSeq + 3 * i, () => bytes))];

    /// <summary>
    /// Columns that mostly drift or stand still, with jumps, odd values and changes of members among them.
    /// </summary>
    private static PackedRow[] AnyRows(Random random)
    {
        string[] names = [.. Names];
        double[] numbers = [.. names.Select(_ => random.Next(2) == 0 ? random.NextDouble() : AnyNumber(random))];
        double oddShare = Math.Pow(random.NextDouble(), 3);
        string format = random.GetItems<string>(["G9", "G9", "g9", "F3", "R"], 1)[0];
        string space = random.GetItems<string>(["", "", " ", "\t "], 1)[0];
        int count = names.Length;

        string Member(string name, int place)
        {
            numbers[place] *= random.Next(3) == 0 ? 1 : 1 + random.Normal(sd: 0.01);
            double number = random.NextDouble() < oddShare ? AnyNumber(random) : numbers[place];
            string usual = name == "time"
                ? $"\"{DateTime.UnixEpoch.AddMilliseconds(random.Next()):yyyy-MM-ddTHH:mm:ss.fff}Z\""
                : number.ToString(format, CultureInfo.InvariantCulture);
            string value = random.NextDouble() < oddShare ? random.GetItems(OddValues, 1)[0] : usual;
            return $"\"{name}\"{space}:{space}{value}";
        }

        string Row(int _)
        {
            if (random.NextDouble() < oddShare / 4)
            {
                random.Shuffle(names);
                count = random.Next(names.Length + 1);
            }

            return $"{space}{{{string.Join($",{space}", names.Take(count).Select(Member))}{space}}}{space}";
        }

        return RowsOf(Enumerable.Range(0, random.Next(1, 80)).Select(Row), firstSeq: random.Next(1, int.MaxValue));
    }

    private static double AnyNumber(Random random) => random.Normal() * Math.Pow(10, random.Next(-20, 20));
}
