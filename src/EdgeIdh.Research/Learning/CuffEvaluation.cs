using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Monitoring.Forecasting;

namespace EdgeIdh.Research.Learning;

/// <summary>How a table is parted into sessions to fit on and sessions to score.</summary>
public enum Split
{
    /// <summary>Each patient is scored by a model that was fitted without them.</summary>
    Patient,

    /// <summary>Fitted on the first 60% of each patient's sessions, and scored on the rest.</summary>
    Time,
}

/// <param name="Refit">Null to score the model in the settings as it is.</param>
public sealed record CuffEvaluationRequest(string TablePath, string OutPath, ForecastSettings Settings, Split? Refit, bool ShuffleLabels);

/// <summary>A session, with the risk at each of its readings, and the same had the patient been new.</summary>
internal sealed record ScoredReadings(LabelledReadings Labelled, double[] Risks, double[] RisksWithoutHistory, double Threshold)
{
    public static ScoredReadings By(CuffModel model, double? threshold, LabelledReadings session) =>
        new(session, session.Risks(model), Array.ConvertAll(session.Facts, facts => model.Risk(facts with { PastSessions = 0 })), threshold ?? model.Threshold);
}

/// <summary>How <c>cuff_risk</c> did on a cuff table, scored forward in time.</summary>
/// <param name="Model">What the model was fitted to; null if it was fitted again.</param>
/// <param name="Sessions">Those that were scored.</param>
public sealed record CuffEvaluation(int Version, string Source, TrainingSet? Model, string? Credit, Split? Refit, bool ShuffledLabels, int Patients, int Sessions, CuffScores Scores)
{
    public int PatientsWhoFell { get; init; }

    /// <summary>Writes <c>predictions.csv</c>, <c>summary.json</c> and <c>report.html</c>.</summary>
    public static CuffEvaluation Run(CuffTable table, CuffEvaluationRequest request, CancellationToken cancellation = default)
    {
        using var folder = new OutputFolder(request.OutPath, request.TablePath);
        string source = Path.GetFileName(request.TablePath);
        LabelledReadings[] sessions = LabelledReadings.Of(table);
        if (request.ShuffleLabels)
            LabelledReadings.ShuffleLabels(sessions);

        ScoredReadings[] scored = Score(sessions, source, request.Settings, request.Refit, cancellation);
        CuffModel? given = request.Refit is null ? request.Settings.CuffModel : null;
        var evaluation = new CuffEvaluation(
            1, source, given?.TrainedOn, given?.Credit, request.Refit, request.ShuffleLabels,
            scored.DistinctBy(each => each.Labelled.Session.Patient).Count(), scored.Length, CuffScores.Of(scored, cancellation))
        {
            PatientsWhoFell = scored.Where(each => each.Labelled.Labels.Contains(true)).DistinctBy(each => each.Labelled.Session.Patient).Count(),
        };

        WritePredictions(folder.Create("predictions.csv"), scored);
        JsonSerializer.Serialize(folder.Create("summary.json"), evaluation, ResearchJson.Default.CuffEvaluation);
        Findings.Of(evaluation).WritePage(folder.Create("report.html"), source, simulated: false,
        [
            (false, CuffScores.Labelled(scored, CuffScores.Risk), evaluation.Scores.Calibration),
            (false, CuffScores.Labelled(scored, CuffScores.RiskWithoutHistory), []),
            (true, CuffScores.Labelled(scored, CuffScores.Lowness), []),
        ]);
        cancellation.ThrowIfCancellationRequested();
        folder.Commit();
        return evaluation;
    }

    internal static ScoredReadings[] Score(LabelledReadings[] sessions, string source, ForecastSettings settings, Split? refit, CancellationToken cancellation)
    {
        ScoredReadings[] By(Func<LabelledReadings, CuffModel> modelFor, IEnumerable<LabelledReadings> these) => [.. these.Select(each => ScoredReadings.By(modelFor(each), settings.CuffThreshold, each))];

        if (refit is null)
            return By(_ => settings.CuffModel, sessions);
        if (refit == Split.Time)
        {
            CuffModel early = CuffTraining.Fit([.. sessions.Where(each => each.IsEarly)], $"{source}, the first 60% of each patient's sessions");
            return By(_ => early, sessions.Where(each => !each.IsEarly));
        }

        // Those who fall most are dealt out first, so that no group holds nearly all the falls.
        var folds = new PatientFolds(sessions.GroupBy(each => each.Session.Patient).OrderByDescending(patient => patient.Count(each => each.Falls)).Select(patient => patient.Key));
        if (folds.Count < 2)
            throw new BadInputException($"{source}: it has only one patient, so none can be left out. Add other patients' sessions, or give --split time.");
        CuffModel[] models = Enumerable.Range(0, folds.Count)
            .MapOnAllCores(fold => CuffTraining.Fit([.. sessions.Where(each => folds.Of(each.Session.Patient) != fold)], folds.Without(fold, source)), cancellation);
        return By(each => models[folds.Of(each.Session.Patient)], sessions);
    }

    private static void WritePredictions(Stream stream, ScoredReadings[] sessions)
    {
        static Field[] Row(ScoredReadings? scored, int i) =>
        [
            new("patient", scored?.Labelled.Session.Patient), new("session", scored?.Labelled.Session.Name), new("time_s", scored?.Labelled.Session.Readings[i].TimeS),
            new("cuff_risk", scored?.Risks[i]), new("systolic_mmhg", scored?.Labelled.Facts[i].LatestMmHg), new("cuff_risk_high", Field.Flag(scored?.Risks[i] >= scored?.Threshold)),
            new("label", Field.Flag(scored?.Labelled.Labels[i])), new("history_sessions", scored?.Labelled.Facts[i].PastSessions), new("reason", scored?.Labelled.Facts[i].Reason()),
        ];

        using var table = new CsvWriter(stream, Row(null, 0));
        foreach (ScoredReadings scored in sessions)
        {
            for (int i = 0; i < scored.Risks.Length; i++)
                table.Write(Row(scored, i));
        }
    }
}
