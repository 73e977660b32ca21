using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Forecasting;

namespace EdgeIdh.Research.Learning;

/// <summary>How each method and the fusion did on a set of sessions, scored forward in time.</summary>
/// <param name="Model">What the model was trained on; null if it was fitted again for each group of patients.</param>
/// <param name="EventRate">The share of the scored minutes that a fall followed within 30.</param>
public sealed record Evaluation(
    int Version, string Source, bool Simulated, TrainingSet? Model, bool ShuffledLabels, int Patients, int Sessions, int Rows, double EventRate, IReadOnlyList<ScoreCard> Scores)
{
    public int PatientsWhoFell { get; init; }

    /// <summary>Writes <c>predictions.csv</c>, <c>summary.json</c> and <c>report.html</c>.</summary>
    /// <param name="refit">Fit a model for each group of patients on all the others, in place of the one in the settings.</param>
    public static Evaluation Run(CorpusRequest request, string outPath, bool refit, bool shuffleLabels, Action<string>? progress = null, CancellationToken cancellation = default)
    {
        using var folder = new OutputFolder(outPath, request.InputPath);
        ForecastSettings settings = request.Settings(new MonitorSettings()).Forecast;
        LabelledSession[] sessions = Corpus.Load(request, progress, cancellation);
        if (shuffleLabels)
            LabelledSession.ShuffleLabels(sessions);

        ScoredSession[] scored = refit
            ? Refit(sessions, request.Source, settings, progress, cancellation)
            : sessions.MapOnAllCores(session => new ScoredSession(session, settings.Model!, settings), cancellation);
        progress?.Invoke("Scoring");
        int rows = sessions.Sum(session => session.Labels.Length);
        var evaluation = new Evaluation(
            1, request.Source, sessions.Any(session => session.Simulated), refit ? null : settings.Model!.TrainedOn, shuffleLabels,
            sessions.DistinctBy(session => session.Patient).Count(), sessions.Length, rows, (double)sessions.Sum(session => session.Labels.Count(label => label)) / rows,
            Enum.GetValues<Scorer>().MapOnAllCores(scorer => ScoreCard.Of(scorer, scored), cancellation))
        {
            PatientsWhoFell = sessions.Where(session => session.Labels.Contains(true)).DistinctBy(session => session.Patient).Count(),
        };

        cancellation.ThrowIfCancellationRequested();
        WritePredictions(folder.Create("predictions.csv"), scored);
        JsonSerializer.Serialize(folder.Create("summary.json"), evaluation, ResearchJson.Default.Evaluation);
        Findings.Of(evaluation).WritePage(folder.Create("report.html"), request.Source, evaluation.Simulated, evaluation.Scores.Select(card =>
            (card.Scorer is Scorer.CuffBaseline or Scorer.EstimateBaseline, scored.SelectMany(each => each.Labelled(card.Scorer, 0)), card.Calibration)));
        folder.Commit();
        return evaluation;
    }

    /// <summary>No patient is scored by a model, a scaling or a threshold that saw them.</summary>
    internal static ScoredSession[] Refit(LabelledSession[] sessions, string source, ForecastSettings settings, Action<string>? progress, CancellationToken cancellation)
    {
        // Those who fall are dealt out first, so that every group has its share of them.
        var folds = new PatientFolds(sessions.OrderBy(session => session.FallS is null).Select(session => session.Patient));
        var scored = new ScoredSession[sessions.Length];
        for (int fold = 0; fold < folds.Count; fold++)
        {
            cancellation.ThrowIfCancellationRequested();
            progress?.Invoke($"Fitting {fold + 1} of {folds.Count}");
            ForecastModel model = Training.Fit([.. sessions.Where(session => folds.Of(session.Patient) != fold)], folds.Without(fold, source), settings);
            foreach ((int i, LabelledSession session) in sessions.Index().Where(each => folds.Of(each.Item.Patient) == fold))
                scored[i] = new ScoredSession(session, model, settings);
        }

        return scored;
    }

    private static void WritePredictions(Stream stream, ScoredSession[] sessions)
    {
        static Field[] Row(ScoredSession? scored, int row, bool label) =>
        [
            new("patient", scored?.Session.Patient), new("session", scored?.Session.Name), new("time_s", scored?.Session.Rows[row].TimeS),
            new("label", label ? 1 : 0), new("fall_s", scored?.Session.FallS),
            .. Enum.GetValues<Scorer>().Select(scorer => new Field(scorer.Name(), scored?[scorer][row])),
        ];

        using var table = new CsvWriter(stream, Row(null, 0, false));
        foreach (ScoredSession scored in sessions)
        {
            foreach ((int row, bool label) in scored.Session.ScoredRows.Zip(scored.Session.Labels))
                table.Write(Row(scored, row, label));
        }
    }
}
