using System.Text.Json.Nodes;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Research.Study;
using Row = System.Collections.Generic.Dictionary<string, string>;

namespace EdgeIdh.Tests.Study;

public sealed class StudyTableTests : IDisposable
{
    private const int RateHz = 100;

    private readonly TempFolder _folder = new();

    public StudyTableTests()
    {
        Directory.CreateDirectory(_folder["in"]);
        Record("monday", "ann-4711", day: 7, (2100, new CuffCommand(80) { By = "nurse-jo" }));
        Record("earlier", "bob-0815", day: 5, (9, new CorrectPatientCommand("ann-4711")), (9, new ScoreMark("m", 3)));
        Record(
            "slips",
            "bob-0815",
            day: 6,
            (300, new CuffCommand(70)),
            (400, new OverrideCuffCommand(2, CuffOverride.Withdraw)),
            (500, new ActionCommand(NurseAction.Saline, VolumeMl: 250)),
            (510, new WithdrawActionCommand(1)),
            (600, new SymptomCommand(Symptom.Cramp, "her daughter rang") { By = "nurse-jo" }));
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void The_tables_hold_each_session_as_it_finally_stands_and_nothing_that_names_anyone()
    {
        Export("out");

        List<Row> sessions = Table("sessions");
        Row fallen = Assert.Single(sessions, row => row["fall_s"] == "2100");
        Row mended = Assert.Single(sessions, row => row["patient"] != fallen["patient"]);
        Assert.Equal("2", fallen["number"]);
        Assert.Equal(("1", "140", ""), (mended["readings"], mended["lowest_mmhg"], mended["saline_ml"]));
        Assert.Equal(["cuff unchecked", "symptom cramp"], Of(mended, "events").Take(2).Select(EventName));
        Assert.DoesNotContain("alarm low_pressure", Of(mended, "events").Select(EventName));
        Assert.All(Of(mended, "minutes"), row => Assert.Equal(("0", "140"), (row["label"], row["cuff_mmhg"])));

        // The 30 minutes before the fall at minute 35.
        string labels = string.Concat(Of(fallen, "minutes").Select(row => row["label"].PadLeft(1, '-')));
        Assert.Equal(new string('0', 4) + new string('1', 30) + new string('-', 6), labels);
        Assert.Equal(["m"], Table("scores").Select(row => row["name"]));

        string everything = string.Concat(Directory.GetFiles(_folder["out"]).Select(File.ReadAllText));
        string[] secrets = ["ann-4711", "bob-0815", "monday", "nurse-jo", "daughter", "east-wing", "window", "2031-"];
        Assert.All(secrets, secret => Assert.DoesNotContain(secret, everything));
        Assert.All(Table("dictionary").GroupBy(row => row["table"]), table => Assert.Equal(
            File.ReadLines(_folder[$"out/{table.Key}.csv"]).First().Split(','), table.Select(row => row["column"])));
    }

    [Fact]
    public void A_beats_size_and_shape_are_those_of_the_pulse_that_was_recorded()
    {
        Export("out");

        Row beat = Table("beats").First(row => Number(row, "time_s") > 100);
        double foot = PulseAt(0.75);
        double height = PulseAt(0.25) - foot;
        Assert.Equal(1, Number(beat, "interval_s"), tolerance: 0.01);
        Assert.Equal(height, Number(beat, "height"), tolerance: 0.03 * height);
        Assert.All(BeatShapes.OffsetsMs, ms => Assert.Equal(
            (PulseAt(Number(beat, "rise_s") + ms / 1000.0) - foot) / height, Number(beat, $"shape_{ms}_ms"), 0.04));
    }

    [Fact]
    public void No_code_or_file_name_goes_into_a_pseudonym_and_another_set_of_sessions_shares_none()
    {
        string[] files = Directory.GetFiles(_folder["in"]);
        SessionKey[] keys = Pseudonyms.Of([(files[0], "a"), (files[1], "b"), (files[2], "a")]);
        File.Move(files[0], _folder["renamed"]);

        Assert.Equal(keys.Reverse(), Pseudonyms.Of([(files[2], "z"), (files[1], "y"), (_folder["renamed"], "z")]));
        Assert.Empty(keys.Intersect(Pseudonyms.Of([(files[1], "b"), (files[2], "a")])));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Its_keys_and_labels_are_those_that_evaluate_scores(bool isIdentified)
    {
        Export("out", isIdentified);
        IEnumerable<string> rows = Table("minutes")
            .Where(row => row["label"].Length > 0)
            .Select(row => $"{row["patient"]},{row["session"]},{row["time_s"]},{row["label"]}\n");
        string scores = _folder.Write("scores.csv", $"patient,session,time_s,oracle\n{string.Concat(rows)}");

        await Executable.SucceedAsync(
            "evaluate", _folder["in"], "--scores", scores, "--cache", "none", "--out", _folder["e"]);

        JsonNode summary = JsonNode.Parse(File.ReadAllText(_folder["e/summary.json"]))!;
        Assert.Equal(1, (double)summary["outside"]!["oracle"]!["auroc"]!["value"]!);
        Assert.Equal(isIdentified, Table("sessions")[0]["patient"] == "ann-4711");
    }

    [Fact]
    public void A_gateways_own_folder_is_refused_since_its_files_know_of_no_correction()
    {
        Directory.Move(_folder["in"], _folder["recordings"]);
        _folder.Write("gateway.db", "");

        var refusal = Assert.Throws<BadInputException>(() => StudySession.In(_folder["recordings"], new()));
        Assert.Contains("--unit", refusal.Message);
    }

    private static double PulseAt(double timeS) => Math.Exp(2 * Math.Sin(Math.Tau * timeS));

    private static double Number(Row row, string column) => double.Parse(row[column], null);

    private static string EventName(Row row) => $"{row["type"]} {row["name"]}";

    private List<Row> Table(string name) => Executable.ReadCsv(_folder[$"out/{name}.csv"]);

    private IEnumerable<Row> Of(Row session, string table) =>
        Table(table).Where(row => row["session"] == session["session"]);

    private void Export(string name, bool isIdentified = false)
    {
        var options = new InputOptions();
        StudySession[] sessions = StudySession.In(_folder["in"], options);
        var request = new StudyTablesRequest(sessions, _folder[name], options, own => own);
        StudyTables.Write(request with { IsIdentified = isIdentified }, null, TestContext.Current.CancellationToken);
    }

    /// <summary>Forty minutes of a steady pulse, from a reading of 140.</summary>
    private void Record(string name, string code, int day, params (int TimeS, JournalEntry Entry)[] entries)
    {
        var layout = new SignalLayout(RateHz, [new Channel(Role.Ppg, "ppg", "")]);
        var header = new RecordingHeader(layout, new MonitorSettings(), SourceKind.Hardware)
        {
            Unit = "east-wing",
            Chair = "window",
            Started = new DateTimeOffset(2031, 1, day, 8, 0, 0, TimeSpan.Zero),
        };
        using FileStream file = File.Create(_folder[$"in/{name}.idh"]);
        var writer = new RecordingWriter(file, header);
        writer.Write(SessionInput.Of(new StartCommand(code, SystolicMmHg: 140)));
        double[] second = [.. Enumerable.Range(0, RateHz).Select(i => PulseAt((double)i / RateHz))];
        for (int timeS = 1; timeS <= 2400; timeS++)
        {
            writer.Write(new SessionInput(new SampleBlock([second], RateHz)));
            foreach ((_, JournalEntry entry) in entries.Where(each => each.TimeS == timeS))
                writer.Write(SessionInput.Of(entry));
        }

        writer.End();
    }
}
