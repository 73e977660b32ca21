using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Research.Learning.Fitting;

internal static class Refitting
{
    /// <summary>For each patient, a model whose weights, scalings and thresholds never saw them.</summary>
    public static Func<string, ForecastModel> WithoutEachPatient(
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

        return patient => models[folds.Of(patient)];
    }
}
