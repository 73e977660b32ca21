using System.Text;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Folders;
using EdgeIdh.Formats.Roles;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings;
using EdgeIdh.Research;

namespace EdgeIdh.Tests.Recordings;

/// <summary>Tables as people and their programs save them.</summary>
public sealed class SavedTableTests : IDisposable
{
    private const string Signal = "time,ppg\n2026-03-31 23:30:00.00,1\n2026-03-31 23:30:00.01,2\n";

    private static readonly (double, double, double?)[] Readings = [(0, 150, 90), (1200, 120, 75), (3600, 90, 60)];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("Time (min);SYS;DIA\n0;150;90\n20;120;75\n60;90;60\n")]
    [InlineData("Ward 4\nTime,23:30\nDate,31/03/2026\n\nTIME,BP,Nurse\n23:30,150/90,a\n23:50,120 / 75 mmHg,\n00:30,90/60 (70),b\n")]
    [InlineData("Clock\tSys/Dia\n12:30 AM\t90/60\n11:50 PM\t120/75\n11:30 PM\t150/90\n")]
    [InlineData("Date,Time,Systolic,Diastolic\n3/31/2026,23:30,150,90\n,23:50,120,75\n4/1/2026,0:30,90,60\n")]
    [InlineData("sep=;\nDate/Time;NIBP\n31.03.26 23:30;150/90\n31.03.26 23:50;120/75\n01.04.26 00:30;90/60\n")]
    [InlineData("timestamp,sbp,dbp\n\"Mar 31, 2026 11:30 PM\",150,90\n31-Mar-2026 23:50,120,75\n2026/04/01T00:30:00,90,60\n")]
    [InlineData("datetime,sbp,dbp\n2026-03-31T23:30+01:00,150,90\n2026-04-01T00:50+0200,120,75\n2026-03-31T23:30Z,90,60\n")]
    [InlineData("timestamp,sbp,dbp\n1774999800000,150,90\n1775001000000,120,75\n1775003400000,90,60\n")]
    [InlineData("date,sbp,dbp\n46112.9791666667,150,90\n46112.9930555556,120,75\n46113.0208333333,90,60\n")]
    [InlineData("Elapsed time,sbp,dbp\n0:00:00,150,90\n0:20:00,120,75\n1:00:00,90,60\n")]
    [InlineData("time;systolic;diastolic\nms;kPa;kPa\n0;19,998;11,999\n1200000;15,9987;9,9992\n3600000;11,999;7,9993\n")]
    [InlineData("time_s,\"Systolic\n(mmHg)\",dia\n---,---,---\n0 s,150 mmHg,90\n1200 s,120 mmHg,75\n3600 s,90 mmHg,60\n")]
    [InlineData("time_s;sys;dia;pulse\n0;150;90\n600;;;71\n1.200;120;75\n3.600;90;60\n")]
    [InlineData("time_s,sbp,dbp,uf\n0,150,90,0.7\n20,150,90,0.5\n1200,120,75,0.5\n3600,90,60,0\n3700,90,60,0.1\n")]
    [InlineData("Datum;Uhrzeit;SYS;DIA\n31.03.2026;23:30;150;90\n31.03.2026;23:50;120;75\n01.04.2026;00:30;90;60\n")]
    public void A_cuff_log_gives_the_same_readings_however_it_was_saved(string text) => Assert.Equal(Readings, Cuff(_folder.Write("cuff.txt", text)));

    [Theory]
    [InlineData("time,bp\n11:30,150/90\n12:30,120/75\n1:00,90/60\n")]
    [InlineData("time,bp\n2026-03-31 23:30,150/90\n2026-03-31 23:50,120/75\n2026-03-31 00:30,90/60\n")]
    public void A_clock_that_lost_its_half_day_or_its_new_date_is_not_sorted_into_a_wrong_order(string text) =>
        Assert.Contains("from reading 2 to the next", Assert.Throws<BadInputException>(() => Cuff(_folder.Write("cuff.csv", text))).Message);

    [Fact]
    public void A_spreadsheets_dates_under_time_could_be_seconds_and_the_remedy_reads_them()
    {
        const string Rows = ",sbp,dbp\n46112.9791666667,150,90\n46112.9930555556,120,75\n46113.0208333333,90,60\n";

        Assert.Contains("head it date", Assert.Throws<BadInputException>(() => Cuff(_folder.Write("cuff.csv", $"time{Rows}"))).Message);
        Assert.Equal(Readings, Cuff(_folder.Write("cuff.csv", $"date{Rows}")));
    }

    [Theory]
    [InlineData("time_s,sbp\n0,150\n1800,120\n900,130\n2700,110\n", "sorted by time")]
    [InlineData("time_s,sbp\n0,150\n60,140\n120,130\n", "give this file to --cuff")]
    public void Rows_that_are_sorted_or_that_may_not_be_beats_get_a_note(string text, string note)
    {
        using var file = new SessionFile(_folder.Write("a.csv", text), new InputOptions());
        Commands(file);

        Assert.Contains(file.Notes, each => each.Contains(note));
    }

    [Theory]
    [InlineData(DateOrder.Dmy, 31)]
    [InlineData(DateOrder.Mdy, 1)]
    public void An_option_settles_day_or_month_first(DateOrder order, int daysApart)
    {
        var options = new InputOptions { Tables = new() { DateOrder = order } };

        Inspection found = SampleFiles.Inspect(_folder.Write("cuff.csv", "time,bp\n01/01/2026 08:00,120/80\n01/02/2026 08:00,110/70\n"), options);

        Assert.Equal((daysApart * 86400, 115), (found.DurationS, found.Channels[0].Mean));
    }

    [Fact]
    public void Clock_times_count_from_the_start_that_is_given_and_any_other_choice_is_said()
    {
        var options = new InputOptions { CuffPath = _folder.Write("cuff.csv", "time,bp\n08:00,120/80\n08:30,110/70\n") };
        string signal = _folder.Write("a.csv", "time_s,ppg\n0,1\n0.01,2\n");

        using var unsaid = new SessionFile(signal, options);
        using var given = new SessionFile(signal, options with { Start = ClockTime.Parse("08:05") });

        Assert.Contains("give --start", Assert.Single(unsaid.Notes));
        Assert.Equal([0, 1800, -300, 1500], Commands(unsaid).Concat(Commands(given)).Select(cuff => cuff.TimeS));
        Assert.Contains("another day", Assert.Throws<BadInputException>(() => Cuff(_folder.Write("b.csv", "time,bp\n2026-05-01 23:30,120/80\n"))).Message);
    }

    [Fact]
    public void A_workbooks_table_is_found_among_its_sheets_with_its_dates_and_times()
    {
        object?[][] Log(Func<DateTime, object> time) =>
            [["Cuff log"], [], [null, "Time", "Systolic\n(mmHg)", "Dia"],
                .. Readings.Select(r => (object?[])[null,
                time(new DateTime(2026, 3, 31, 23, 30, 0).AddSeconds(r.Item1)), r.Item2, $"{r.Item3}"])];
        string Book(params (string, object?[][])[] sheets) => _folder.Write("cuff.xlsx", SampleFiles.Zip(SampleFiles.WorkbookParts(sheets)));

        Assert.Equal(Readings, Cuff(Book(("About", [["Age", 61]]), ("Log", Log(moment => moment)))));
        string two = Book(("Monday", [["time_s", "sys", "dia"], [0, 100, 50]]), ("Tuesday", Log(moment => TimeOnly.FromDateTime(moment))));
        Assert.Contains("Monday, Tuesday could each be", Assert.Throws<BadInputException>(() => Cuff(two)).Message);
        Assert.Equal(Readings, Cuff(two, new TableOptions { Sheet = "tuesday" }));
    }

    [Theory]
    [InlineData("PPG\n1,5\n1234,5\n-2\n")]
    [InlineData("Signals;PPG\nRate;100\n\nn;ppg;ecg\n0;1,5;0\n1;1.234,5;0\n2;\u22122;0\n")]
    [InlineData("'ppg','II'\n'NU','mV'\n1.5,0\n\"1,234.5\",0\n-2,0\n")]
    [InlineData("Rate,100\n\nleft,right\nmV,mV\n1.5,0\n1234.5,0\n-2,0\n")]
    public void Titles_units_and_thousands_marks_are_never_taken_for_samples(string text) =>
        Assert.Contains([1.5, 1234.5, -2], SampleFiles.ReadAll(_folder.Write("a.csv", text), new InputOptions { RateHz = 100 }));

    [Theory]
    [InlineData("a.acq\r\n4 msec/sample\r\n2 channels\r\nPPG, X, PPG100C\r\nVolts\r\nECG\r\nmV\r\n"
        + "min\tCH1\tCH2\t\r\n\t3\t3\t\r\n0\t1.5\t0\t\r\n6.66667E-05\t2\t0\t\r\n0.000133333\t-3\t0\t\r\n")]
    [InlineData("a.acq\n4 msec/sample\n1 channels\nPPG\nVolts\nsec,CH2,\n,3 samples,\n0,1.5,\n0.004,2,\n0.008,-3,\n")]
    [InlineData("a.acq\n4,0 msec/sample\n1 channels\nPPG\nVolts\nCH1\t\n3\t\n1,5\t\n2\t\n-3\t\n")]
    [InlineData("timestamp,ppg\n1774999800000000000,1.5\n1774999800004000000,2\n1774999800008000000,-3\n")]
    [InlineData("timestamp,ppg\n,-\n1774999800000000,1.5\n1774999800004000,2\n1774999800008000,-3\n\u001A")]
    [InlineData("```csv\ntime,ppg\n0 days 00:00:00,1.5\n0 days 00:00:00.004000,2\n0 days 00:00:00.008000,-3\n```\n")]
    public void What_AcqKnowledge_pandas_and_loggers_save_as_text_gives_its_rate_and_only_its_samples(string text)
    {
        string path = _folder.Write("a.txt", text);
        ChannelReport first = SampleFiles.Inspect(path).Channels[0];

        Assert.Equal([1.5, 2, -3], SampleFiles.ReadAll(path)[0]);
        Assert.Equal((Role.Ppg, 250), (first.Roles[0], Math.Round(first.RateHz, 1)));
    }

    [Fact]
    public void A_gzip_file_is_read_whole_or_refused()
    {
        byte[] text = Encoding.UTF8.GetBytes("time_ms,ppg\n"
            + string.Concat(Enumerable.Range(0, 20000).Select(i => $"{10 * i},{i % 97}\n"))), packed = SampleFiles.Gzip(text);

        Assert.Equal(SampleFiles.ReadAll(_folder.Write("a.csv", text)), SampleFiles.ReadAll(_folder.Write("b.csv", packed)));
        Assert.All([packed[..^3], packed[..(packed.Length / 2)]], cut => Assert.Contains("cut off", Refusal(_folder.Write("c.csv.gz", cut))));
    }

    [Fact]
    public void Endless_lines_rows_of_channels_and_packed_floods_are_refused()
    {
        byte[] flood = new byte[70 << 20];
        flood.AsSpan().Fill((byte)' ');

        Assert.Contains("line 402: it reaches 262144 characters",
            Refusal(_folder.Write("a.csv", "ppg\n" + string.Concat(Enumerable.Repeat("1\n", 400)) + new string('1', 300_000))));
        Assert.Contains("1024 is the most", Refusal(_folder.Write("b.csv", string.Join(',', Enumerable.Range(0, 2000)) + "\n")));
        Assert.Contains("claims to unpack to 70 MB", Refusal(_folder.Write("c.xlsx", SampleFiles.Zip(new() { ["xl/workbook.xml"] = flood }))));
        for (int i = 1; i < flood.Length; i += 100_000)
            (flood[i - 1], flood[i]) = ((byte)'1', (byte)'\n');
        Assert.Contains("unpacks to over 64 MB", Refusal(_folder.Write("d.csv.gz", SampleFiles.Gzip(flood))));
    }

    [Fact]
    public void Another_code_page_is_read_when_it_is_named()
    {
        var options = new InputOptions { RateHz = 1, Tables = new() { CodePage = TextFile.CodePage("cp1251") } };

        Assert.Equal("ФПГ", SampleFiles.Inspect(_folder.Write("a.csv", [0xD4, 0xCF, 0xC3, .. "\n1\n2\n"u8]), options).Channels[0].Name);
    }

    [Theory]
    [InlineData(Role.Ppg, "PLETH|Pleth_1|PPG100C|Finger PPG (V)|SpO2 Pleth")]
    [InlineData(Role.Ecg, "II|MLII|aVR|Lead II|ECG (.05 - 150 Hz)|EKG - ERS100C")]
    [InlineData(Role.Abp, "ART|ABP|abp_kpa|reBAP|Arterial Blood Pressure")]
    [InlineData(Role.Sbp, "SYS|Systolic Pressure|fiSYS|sbp_mmhg|ABPSys")]
    [InlineData(Role.ArterialLine, "arterial_line|Arterial Line (mmHg)|arterial_line_mmhg")]
    [InlineData(null, "hr|PULSE|ECG rate|PPG quality|NBPSys|Arterial pressure|Mean Pressure|EEG Fpz-Cz|string|V7")]
    public void Usual_names_find_their_roles_and_doubtful_ones_none(Role? role, string names) =>
        Assert.All(names.Split('|'), name => Assert.Equal(role, RoleNames.Guess(name)));

    [Fact]
    public void A_folder_gives_training_each_kind_of_recording_with_its_cuff_log()
    {
        _folder.Write("a.edf", SampleFiles.Edf([0]));
        _folder.Write("b.ACQ", SampleFiles.Acq(45, bigEndian: false, compressed: false));
        _folder.Write("fino.txt", "BeatScope Easy\nTime (s);Systolic Pressure (mmHg)\n");
        Array.ForEach(["a.cuff.xlsx", "c.csv.gz", "c.cuff.csv", "stray.csv"], name => _folder.Write(name, "x"));

        Assert.Equal(
            [("a.edf", "a.cuff.xlsx"), ("b.ACQ", null), ("c.csv.gz", "c.cuff.csv"), ("fino.txt", null)],
            Manifest.Read(_folder.Root).Select(row => (row.Name, Path.GetFileName(row.CuffPath))));
    }

    private static List<CuffCommand> Commands(SessionFile file)
    {
        List<CuffCommand> commands = [];
        while (file.TryRead(out SessionInput input))
            commands.AddRange(input.Entry is CuffCommand cuff ? [cuff] : []);
        return commands;
    }

    private static string Refusal(string path) => Assert.Throws<BadInputException>(() => SampleFiles.Inspect(path, new InputOptions { RateHz = 100 })).Message;

    private List<(double, double, double?)> Cuff(string path, TableOptions? options = null)
    {
        using var file = new SessionFile(_folder.Write("signal.csv", Signal), new InputOptions { CuffPath = path, Tables = options ?? new() });
        return [.. Commands(file).Select(cuff => (cuff.TimeS!.Value, cuff.SystolicMmHg, cuff.DiastolicMmHg))];
    }
}
