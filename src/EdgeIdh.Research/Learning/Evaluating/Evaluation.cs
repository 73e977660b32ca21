using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Research.Learning.Fitting;
using EdgeIdh.Research.Learning.Scoring;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Research.Learning.Evaluating;

/// <summary>How each method and the fusion did on a set of sessions, scored forward in time.</summary>
/// <param name="Model">What the model was trained on; null if it was fitted again for each group of patients.</param>
/// <param name="EventRate">The share of the scored minutes that a fall followed within 30.</param>
public sealed record Evaluation(
    int Version,
    string Source,
    bool Simulated,
    TrainingSet? Model,
    bool ShuffledLabels,
    int Patients,
    int Sessions,
    int Rows,
    double EventRate,
    IReadOnlyList<ScoreCard> Scores,
    int PatientsWhoFell)
{
    /// <summary>Writes <c>predictions.csv</c>, <c>summary.json</c> and <c>report.html</c>.</summary>
    /// <param name="refit">Fit a model for each group of patients on all the others, in place of the given one.</param>
    public static Evaluation Run(
        CorpusRequest request,
        string outPath,
        bool refit,
        bool shuffleLabels,
        Action<string>? progress = null,
        CancellationToken cancellation = default)
    {
        using var folder = new OutputFolder(outPath, request.InputPath);
        MonitorSettings settings = request.Settings(new MonitorSettings());
        LabelledSession[] sessions = Corpus.Load(request, progress, cancellation);
        if (shuffleLabels)
            LabelledSession.ShuffleLabels(sessions);

        ScoredSession[] scored = refit
            ? Refit(sessions, request.Source, settings, progress, cancellation)
            : sessions.MapOnAllCores(session => new ScoredSession(session, settings.Forecast.Model!, settings), cancellation);

        progress?.Invoke("Scoring");
        int rows = sessions.Sum(session => session.Labels.Length);
        int rowsBeforeFall = sessions.Sum(session => session.Labels.Count(label => label));
        var evaluation = new Evaluation(
            Version: 1,
            request.Source,
            Simulated: sessions.Any(session => session.Simulated),
            Model: refit ? null : settings.Forecast.Model!.TrainedOn,
            shuffleLabels,
            Patients: CountPatients(sessions),
            Sessions: sessions.Length,
            Rows: rows,
            EventRate: (double)rowsBeforeFall / rows,
            Scores: Enum.GetValues<Scorer>().MapOnAllCores(scorer => ScoreCard.Of(scorer, scored), cancellation),
            PatientsWhoFell: CountPatients(sessions.Where(session => session.Labels.Contains(true))));

        cancellation.ThrowIfCancellationRequested();
        WritePredictions(folder.Create("predictions.csv"), scored);
        JsonSerializer.Serialize(folder.Create("summary.json"), evaluation, ResearchJson.Default.Evaluation);
        evaluation.WritePage(folder.Create("report.html"), scored);
        folder.Commit();
        return evaluation;
    }

    /// <summary>No patient is scored by a model, a scaling or a threshold that saw them.</summary>
    internal static ScoredSession[] Refit(
        LabelledSession[] sessions,
        string source,
        MonitorSettings settings,
        Action<string>? progress,
        CancellationToken cancellation)
    {
        // Those who fall are dealt out first, so that every group has its share of them.
        var folds = new PatientFolds(sessions.OrderBy(each => each.FallS is null).Select(each => each.Patient));
        var models = new ForecastModel[folds.Count];
        for (int fold = 0; fold < folds.Count; fold++)
        {
            cancellation.ThrowIfCancellationRequested();
            progress?.Invoke($"Fitting {fold + 1} of {folds.Count}");
            LabelledSession[] others = [.. sessions.Where(session => folds.Of(session.Patient) != fold)];
            models[fold] = Training.Fit(others, folds.Without(fold, source), settings);
        }

        return [.. sessions.Select(session => new ScoredSession(session, models[folds.Of(session.Patient)], settings))];
    }

    private static int CountPatients(IEnumerable<LabelledSession> sessions) =>
        sessions.DistinctBy(session => session.Patient).Count();

    private static void WritePredictions(Stream stream, ScoredSession[] sessions)
    {
        using var table = new CsvWriter(stream, Prediction(null, 0, false));
        foreach (ScoredSession scored in sessions)
        {
            foreach ((int row, bool label) in scored.Session.ScoredRows.Zip(scored.Session.Labels))
                table.Write(Prediction(scored, row, label));
        }
    }

    /// <param name="scored">Null for the headings alone.</param>
    private static Field[] Prediction(ScoredSession? scored, int row, bool label) =>
    [
        new("patient", scored?.Session.Patient),
        new("session", scored?.Session.Name),
        new("time_s", scored?.Session.Rows[row].TimeS),
        new("label", Field.Flag(label)),
        new("fall_s", scored?.Session.FallS),
        .. Enum.GetValues<Scorer>().Select(scorer => new Field(scorer.Name(), scored?[scorer][row])),
    ];

    private void WritePage(Stream stream, ScoredSession[] scored)
    {
        ScorerCurves CurvesOf(ScoreCard card) => new(
            IsBaseline: card.Scorer is Scorer.CuffBaseline or Scorer.EstimateBaseline,
            scored.SelectMany(session => session.RowsOf(card.Scorer, patient: 0)),
            card.Calibration);

        EvaluationPage.Write(stream, Source, Simulated, EvaluationText.Of(this), Scores.Select(CurvesOf));
    }
}
