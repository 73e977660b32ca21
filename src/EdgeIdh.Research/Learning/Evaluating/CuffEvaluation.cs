using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Research.Learning.CuffTables;
using EdgeIdh.Research.Learning.Fitting;

namespace EdgeIdh.Research.Learning.Evaluating;

/// <summary>How a table is parted into sessions to fit on and sessions to score.</summary>
public enum Split
{
    /// <summary>Each patient is scored by a model that was fitted without them.</summary>
    Patient,

    /// <summary>Fitted on the first 60% of each patient's sessions, and scored on the rest.</summary>
    Time,
}

/// <param name="Refit">Null to score the model in the settings as it is.</param>
public sealed record CuffEvaluationRequest(
    string TablePath, string OutPath, ForecastSettings Settings, Split? Refit, bool ShuffleLabels);

/// <summary>How <c>cuff_risk</c> did on a cuff table, scored forward in time.</summary>
/// <param name="Model">What the model was fitted to; null if it was fitted again.</param>
/// <param name="Sessions">Those that were scored.</param>
public sealed record CuffEvaluation(
    int Version,
    string Source,
    TrainingSet? Model,
    string? Credit,
    Split? Refit,
    bool ShuffledLabels,
    int Patients,
    int Sessions,
    CuffScores Scores,
    int PatientsWhoFell)
{
    /// <summary>Writes <c>predictions.csv</c>, <c>summary.json</c> and <c>report.html</c>.</summary>
    public static CuffEvaluation Run(
        CuffTable table, CuffEvaluationRequest request, CancellationToken cancellation = default)
    {
        using var folder = new OutputFolder(request.OutPath, request.TablePath);
        string source = Path.GetFileName(request.TablePath);
        LabelledReadings[] sessions = LabelledReadings.Of(table);
        if (request.ShuffleLabels)
            LabelledReadings.ShuffleLabels(sessions);

        ScoredReadings[] scored = Score(sessions, source, request.Settings, request.Refit, cancellation);
        CuffModel? given = request.Refit is null ? request.Settings.CuffModel : null;
        var evaluation = new CuffEvaluation(
            Version: 1,
            source,
            given?.TrainedOn,
            given?.Credit,
            request.Refit,
            request.ShuffleLabels,
            Patients: CountPatients(scored),
            Sessions: scored.Length,
            CuffScores.Of(scored, cancellation),
            PatientsWhoFell: CountPatients(scored.Where(each => each.Labelled.Labels.Contains(true))));

        WritePredictions(folder.Create("predictions.csv"), scored);
        JsonSerializer.Serialize(folder.Create("summary.json"), evaluation, ResearchJson.Default.CuffEvaluation);
        ScorerCurves[] curves =
        [
            new(IsBaseline: false, CuffScores.RowsOf(scored, CuffScores.Risk), evaluation.Scores.Calibration),
            new(IsBaseline: false, CuffScores.RowsOf(scored, CuffScores.RiskWithoutHistory), []),
            new(IsBaseline: true, CuffScores.RowsOf(scored, CuffScores.Lowness), []),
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
        ];
    }
}
