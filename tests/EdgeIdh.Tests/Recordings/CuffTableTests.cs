using EdgeIdh.Formats.Cuff;

namespace EdgeIdh.Tests.Recordings;

public sealed class CuffTableTests : IDisposable
{
    private const string Heading = "patient,session,time_s,systolic_mmhg\n";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Heading + "b,1,0,120\na,10,0,130\na,9,1800,88\na,9,0,140\na,9,0,140\n")]
    [InlineData("Ward 4\r\n\r\nSystolic (mmHg);Patient code;Session;Time (min)\r\n88,0;a;31.12.2024;30\r\n"
        + "130;a;1.2.2025;0\r\n140;a;31.12.2024;0\r\n120;b;1.1.2025;0\r\n")]
    [InlineData(Heading + "a,1/2/2025,0,130\na,12/31/2024,0,140\na,12/31/2024,1800,88\nb,1/1/2025,0,120\n")]
    [InlineData(Heading + "a,02/01/2025,0,130\na,13/12/2024,0,140\na,13/12/2024,1800,88\nb,01/01/2025,0,120\n")]
    [InlineData("patient,date,time,sbp\na,2025-01-01,00:15,88\na,2025-01-01,23:45,140\na,2025-01-03,8:00 AM,130\nb,20250101,09:00,120\n")]
    [InlineData("pid,datatime,measuretime,sbp,dbp,time\na,2025-01-01 23:45:00,23:45,140,70,0\n"
        + "a,2025-01-01 23:59:10,23:45,140,70,14\na,2025-01-02 00:15:00,,88,50,30\n"
        + "a,2025-01-02 15:00:00,,130,60,0\nb,2025-01-01,,120,60,0\n")]
    [InlineData("patient,datetime,sbp\na,2025-01-01T09:30+01:00,88\na,2025-01-01T08:00Z,140\na,2025-01-03 08:00,130\nb,2025-01-01 08:00,120\n")]
    [InlineData(Heading + "a,1,0 s,140\na,1,1800 s,88\na,2,0 s,130\nb,1,0 s,120\n")]
    [InlineData("pid,datatime,sbp,time\na,45721.34375,130,0\na,45719.34375,140,0\na,45719.3645833333,88,30\nb,45719.5,120,0\n")]
    [InlineData("patient,timestamp,sbp\na,1741001800,88\na,1741000000,140\na,1741200000,130\nb,1741000000,120\n")]
    public void Rows_are_sorted_into_sessions_however_the_table_was_saved(string text) =>
        Assert.Equal("a 0:140 1800:88 | a 0:130 | b 0:120", Show(Read(text)));

    [Theory]
    [InlineData(Heading + "a,1,0,120\na,1,60,110\na,1,0,121\n", "lines 2 and 4: there are two pressures at one time, 120 and 121")]
    [InlineData(Heading + "a,1,0,120\na,1,60,1100\n,1,90,110\nNA,1,90,110\n",
        "line 3: the reading is impossible: systolic 1100 is outside 30 to 300 mmHg; line 4: the patient code is missing; line 5:")]
    [InlineData(Heading + "a,1,0,\n", "line 2: the systolic pressure is missing")]
    [InlineData(Heading + "a,1,soon,120\na,1,0,110\na,1,9,115\n", "line 2: time_s is \"soon\"")]
    [InlineData(Heading + "a,1,,120\na,1,0,110\n", "line 2: the time is missing")]
    [InlineData("patient,timestamp,sbp\na,30,120\n", "line 2: timestamp is \"30\", which is not a date and time")]
    [InlineData(Heading + "a,first,0,120\n", "line 2: session is \"first\", which is not a number or a date")]
    [InlineData(Heading + "a,1,0,120\na,2025-01-01,0,120\n", "lines 2 and 3: one session is a number")]
    [InlineData(Heading + "a,01/02/2025,0,120\na,03/02/2025,0,120\n", "line 2: 01/02/2025 could have its day or its month first")]
    [InlineData("patient,session,time,sbp\na,1,30,120\n", "Head the column time_s or time_min")]
    [InlineData("patient,session,time_s,sbp,dbp\na,1,0,70,120\n", "systolic 70 is not above diastolic 120")]
    [InlineData("session,time_s,systolic_mmhg\n1,0,120\n", "no column patient")]
    [InlineData("patient;session;time_s;sbp\na;1;0;120\na;1;1.800;110\n", "1.800 could be a whole number with a thousands mark")]
    [InlineData(Heading, "no rows")]
    public void What_is_wrong_is_reported_with_its_lines(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => Read(text)).Message);

    [Theory]
    [InlineData("p1", "P1", true)]
    [InlineData("p1", "ｐ１", true)]
    [InlineData("p1", "p1.", true)]
    [InlineData("zoë", "zoe\u0308", true)]
    [InlineData("1-11", "11-1", false)]
    public void Codes_that_look_alike_stay_apart_and_are_pointed_out(string one, string other, bool isNoted)
    {
        CuffTable table = Read($"{Heading}{one},1,0,120\n{other},1,0,110\n");

        Assert.Equal(2, table.Sessions.Count);
        Assert.Equal(isNoted, table.Notes.Any(note => note.Contains("taken as two patients")));
    }

    [Fact]
    public void Asked_to_it_leaves_bad_rows_out_and_names_the_first_ten()
    {
        CuffTable table = Read(Heading + "a,1,0,120\na,1,60,110\na,1,60,111\n" + string.Concat(Enumerable.Repeat("a,1,90,12\n", 11)), skipBadRows: true);

        Assert.Equal("a 0:120", Show(table));
        Assert.Matches("lines 3 and 4: .*line 13: [^;]*; and 2 more", Assert.Single(table.Notes));
    }

    [Fact]
    public void A_real_machine_log_gives_each_reading_once()
    {
        string path = Places.PublicData("hemobp/session_1.csv");
        string[] rows = [.. File.ReadLines(path).Skip(1).Select(line => string.Join('/', line.Split(',')[4..6]))];

        CuffSession session = Assert.Single(CuffTable.Read(path, cancellation: TestContext.Current.CancellationToken).Sessions);

        Assert.Equal(rows.Where((row, i) => i == 0 || row != rows[i - 1]), session.Readings.Select(reading => $"{reading}"));
        Assert.Equal(("1", "2000-01-03", 0), (session.Patient, session.Name, session.Readings[0].TimeS));
    }

    private static string Show(CuffTable table) =>
        string.Join(" | ", table.Sessions.Select(session =>
            $"{session.Patient} {string.Join(' ', session.Readings.Select(reading => $"{reading.TimeS}:{reading.SystolicMmHg}"))}"));

    private CuffTable Read(string text, bool skipBadRows = false) => CuffTable.Read(
        _folder.Write("table.csv", text), null, skipBadRows, cancellation: TestContext.Current.CancellationToken);
}
