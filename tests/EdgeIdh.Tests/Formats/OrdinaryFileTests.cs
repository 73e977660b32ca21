using EdgeIdh.Cli.Commands;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Recordings;
using EdgeIdh.Research;
using EdgeIdh.Tests.Recordings;

namespace EdgeIdh.Tests.Formats;

/// <summary>What home monitors, recorders and spreadsheets write opens as it is.</summary>
public sealed class OrdinaryFileTests : FileBench
{
    [Theory]
    [InlineData("Datum/Zeit;Systole;Diastole;Puls\n31.03.2026 - 08:00;130 mmHg;80 mmHg;61 bpm\n"
        + "31.03.2026 - 08:20;85 mmHg;50 mmHg;64 bpm\n")]
    [InlineData("Heure;PAS;PAD\n08:00;130;80\n08:20;85;50\n")]
    [InlineData("Hora;Sistólica (mmHg);Diastólica (mmHg)\n08:00;130;80\n08:20;85;50\n")]
    [InlineData("時刻,最高血圧,最低血圧\n8:00,130,80\n8:20,85,50\n")]
    [InlineData("Measurement Date,Timezone,SYS(mmHg),DIA(mmHg)\n2026/03/31 08:00,Asia/Tokyo,130,80\n"
        + "2026/03/31 08:20,Asia/Tokyo,85,50\n")]
    [InlineData("time_s,sbp,dbp\n-,-,-\n0,130,80\n1200,85,50\n")]
    [InlineData("time_s,sbp,dbp\n0,130,80\n1200,85,50\nTotal,215,130\n")]
    [InlineData("time,sbp,dbp\n08:00,130,80\n08:20,85,50\n\nMean,107.5,65\nMin,85,50\n")]
    [InlineData("time_s,sbp,dbp\n0,130,80\ntime_s,sbp,dbp\n1200,85,50\n")]
    [InlineData("time_s,sbp,dbp\n0,130,80\n1200,85,0\n")]
    public void A_cuff_log_gives_its_readings_beside_a_signal_and_alone(string text)
    {
        using var alone = new SessionFile(Folder.Write("alone.csv", text), new InputOptions());

        Assert.Equal(("0:130 1200:85", "0:130 1200:85"), (Cuff(text), Readings(alone)));
    }

    [Theory]
    [InlineData("sys,dia", "2047,2047")]
    [InlineData("sys,dia", "0,0")]
    [InlineData("sys,dia", "255,255")]
    [InlineData("sys,dia", "-1,-1")]
    [InlineData("sys,dia", "Err 3,")]
    [InlineData("bp", "0/0")]
    [InlineData("bp", "---/---")]
    [InlineData("bp", "E5")]
    public void A_failed_measurement_is_left_out_with_a_note(string columns, string failure)
    {
        char between = columns == "bp" ? '/' : ',';
        string rows = $"0,130{between}80\n600,{failure}\n1200,85{between}50\n";
        string many = Folder.Write(
            "many.csv", $"patient,session,time_s,{columns}\na,1,{rows.TrimEnd().Replace("\n", "\na,1,")}\n");

        using SessionFile file = WithCuff($"time_s,{columns}\n{rows}");
        CuffTable table = CuffTable.Read(many, cancellation: TestContext.Current.CancellationToken);

        Assert.Equal(("0:130 1200:85", 2), (Readings(file), table.Sessions[0].Readings.Length));
        Assert.All([file.Notes, table.Notes], notes => Assert.Contains("failed measurement", Assert.Single(notes)));
    }

    [Fact]
    public void A_spreadsheets_units_totals_and_decimal_points_make_no_patient_and_no_chair()
    {
        string sessions = Folder.Write(
            "a.csv", "patient,session,time_s,sbp\n,-,s,-\n7,1,0,130\n7.0,1.0,60,120\nMax,1,0,110\nTotal,3,60,360\n");
        string chairs = Folder.Write("chairs.csv", "unit,chair\n,-\nw,7.0\nw,08\nTotal,15\n");

        CuffTable table = CuffTable.Read(sessions, cancellation: TestContext.Current.CancellationToken);

        Assert.Equal(
            [("7", 2), ("Max", 1)], table.Sessions.Select(session => (session.Patient, session.Readings.Length)));
        Assert.Equal(["w/7", "w/08"], ProvisionList.Read(chairs).Select(chair => chair.Id.ToString()));
    }

    [Theory]
    [InlineData("4 ms", "0\t1.5\t80\n0.004\t2\t81\t#* cuff on\n0.008\t-3\t82\n")]
    [InlineData("0,004 s", "31.03.2026\t0\t1,5\t80\n31.03.2026\t0,004\t2\t81\n31.03.2026\t0,008\t-3\t82\n")]
    [InlineData("0.004 s", "1.5\t80\n2\t81\n-3\t82\n")]
    public void LabCharts_text_gives_its_rate_names_and_units(string interval, string rows)
    {
        string titles = $"Interval=\t{interval}\nTimeFormat=\tStartOfBlock\nChannelTitle=\tPleth\tBP\n"
            + "Range=\t10.000 V\t5.000 V\nUnitName=\t*\tmmHg\n";
        string path = Folder.Write("chart.txt", titles + rows);

        IEnumerable<ChannelReport> channels = SampleFiles.Inspect(path).Channels;

        Assert.Equal(
            [(Role.Ppg, "V", 250), (Role.Abp, "mmHg", 250)], channels.Select(c => (c.Roles[0], c.Unit, c.RateHz)));
        Assert.Equal([[1.5, 2, -3], [80, 81, 82]], SampleFiles.ReadAll(path));
    }

    [Theory]
    [InlineData("\"sep=,\"\nS_Timestamp_Unix_CAL,S_PPG_A13_CAL,\nms,mV,", "1.7749440000{0}E12,1,")]
    [InlineData("Phone timestamp;sensor timestamp [ns];ppg", "2026-03-31T08:00:00.0{0};7000000000{0}000000;1")]
    [InlineData("device_timestamp_ms,ppg", "17749440000{0},1")]
    public void A_loggers_own_name_for_its_time_gives_the_rate_and_the_start(string heading, string row)
    {
        Inspection found = SampleFiles.Inspect(Table(heading, 5, i => row.Replace("{0}", $"{20 * i:00}")));

        Assert.Equal(50, found.Channels.Single(channel => channel.Roles.Count > 0).RateHz, 0.001);
        Assert.StartsWith("2026-03-31 08:00:00", found.Start.ToString());
    }

    [Fact]
    public void Columns_with_no_names_and_no_times_are_refused_with_the_flags_that_then_work()
    {
        string titles = "# Text File Format\n"
            + "# {\"a\": {\"sensor\": [\"ECG\"], \"column\": [\"n\", \"A1\"], \"time\": \"9:0\"}}\n# End";
        string path = Table(titles, 3, i => $"{i}\t{500 + i}\t");

        Assert.Matches("--rate HZ.*--map ecg=2", Refusal(() => SampleFiles.Inspect(path)));
        ChannelReport ecg = SampleFiles.Inspect(path, Mapped(Role.Ecg, "2") with { RateHz = 100 }).Channels[1];
        Assert.Equal((Role.Ecg, 3, 500), (ecg.Roles[0], ecg.Samples, ecg.First));
    }
}
