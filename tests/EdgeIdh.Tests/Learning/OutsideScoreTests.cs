using EdgeIdh.Contracts.Commands;
using EdgeIdh.Formats;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Research.Learning.Comparing;
using EdgeIdh.Research.Learning.Evaluating;
using EdgeIdh.Research.Learning.Scoring;
using EdgeIdh.Research.Learning.Sessions;
using EdgeIdh.Tests.Reports;

namespace EdgeIdh.Tests.Learning;

public sealed class OutsideScoreTests : IDisposable
{
    private const string TwoSessions =
        "patient,session,time_s,systolic_mmhg\n007,1,0,120\n007,1,1800,85\nb,1,0,140\nb,1,1800,130\nb,1,3600,135\n";

    private const string Heading = "patient,session,time_s,mine\n";

    private readonly TempFolder _folder = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(null)]
    [InlineData(Split.Time)]
    public void The_latest_reading_added_to_our_predictions_scores_exactly_as_that_baseline(Split? split)
    {
        var random = new Random(1);
        string table = "patient,session,time_s,systolic_mmhg\n" + string.Concat(Enumerable.Range(0, 1200).Select(i =>
            $"p{i / 100},{i / 5},{i % 5 * 1800},{Math.Round(105 + i / 100 + random.Normal(12))}\n"));
        Evaluate(table, scores: null);
        IEnumerable<string> added = Executable.ReadCsv(_folder["out/predictions.csv"]).Select(row =>
            $"{row["systolic_mmhg"]},-{row["systolic_mmhg"]},{row["label"]}");
        string[] ours = File.ReadAllLines(_folder["out/predictions.csv"]);
        string scores = string.Join('\n', ours.Zip(["raw,negated,oracle", .. added], (line, more) => $"{line},{more}"));

        CuffEvaluation evaluation = Evaluate(table, scores, split);

        Assert.Equal(["raw", "negated", "oracle"], evaluation.Outside.Keys);
        Assert.All([evaluation.Outside["raw"], evaluation.Outside["negated"]], score =>
        {
            Assert.Equal(evaluation.Scores.LatestReadingAuroc, score.Auroc);
            Assert.Equal(new Interval(0, 0, 0), score.Baselines["latest_reading"].AurocGain);
            Assert.NotEqual(Conclusion.Helps, score.Verdict);
        });
        Assert.Equal(1, evaluation.Outside["oracle"].Auroc.Value);
    }

    [Fact]
    public void On_recordings_too_the_latest_reading_scores_as_that_baseline()
    {
        foreach (int patient in Enumerable.Range(0, 4))
        {
            (int, Command)[] commands =
            [
                (0, new StartCommand($"p{patient}", SystolicMmHg: 110 + 7 * patient)),
                (20, new CuffCommand(125 - 6 * patient, 60)),
                (40, new CuffCommand(patient % 2 == 0 ? 120 : 80, 50)),
            ];
            NursedRecording.Write(_folder[$"ward/{patient}.idh"], 60, commands);
        }

        var corpus = new CorpusRequest(_folder["ward"], null, new InputOptions(), settings => settings, null);
        var request = new EvaluationRequest(_folder["out"], Labelling.Usual);
        RecordingEvaluator.Run(corpus, request, null, Cancellation);
        IEnumerable<string> lines = Executable.ReadCsv(_folder["out/predictions.csv"])
            .Select(row => $"{row["patient"]},{row["session"]},{row["time_s"]},-{row["systolic_mmhg"]}\n");
        string scores = _folder.Write("scores.csv", Heading + string.Concat(lines.Reverse()));

        Evaluation evaluation =
            RecordingEvaluator.Run(corpus, request with { ScoresPath = scores }, null, Cancellation);

        Interval baseline = evaluation.Scores.Single(card => card.Scorer == Scorer.LatestReading).Auroc;
        Assert.InRange(baseline.Value, 0.01, 0.99);
        Assert.Equal(baseline, evaluation.Outside["mine"].Auroc);
        Assert.StartsWith("No verdict: too few falls. 2 patients fell", Assert.Single(evaluation.Findings).Answer);
    }

    [Fact]
    public void A_live_score_stands_for_a_minute_and_its_baselines_get_the_same_minutes()
    {
        Observation RowAt(int timeS) =>
            new(timeS, MethodList.BuiltIn.NewColumns()) { CuffTimeS = 0, CuffMmHg = 120, LimitMmHg = 90 };

        var observed = new ObservedSession("a", "p", true, [.. Enumerable.Range(1, 720).Select(row => RowAt(5 * row))])
        {
            Truth = [(3000, 80)],
            LiveScores = [new(290, "mine", 0.1), new(1790, "mine", 0.05), new(1795, "mine", 0.9)],
        };
        LabelledSession session = observed.Label(Labelling.Usual);
        var sheet = new ScoreSheet([SheetSession.Of(session)]);

        OutsideColumn column = Assert.Single(LiveColumns.Of(sheet, [session]));
        var baselines = new Dictionary<string, double[]> { ["flat"] = new double[sheet.Rows] };
        OutsideScore score = OutsideScore.Of(sheet, column, baselines, isFair: true);

        Assert.Equal((2, 47, 1), (score.Rows, score.RowsWithoutScore, score.Auroc.Value));
        Assert.Equal(2, score.Baselines["flat"].Rows);
    }

    [Theory]
    [InlineData(Heading + "7,1.0,0.0,3\nb,1,0,1\nb,1,1800,2\nb,1,3600,\n")]
    [InlineData(",patient,session,time_s,label,mine\n0,7,1,0,1,3e-1\n1,b,1,0,0,1e-05\n2,b,1,1800,0,-2\n")]
    [InlineData("Mine;Time (s);Session;Patient\r\n0,3;0;1;007\r\n0,1;0;1;b\r\n0,2;1800;1;b\r\n")]
    public void Scores_match_as_pandas_and_spreadsheets_save_them(string scores)
    {
        OutsideScore score = Assert.Single(Evaluate(TwoSessions, scores).Outside).Value;

        Assert.Equal((3, 0, 1), (score.Rows, score.RowsWithoutScore, score.Auroc.Value));
    }

    [Theory]
    [InlineData("", "Missing rows: 1 (patient b, session 1, time_s 1800)")]
    [InlineData("b,1,1800,\n", "score missing: 1 (line 4, where mine has no number)")]
    [InlineData("b,1,1800,high\n", "not numbers: 1 (line 4, where mine is \"high\")")]
    [InlineData("b,1,1800,inf\n", "not numbers: 1 (line 4, where mine is \"inf\")")]
    [InlineData("b,1,soon,2\n", "not numbers: 1 (line 4, where time_s is \"soon\")")]
    [InlineData("b,1,1800,2\nb,1,1800,5\n", "Repeated rows: 1 (lines 4 and 5, patient b, session 1, time_s 1800)")]
    [InlineData("c,1,1800,2\n", "unknown patient: 1 (line 4, \"c\")")]
    [InlineData("b,2,1800,2\n", "unknown session: 1 (line 4, \"2\" of b)")]
    [InlineData("b,1,30,2\n", "time that has no row: 1 (line 4, patient b, session 1, time_s 30)")]
    public void Faulty_scores_are_refused_or_on_request_left_out_for_the_baselines_too(string lines, string expected)
    {
        string scores = $"{Heading}007,1,0,3\nb,1,0,1\n{lines}";

        BadInputException refusal = Assert.Throws<BadInputException>(() => Evaluate(TwoSessions, scores));
        Assert.False(Directory.Exists(_folder["out"]));
        CuffEvaluation evaluation = Evaluate(TwoSessions, scores, skipBadRows: true);

        Assert.Contains(expected, refusal.Message);
        Assert.Contains(expected, Assert.Single(evaluation.Notes));
        OutsideScore score = evaluation.Outside["mine"];
        Assert.Equal((2, 1, 2), (score.Rows, score.RowsWithoutScore, score.Baselines["latest_reading"].Rows));
    }

    [Theory]
    [InlineData("patient,time_s,mine\nb,0,1\n", "no column session")]
    [InlineData("patient,session,time_s,label\nb,1,0,1\n", "no score of yours")]
    [InlineData("patient,session,time_s,a,a\nb,1,0,1,2\n", "two columns are named a")]
    public void A_table_of_scores_with_the_wrong_columns_is_refused(string scores, string expected) =>
        Assert.Contains(expected, Assert.Throws<BadInputException>(() => Evaluate(TwoSessions, scores)).Message);

    [Theory]
    [InlineData("02/03/2026", "14/03/2026")]
    [InlineData("3/2/2026", "3/14/2026")]
    [InlineData("2 Mar 2026", "14 Mar 2026")]
    [InlineData("46083", "46095")]
    public void Sessions_whose_dates_a_spreadsheet_has_rewritten_are_still_found(string second, string fourteenth)
    {
        string table = TwoSessions.Replace("007,1,", "007,2026-03-02,").Replace("b,1,", "b,2026-03-14,");
        string scores = $"{Heading}007,{second},0,3\nb,{fourteenth},0,2\nb,{fourteenth},1800,1\n";

        OutsideScore score = Evaluate(table, scores).Outside["mine"];

        Assert.Equal((3, 1), (score.Rows, score.Auroc.Value));
    }

    [Fact]
    public void A_date_that_could_be_of_two_sessions_is_not_guessed()
    {
        string table = TwoSessions.Replace("007,1,", "b,2026-03-02,").Replace("b,1,", "b,2026-02-03,");
        string scores = $"{Heading}b,02/03/2026,0,3\nb,03/02/2026,0,2\nb,03/02/2026,1800,1\n";

        Assert.Contains("--date-order", Assert.Throws<BadInputException>(() => Evaluate(table, scores)).Message);
    }

    [Fact]
    public void A_column_of_remarks_is_no_score()
    {
        const string Scores = "patient,session,time_s,note,mine\n007,1,0,,3\nb,1,0,see row 2,2\nb,1,1800,late,1\n";

        CuffEvaluation evaluation = Evaluate(TwoSessions, Scores);

        Assert.Equal(["mine"], evaluation.Outside.Keys);
        Assert.Contains("These columns are not taken as outside scores: note.", evaluation.Notes);
    }

    [Fact]
    public void A_score_that_ranks_backwards_is_scored_as_it_is_with_a_hint()
    {
        CuffEvaluation evaluation = Evaluate(TwoSessions, $"{Heading}007,1,0,1\nb,1,0,2\nb,1,1800,3\n");

        Assert.Equal(0, evaluation.Outside["mine"].Auroc.Value);
        Assert.Contains("It ranks backwards", evaluation.Findings[^1].Answer);
    }

    private CuffEvaluation Evaluate(string table, string? scores, Split? split = null, bool skipBadRows = false)
    {
        string path = _folder.Write("table.csv", table);
        var request = new EvaluationRequest(_folder["out"], Labelling.UsualForTables)
        {
            Refit = split,
            ScoresPath = scores is null ? null : _folder.Write("scores.csv", scores),
            SkipBadRows = skipBadRows,
        };
        CuffTable read = CuffTable.Read(path, cancellation: Cancellation);
        return CuffTableEvaluator.Run(read, path, new MonitorSettings(), request, Cancellation);
    }
}
