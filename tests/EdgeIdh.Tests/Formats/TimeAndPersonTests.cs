using System.Text;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Recordings;
using EdgeIdh.Research;
using EdgeIdh.Tests.Recordings;

namespace EdgeIdh.Tests.Formats;

/// <summary>Time, day and person are read rightly or refused, and never guessed.</summary>
public sealed class TimeAndPersonTests : FileBench
{
    private const string ManySessions = "patient,session,time_s,sbp\n";

    [Theory]
    [InlineData("04.01.2026", DateOrder.Mdy, "2026-04-01")]
    [InlineData("04.01.2026", DateOrder.Dmy, "2026-01-04")]
    [InlineData("26-03-31", DateOrder.Ymd, "2026-03-31")]
    [InlineData("2026-03-31", DateOrder.Mdy, "2026-03-31")]
    [InlineData("03/31/26", null, "2026-03-31")]
    [InlineData("31.03.2026", null, "2026-03-31")]
    [InlineData("Tuesday 31st March 2026", null, "2026-03-31")]
    [InlineData("31-MAR-26", null, "2026-03-31")]
    [InlineData("2026年3月31日", null, "2026-03-31")]
    public void A_date_is_read_in_the_order_asked_for_or_the_only_one_that_fits(
        string date, DateOrder? order, string expected)
    {
        CuffTable table = Sessions($"{ManySessions}a,{date},0,120\n", new TableOptions { DateOrder = order });

        Assert.Equal(expected, $"{table.Sessions[0].Started:yyyy-MM-dd}");
    }

    [Theory]
    [InlineData("04.01.2026", "06.01.2026", "dmy or mdy")]
    [InlineData("26-03-29", "26-03-31", "dmy or ymd")]
    [InlineData("01/02/03", "01/02/03", "dmy or mdy or ymd")]
    public void Dates_that_two_orders_fit_are_refused_even_when_bad_rows_may_be_skipped(
        string one, string other, string orders)
    {
        string path = Folder.Write("a.csv", $"{ManySessions}a,{one},0,120\na,{other},0,110\n");

        Assert.Contains($"--date-order {orders}.", Refusal(() => CuffTable.Read(path, skipBadRows: true)));
    }

    [Fact]
    public void A_column_has_one_order_however_late_the_row_that_shows_it()
    {
        string early = string.Concat(Enumerable.Range(0, 400).Select(i => $"p{i},03/04/2026,0,120\n"));

        Assert.Equal(3, Sessions($"{ManySessions}{early}z,03/14/2026,0,120\n").Sessions[0].Started?.Month);
        Assert.Contains("line 3", Refusal(() => Sessions($"{ManySessions}a,14/03/2026,0,120\na,03/16/2026,0,120\n")));
    }

    [Fact]
    public void One_open_date_gives_a_signal_no_date_and_must_still_agree_with_the_other_file()
    {
        const string Log = "date,time,bp\n05.03.2026,09:00,130/80\n05.03.2026,09:30,120/70\n";
        string signal = Table("datetime,ppg", 2, i => $"26-03-31 09:00:00.0{i},{i}");
        var otherDay = new InputOptions { CuffPath = Folder.Write("other.csv", Log) };

        Assert.Equal("09:00:00", SampleFiles.Inspect(signal).Start.ToString());
        Assert.Contains("another day", Refusal(() => new SessionFile(signal, otherDay)));
        Assert.Equal("0:130 1800:120", Cuff(Log, StartingAt("2026-03-05T09:00")));
        Assert.Contains("another day", Refusal(() => Cuff(Log, StartingAt("2026-03-06T09:00"))));
    }

    [Theory]
    [InlineData("Time,BP\n0830,130/80\n0915,120/70\n1000,85/50\n")]
    [InlineData("Time,BP\n083000,130/80\n091500,120/70\n100000,85/50\n")]
    [InlineData("Time (hhmm),BP\n830,130/80\n915,120/70\n1000,85/50\n")]
    [InlineData("Time,BP\n2330,130/80\n0015,120/70\n0100,85/50\n")]
    [InlineData("Date,Time,BP\n20260331,1330,130/80\n20260331,1415,120/70\n20260331,1500,85/50\n")]
    [InlineData("Time,BP\n11:30 a.m.,130/80\n12:15 p.m.,120/70\n1:00 p.m.,85/50\n")]
    [InlineData("Time,BP\n08:30 UTC+1,130/80\n08:15 UTC,120/70\n09:00 GMT,85/50\n")]
    public void Clock_times_are_read_however_they_are_written(string text) =>
        Assert.Equal("0:130 2700:120 5400:85", Cuff(text));

    [Fact]
    public void Numbers_that_could_be_clock_times_or_seconds_are_refused_until_the_unit_is_given()
    {
        const string Log = "Time,BP\n900,130/80\n1000,120/70\n1100,85/50\n";

        Assert.Contains("Time (hhmm)", Refusal(() => Cuff(Log)));
        Assert.Equal("900:130 1000:120 1100:85", Cuff(Log, new() { Tables = new() { TimeUnit = TimeUnit.S } }));
    }

    [Fact]
    public void A_spreadsheets_dates_are_never_taken_for_seconds_nor_seconds_for_dates()
    {
        string days = Folder.Write("days.csv", "timestamp,sbp\n46112.3333,130\n46112.3542,120\n46112.375,85\n");

        Assert.Contains("head it date", Refusal(() => new SessionFile(days, new InputOptions())));
        Assert.Equal(9, SampleFiles.Inspect(Table("time,sbp", 10, i => $"{46112.5 + i},120")).DurationS);
        Assert.Equal(new DateTime(2026, 3, 31), Sessions("patient,date,time_s,sbp\na,46112,0,120\n").Sessions[0].Started);
        Assert.Contains("head the column date", Assert.Single(Sessions($"{ManySessions}a,46112,0,120\n").Notes));
    }

    [Theory]
    [InlineData("2026-03-30 13:00")]
    [InlineData("2026-03-30 22:00")]
    [InlineData("2026-04-01 07:00")]
    public void A_cuff_file_from_another_day_is_refused(string time) =>
        Assert.Contains("another day", Refusal(() => Cuff($"time,bp\n{time},82/50\n", StartingAt("2026-03-31T08:00"))));

    [Fact]
    public void Earlier_days_in_a_monitors_memory_are_left_out_if_the_start_is_known_and_refused_if_not()
    {
        const string Memory =
            "Date,Time,Sys,Dia\nMar 31 2026,08:30,125,70\nMar 31 2026,07:50,140,80\nMar 29 2026,11:00,82,50\n";
        using SessionFile file = WithCuff(Memory, StartingAt("2026-03-31T08:00"));

        Assert.Equal("-600:140 1800:125", Readings(file));
        Assert.Contains(file.Notes, note => note.EndsWith("are left out: 1.", StringComparison.Ordinal));
        Assert.Contains("several days", Refusal(() => Cuff(Memory)));
    }

    [Fact]
    public void A_log_that_is_newest_first_starts_at_its_oldest_reading()
    {
        using var file =
            new SessionFile(Folder.Write("a.csv", "time,bp\n10:00,85/50\n09:30,120/70\n09:00,130/80\n"), new());

        Assert.Equal(("09:00:00", "0:130 1800:120 3600:85"), (file.Start.ToString(), Readings(file)));
    }

    [Theory]
    [InlineData("User")]
    [InlineData("Name")]
    [InlineData("Pat. No")]
    public void Two_people_in_one_cuff_file_are_refused_and_one_is_not(string column)
    {
        string Log(string second) => $"time_s,{column},sbp\n0,7,130\n600,{second},85\n";

        Assert.Contains($"column {column} names several", Refusal(() => Cuff(Log("8"))));
        Assert.Equal("0:130 600:85", Cuff(Log("7.0")));
        string figures = Table($"time_s,{column},sbp", 9, i => $"{i},{i / 5},120");
        Assert.Contains("several patients", Refusal(() => new SessionFile(figures, new InputOptions())));
    }

    [Theory]
    [InlineData(100, 20, 0.0, 0.0)]
    [InlineData(64, 32, 0.0, 0.0)]
    [InlineData(250, 250, 0.0, 0.0)]
    [InlineData(50, 500, 0.0, 0.0)]
    [InlineData(130, 73, 0.05, 0.0)]
    [InlineData(125, 40, 0.02, 0.00002)]
    public void Rows_that_are_timed_by_their_packet_give_the_true_rate(
        int rateHz, int perPacket, double jitterS, double withinS)
    {
        // The recording begins inside a packet.
        double ArrivalS(int packet) => 1.7e9 + packet * perPacket / (double)rateHz + jitterS * Math.Sin(packet);
        double TimeS(int i) => ArrivalS(i / perPacket) + withinS * (i % perPacket);
        string path = Table("timestamp,ppg", 90 * rateHz, i => $"{TimeS(i + 7):0.00000},{i % 9}");

        ChannelReport ppg = SampleFiles.Inspect(path).Channels[0];

        Assert.Equal(rateHz, ppg.RateHz, 0.002 * rateHz);
        Assert.Equal(0, ppg.Missing);
    }

    [Fact]
    public void A_lost_packet_is_a_gap_of_its_own_length()
    {
        string path = Table("time_s,ppg", 3000, i => $"{(i / 30 + (i < 1500 ? 0 : 1)) * 0.3:0.0},{i % 9}");

        ChannelReport ppg = SampleFiles.Inspect(path).Channels[0];

        Assert.Equal((100, 30), (ppg.RateHz, ppg.Missing));
    }

    [Theory]
    [InlineData("1774944000.00\n32.000000\n")]
    [InlineData("2026-03-31 08:00:00\n32.0\n")]
    public void A_start_time_and_a_rate_above_the_samples_are_not_samples(string above)
    {
        Inspection found = SampleFiles.Inspect(Folder.Write("BVP.csv", $"{above}-0.5\n1.5\n2\n"));
        ChannelReport only = found.Channels[0];

        Assert.Equal(
            ("2026-03-31 08:00:00 UTC", 32, 3, -0.5), (found.Start.ToString(), only.RateHz, only.Samples, only.First));
    }

    [Theory]
    [InlineData("utf-8", false)]
    [InlineData("utf-8", true)]
    [InlineData("latin1", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    public void Letters_far_down_a_file_keep_two_patients_apart(string name, bool isMarked)
    {
        Encoding encoding = Encoding.GetEncoding(name);
        string early = string.Concat(Enumerable.Range(0, 6000).Select(i => $"a,1,{60 * i},{100 + i % 50}\n"));
        byte[] bytes = encoding.GetBytes($"{ManySessions}{early}BÄ7,1,0,120\nBÖ7,1,0,110\n");

        CuffTable table = Sessions([.. isMarked ? encoding.Preamble : [], .. bytes]);

        Assert.Equal(["BÄ7", "BÖ7", "a"], table.Sessions.Select(session => session.Patient));
    }

    [Fact]
    public void A_letter_that_cannot_be_known_is_refused_and_never_replaced()
    {
        byte[] joined =
            [.. Encoding.UTF8.GetBytes($"{ManySessions}BÄ7,1,0,120\n"), .. Encoding.Latin1.GetBytes("BÄ7,2,0,110\n")];

        Assert.Contains("--encoding", Refusal(() => Sessions(joined)));
        Assert.Contains("lost a letter", Refusal(() => Sessions($"{ManySessions}B\uFFFD7,1,0,120\n")));
    }

    private CuffTable Sessions(string text, TableOptions? options = null) =>
        Sessions(Encoding.UTF8.GetBytes(text), options);

    private CuffTable Sessions(byte[] bytes, TableOptions? options = null) =>
        CuffTable.Read(
            Folder.Write("sessions.csv", bytes), options, cancellation: TestContext.Current.CancellationToken);
}
