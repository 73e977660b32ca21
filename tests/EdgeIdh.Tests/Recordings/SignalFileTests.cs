using System.Text;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Formats;
using EdgeIdh.Recordings;
using EdgeIdh.Research;

namespace EdgeIdh.Tests.Recordings;

public sealed class SignalFileTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("time_s,ppg\n0,1.5\n0.01,-2.5\n0.02,\n0.03,4\n", "utf-8")]
    [InlineData("\uFEFFTime [s]; PPG \r\n0;1,5\r\n0,01;-2,5\r\n0,02;NaN\r\n0,03;4\r\n;\r\n", "utf-8")]
    [InlineData("\uFEFFExport of chair 3\n\ntime\tPleth\nms\tV\n0\t1.5\n10\t-2.5\n\n20\tNA\n30\t4", "utf-16")]
    [InlineData("# Müller\n\"time\",\"ppg\",\"note\"\n23:59:59.98,1.5,ok\n23:59:59.99,-2.5,\n00:00:00.00,,\n00:00:00.01,4e0,fine\n", "latin1")]
    [InlineData("# time_s,ppg\n0,1.5\n# a pause, then more\n0.01,-2.5\n0.02,#N/A\n0.03,4\n", "utf-8")]
    [InlineData("datetime,ppg,\r2026-01-31T08:00:00Z,1.5,\r2026-01-31T08:00:00.01Z,-2.5,\r2026-01-31T08:00:00.02Z,,\r2026-01-31T08:00:00.03Z,4,\r", "utf-8")]
    public void A_table_reads_the_same_however_it_was_saved(string text, string encoding)
    {
        ChannelReport ppg = Assert.Single(Inspect(_folder.Write("a.csv", Encoding.GetEncoding(encoding).GetBytes(text))).Channels);

        Assert.Equal((Role.Ppg, 100, 4, 1, 1.5, 1, -2.5, 4), (ppg.Roles.Single(), ppg.RateHz, ppg.Samples, ppg.Missing, ppg.First, ppg.Mean, ppg.Min, ppg.Max));
    }

    [Theory]
    [InlineData(300, "0.000", 1)]
    [InlineData(900, "0.000", 900)]
    [InlineData(125, "0.00", 500)]
    [InlineData(1000, "0.000", 1)]
    public void Rounded_times_give_the_true_rate_and_skipped_rows_are_a_gap_of_the_right_length(int rateHz, string format, int skipped)
    {
        IEnumerable<string> rows = Enumerable.Range(0, 20 * rateHz)
            .Where(i => i < 5 * rateHz || i >= 5 * rateHz + skipped).Select(i => $"{((double)i / rateHz).ToString(format, null)},{i % 7}");
        string path = _folder.Write("a.csv", $"time_s,ppg\n{string.Join('\n', rows)}\n");

        ChannelReport ppg = Inspect(path).Channels[0];

        Assert.Equal((rateHz, 20 * rateHz, skipped), (ppg.RateHz, ppg.Samples, ppg.Missing));
        using var file = new SessionFile(path, new InputOptions());
        Assert.Contains(Bench.Run(file), output => output is AlarmChanged { Alarm: Alarm.SamplesLost });
    }

    [Theory]
    [InlineData("time_s,ppg\n0,1\n0.01,2\n0.005,3\n", "line 4: time runs backwards")]
    [InlineData("time_s,ppg\n0,1\n0.01,two\n0.02,3\n", "line 3: ppg is \"two\"")]
    [InlineData("time_s,ppg\n0,one\n0.01,2\n0.02,3\n", "line 2: ppg is \"one\"")]
    [InlineData("time_s,ppg,ecg\n0,1,1\n0.01,2,2\n0.02,3", "line 4: it has 2 of 3 cells")]
    [InlineData("time_s,ppg\n0,1\n0,01,2,5\n", "line 3: it has 4 cells")]
    [InlineData("time_s,ppg\n0,1\n,2\n0.02,3\n", "line 3: time_s is \"\"")]
    [InlineData("ppg\n1\n2\n", "Give --rate HZ")]
    [InlineData("time_s,ppg\n", "no rows of numbers")]
    [InlineData("time_s,ppg\n0,1\n", "too short")]
    [InlineData("time_s,ppg\n0,1\n1,2\n2,3\n", "needs at least 20")]
    [InlineData("time_s,resp\n0,1\n0.01,2\n", "has a known role")]
    [InlineData("time_s,ppg,pleth\n0,1,1\n0.01,2,2\n", "--map ppg=CHANNEL")]
    [InlineData("time_s,abp (V)\n0,1\n0.01,2\n", "must be in mmHg")]
    [InlineData("time_s,ppg,note\n0,1,5\" tube\n0.01,2,\n0.02,3,6\" tube\n0.03,4,\n", "line 2: a quotation mark")]
    [InlineData("time_s,ppg,note\n0,1,\"two\nlines\"\n0.01,x,\n0.02,3,\n", "line 4: ppg is")]
    [InlineData("time,ppg\n01/02/2026 23:59:59.99,1\n02/02/2026 00:00:00.00,2\n", "--date-order")]
    [InlineData("time_ms,ppg\n0,\"1,234\"\n10,\"1,235\"\n", "--decimal")]
    [InlineData("time (days),ppg\n0,1\n1,2\n", "--time-unit")]
    public void A_faulty_table_is_refused_with_its_line_and_cause(string text, string expected) =>
        Assert.Contains(expected, Refusal(_folder.Write("a.csv", text)));

    [Theory]
    [InlineData("time_s,systolic_mmhg\n0,120\n60,301\n", "line 3: the reading is impossible")]
    [InlineData("time_s,systolic_mmhg\n0,29\n", "outside 30 to 300")]
    [InlineData("time_s,systolic_mmhg,diastolic_mmhg\n0,80,80\n", "not above diastolic")]
    [InlineData("time_s,systolic_mmhg,diastolic_mmhg\n0,,80\n", "systolic pressure is missing")]
    [InlineData("time_s,pulse\n0,80\n", "needs the columns")]
    [InlineData("time_s,systolic_mmhg\n#DIV/0!,80\n60,120\n", "line 2: time_s is")]
    [InlineData("time_s,systolic_mmhg\n0,120\n#####,80\n", "line 3: time_s is")]
    [InlineData("time,sbp\n0,120\n30,110\n60,100\n", "--time-unit")]
    [InlineData("time_s,sbp\n0,16\n", "kPa")]
    [InlineData("time_s,sbp,systolic\n0,120,130\n", "could each be the systolic")]
    [InlineData("time_s,bp\n0,120/80/70\n", "not a pressure")]
    [InlineData("patient,time_s,sbp\na,0,120\nb,0,130\n", "several patients")]
    public void A_faulty_cuff_file_is_refused_with_its_line_and_cause(string text, string expected) =>
        Assert.Contains(expected, Refusal(_folder.Write("a.csv", "time_s,ppg\n0,1\n0.01,2\n"), _folder.Write("cuff.csv", text)));

    [Fact]
    public void Cuff_readings_are_sorted_and_none_is_lost_for_lying_outside_the_signal()
    {
        string cuff = _folder.Write("cuff.csv", "Time (min);SYS;DIA\n0,1;120\n5;85;50\n-5;165;90\n");
        using var file = new SessionFile(
            _folder.Write("a.csv", "arterial_line\n" + string.Concat(Enumerable.Repeat("-150\n", 10))),
            new InputOptions { RateHz = 1, CuffPath = cuff });

        List<Output> outputs = Bench.Run(file);

        Assert.Equal(
            [(-300, double.NaN), (6, -150), (300, double.NaN)],
            outputs.OfType<CuffJudged>().Select(judged => (judged.TimeS, judged.LineMmHg ?? double.NaN)));
        Assert.Contains(outputs, output => output is AlarmChanged { Alarm: Alarm.LowPressure, TimeS: 300 } alarm && alarm.Reason.Contains("100"));
    }

    [Fact]
    public void Lead_II_is_chosen_and_the_ring_is_never_guessed()
    {
        string path = _folder.Write("a.csv", "time_s,V,II,ABP\n0,1,1,81\n0.01,2,2,82\n");

        Assert.Equal(["", "Ecg", "Abp"], Inspect(path).Channels.Select(channel => string.Concat(channel.Roles)));
        Assert.Contains("II is used", Assert.Single(Inspect(path).Notes));
        using var asked = new SessionFile(path, new InputOptions { Map = new Dictionary<Role, string> { [Role.Ring] = "abp" } });
        Assert.Equal([(Role.Ring, true), (Role.Ecg, false), (Role.Abp, false)], asked.Layout.Channels.Select(channel => (channel.Role, channel.StandIn)));
    }

    [Fact]
    public void WFDB_212_is_decoded_with_its_sign_baseline_and_missing_value_and_a_cut_file_says_what_is_lacking()
    {
        // 0x123, -1; then the missing value 0x800, and 0x7FF.
        _folder.Write("r.dat", [0x23, 0xF1, 0xFF, 0x00, 0x78, 0xFF]);
        string Header(int frames) => _folder.Write("r.hea", $"r 2 100 {frames}\nr.dat 212 10(1)/mmHg 12 0 0 0 0 ABP\nr.dat 212 2 12 -3 0 0 0 lead II\n");

        IReadOnlyList<ChannelReport> channels = Inspect(Header(2)).Channels;

        Assert.Equal([("ABP", "mmHg", 1, 29, 29), ("lead II", "mV", 0, 1, 1025)], channels.Select(c => (c.Name, c.Unit, (int)c.Missing, c.First, c.Max)));
        Assert.Contains("3 samples a signal were expected and 2 found", Refusal(Header(3)));
    }

    private static Inspection Inspect(string path) => Inspection.Of(path, new InputOptions());

    private static string Refusal(string path, string? cuffPath = null) => Assert.Throws<BadInputException>(() =>
    {
        using var file = new SessionFile(path, new InputOptions { CuffPath = cuffPath });
        Bench.Run(file);
    }).Message;
}
