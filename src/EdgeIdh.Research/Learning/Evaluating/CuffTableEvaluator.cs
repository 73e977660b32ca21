using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Research.Learning.Comparing;
using EdgeIdh.Research.Learning.CuffTables;
using EdgeIdh.Research.Learning.Fitting;
using EdgeIdh.Research.Learning.Scoring;

namespace EdgeIdh.Research.Learning.Evaluating;

/// <summary>Evaluates <c>cuff_risk</c> on a cuff table.</summary>
public static class CuffTableEvaluator
{
    /// <summary>Writes <c>predictions.csv</c>, <c>summary.json</c> and <c>report.html</c>.</summary>
    public static CuffEvaluation Run(
        CuffTable table,
        string tablePath,
        MonitorSettings settings,
        EvaluationRequest request,
        CancellationToken cancellation = default)
    {
        if (request.Without.Count > 0)
        {
            throw new BadInputException(
                "--without: a cuff table holds no signals, so there is no method to leave out. Give recordings.");
        }

        using var folder = new OutputFolder(request.OutPath, tablePath, request.ScoresPath);
        string source = Path.GetFileName(tablePath);
        LabelledReadings[] sessions = LabelledReadings.Of(table, request.Labelling, settings.Alarms);
        if (request.ShuffleLabels)
            LabelledReadings.ShuffleLabels(sessions);

        ScoredReadings[] scored = Score(sessions, source, settings.Forecast, request.Refit, cancellation);
        CuffModel? given = request.Refit is null ? settings.Forecast.CuffModel : null;
        bool isFlattered = given?.TrainedOn.Source == source && given.TrainedOn.Sessions == scored.Length;
        int patientsWhoFell = CountPatients(scored.Where(each => each.Labelled.Labels.Contains(true)));
        var asking = new Asking(request.Labelling, "readings", patientsWhoFell, request.ShuffleLabels, isFlattered);
        CuffScores scores = CuffScores.Of(scored, cancellation);
        Outside outside = JudgeOutsideScores(sessions, scored, request, asking.IsFair);
        IEnumerable<Finding> ofOutside = outside.Scores.Select(each => asking.OfOutside(each.Key, each.Value));
        var evaluation = new CuffEvaluation(
            Version: 1,
            Product.Version,
            source,
            EvaluationSettings.OfTable(request, settings),
            [asking.OfCuffRisk(scores.AurocGain), .. ofOutside],
            given?.TrainedOn,
            given?.Credit,
            request.Refit,
            request.ShuffleLabels,
            Patients: CountPatients(scored),
            Sessions: scored.Length,
            patientsWhoFell,
            outside.Scores,
            scores,
            outside.Notes);

        WritePredictions(folder.Create("predictions.csv"), scored);
        JsonSerializer.Serialize(folder.Create("summary.json"), evaluation, ResearchJson.Default.CuffEvaluation);
        ScorerCurves[] curves =
        [
            new(CurveKind.Alone, CuffScores.RowsOf(scored, CuffScores.Risk), scores.Calibration),
            new(CurveKind.Alone, CuffScores.RowsOf(scored, CuffScores.RiskWithoutHistory), []),
            new(CurveKind.Baseline, CuffScores.RowsOf(scored, CuffScores.Lowness), []),
            .. outside.Curves,
        ];
        EvaluationPage.Write(folder.Create("report.html"), source, false, EvaluationText.Of(evaluation), curves);
        cancellation.ThrowIfCancellationRequested();
        folder.Commit();
        return evaluation;
    }

    internal static ScoredReadings[] Score(
        LabelledReadings[] sessions,
        string source,
        ForecastSettings settings,
        Split? refit,
        CancellationToken cancellation)
    {
        ScoredReadings ScoreBy(CuffModel model, LabelledReadings session) =>
            ScoredReadings.By(model, settings.CuffThreshold, session);

        switch (refit)
        {
            case null:
                return [.. sessions.Select(session => ScoreBy(settings.CuffModel, session))];
            case Split.Time:
                LabelledReadings[] early = [.. sessions.Where(session => session.IsEarly)];
                CuffModel model = CuffTraining.Fit(early, $"{source}, the first 60% of each patient's sessions");
                return [.. sessions.Where(session => !session.IsEarly).Select(session => ScoreBy(model, session))];
            default:
                Func<string, CuffModel> modelWithout = FitWithoutEachPatient(sessions, source, cancellation);
                return [.. sessions.Select(session => ScoreBy(modelWithout(session.Session.Patient), session))];
        }
    }

    private static Outside JudgeOutsideScores(
        LabelledReadings[] sessions, ScoredReadings[] scored, EvaluationRequest request, bool isFair)
    {
        if (request.ScoresPath is not { } path)
            return new Outside([], [], []);

        // Sessions that were only fitted on come last, with no label: a table may have lines for them, and need not.
        static SheetSession Unscored(LabelledReadings each) => each.OnSheet() with { ScoredRows = [], Labels = [] };

        IEnumerable<LabelledReadings> fittedOn = sessions.Except(scored.Select(each => each.Labelled));
        var sheet = new ScoreSheet([.. scored.Select(each => each.Labelled.OnSheet()), .. fittedOn.Select(Unscored)]);
        double[] ColumnOf(Func<ScoredReadings, double[]> scoresOf) =>
            sheet.Column(session => session < scored.Length ? scoresOf(scored[session]) : []);

        double[] lowness = ColumnOf(each => Array.ConvertAll(each.Labelled.Facts, facts => -facts.LatestMmHg));
        Dictionary<string, double[]> baselines = new()
        {
            [Scorer.LatestReading.Name()] = lowness,
            [CuffModel.KindName] = ColumnOf(each => each.Risks),
        };

        var table = new ScoreTable(path, request.Tables, [.. Prediction(null, 0).Select(each => each.Name)]);
        (OutsideColumn[] brought, string[] notes) = ScoreMatcher.Match(sheet, table, request.SkipBadRows);
        OutsideColumn[] columns = Array.ConvertAll(brought, column => column.TurnedIfItIs(lowness));
        return new Outside(
            columns.ToDictionary(column => column.Name, column => OutsideScore.Of(sheet, column, baselines, isFair)),
            Array.ConvertAll(columns, column => new ScorerCurves(CurveKind.Outside, sheet.RowsOf(column.Scores), [])),
            notes);
    }

    private static int CountPatients(IEnumerable<ScoredReadings> sessions) =>
        sessions.DistinctBy(session => session.Patient).Count();

    /// <returns>For each patient, a model that never saw them.</returns>
    private static Func<string, CuffModel> FitWithoutEachPatient(
        LabelledReadings[] sessions, string source, CancellationToken cancellation)
    {
        // Those who fall most are dealt out first, so that no group holds nearly all the falls.
        var folds = new PatientFolds(sessions
            .GroupBy(session => session.Session.Patient)
            .OrderByDescending(own => own.Count(session => session.Falls))
            .Select(own => own.Key));
        if (folds.Count < 2)
        {
            throw new BadInputException(
                $"{source}: it has only one patient, so none can be left out. "
                + "Add other patients' sessions, or give --split time.");
        }

        CuffModel FitWithout(int fold)
        {
            LabelledReadings[] others = [.. sessions.Where(session => folds.Of(session.Session.Patient) != fold)];
            return CuffTraining.Fit(others, folds.Without(fold, source));
        }

        CuffModel[] models = Enumerable.Range(0, folds.Count).MapOnAllCores(FitWithout, cancellation);
        return patient => models[folds.Of(patient)];
    }

    private static void WritePredictions(Stream stream, ScoredReadings[] sessions)
    {
        using var table = new CsvWriter(stream, Prediction(null, 0));
        foreach (ScoredReadings scored in sessions)
        {
            for (int reading = 0; reading < scored.Risks.Length; reading++)
                table.Write(Prediction(scored, reading));
        }
    }

    /// <param name="scored">Null for the headings alone.</param>
    private static Field[] Prediction(ScoredReadings? scored, int reading)
    {
        CuffSession? session = scored?.Labelled.Session;
        CuffFacts? facts = scored?.Labelled.Facts[reading];
        return
        [
            new("patient", session?.Patient),
            new("session", session?.Name),
            new("time_s", session?.Readings[reading].TimeS),
            new("cuff_risk", scored?.Risks[reading]),
            new("systolic_mmhg", facts?.LatestMmHg),
            new("cuff_risk_high", Field.Flag(scored?.Risks[reading] >= scored?.Threshold)),
            new("label", Field.Flag(scored?.Labelled.Labels[reading])),
            new("history_sessions", facts?.Past.Sessions),
            new("reason", facts?.Reason()),
            new("limit_mmhg", facts?.LimitMmHg),
        ];
    }

    private sealed record Outside(Dictionary<string, OutsideScore> Scores, ScorerCurves[] Curves, string[] Notes);
}
