using EdgeIdh.Contracts;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Forecasting;
using EdgeIdh.Signals;

namespace EdgeIdh.Research.Learning;

/// <summary>Fits a forecast: the ring's classifier, a regression for each set of sources, and the thresholds.</summary>
public static class Training
{
    private const double FalseForecastsPerSession = 0.2, Ridge = 50, LeastDeviation = 1e-3;

    public static ForecastModel Run(CorpusRequest request, string modelPath, Action<string>? progress = null, CancellationToken cancellation = default)
    {
        using var folder = new OutputFolder(Path.GetDirectoryName(Path.GetFullPath(modelPath))!, request.InputPath);
        Stream stream = folder.Create(Path.GetFileName(modelPath));
        LabelledSession[] sessions = Corpus.Load(request, progress, cancellation);
        progress?.Invoke("Fitting");
        ForecastModel model = Fit(sessions, request.Source, request.Settings(new MonitorSettings()).Forecast);
        cancellation.ThrowIfCancellationRequested();
        model.Write(stream);
        folder.Commit();
        return model;
    }

    internal static ForecastModel Fit(IReadOnlyList<LabelledSession> sessions, string source, ForecastSettings settings)
    {
        int patients = sessions.DistinctBy(session => session.Patient).Count(), falls = sessions.Count(session => session.FallS is not null);
        if (patients < 2)
            throw new BadInputException($"{source}: there is only one patient to train on, so nothing can be tested on another. Add other patients' sessions.");
        if (sessions.SelectMany(session => session.Labels).Distinct().Count() < 2)
            throw new BadInputException($"{source}: it has only one class: {falls} of its {sessions.Count} sessions fall under the limit. Training needs minutes that lead to a fall and minutes that do not.");

        RingClassifier? classifier = RingTrainer.Train(sessions);
        Example[] examples = [.. sessions.MapOnAllCores(session => Examples(session, new InputTracker(classifier, settings.CuffModel)).ToArray()).SelectMany(each => each)];
        double[][] columns = [.. RiskInputs.All.Select(input => examples.Select(example => example.Values[(int)input]).Where(double.IsFinite).DefaultIfEmpty().ToArray())];
        double[] usual = [.. columns.Select(column => Statistics.Mean(column))];
        double[] deviations = [.. columns.Select(column => Math.Max(LeastDeviation, Math.Sqrt(Statistics.Variance(column))))];
        RiskFit[] fits = [.. Enumerable.Range(1, (int)Evidence.All).MapOnAllCores(sources => Fit(examples, (Evidence)sources, usual, deviations)).OfType<RiskFit>()];
        if (fits.Length == 0)
            throw new BadInputException($"{source}: no method ran both before a fall and at other times. Check the recordings with 'edgeidh analyze'.");

        var trainedOn = new TrainingSet(sessions.Any(session => session.Simulated), source, patients, sessions.Count, falls, Product.Version);
        var model = new ForecastModel(ForecastModel.CurrentVersion, trainedOn, ForecastModel.InputNames, usual, new Thresholds(1, 1, 1), fits, classifier);
        ScoredSession[] scored = sessions.MapOnAllCores(session => new ScoredSession(session, model, settings));
        double floor = examples.Average(example => example.Label ? 1.0 : 0);
        return model with
        {
            Thresholds = new Thresholds(Threshold(scored, Scorer.Risk, floor), Threshold(scored, Scorer.CuffBaseline, floor), Threshold(scored, Scorer.EstimateBaseline, floor)),
        };
    }

    private static IEnumerable<Example> Examples(LabelledSession session, InputTracker inputs)
    {
        for (int row = 0, scored = 0; scored < session.ScoredRows.Length; row++)
        {
            inputs.Step(session.Rows[row]);
            if (row == session.ScoredRows[scored])
                yield return new Example(inputs.Values.ToArray(), inputs.Known, session.Labels[scored++]);
        }
    }

    private static RiskFit? Fit(Example[] examples, Evidence sources, double[] usual, double[] deviations)
    {
        Example[] known = [.. examples.Where(example => example.Known.HasFlag(sources))];
        if (known.DistinctBy(example => example.Label).Count() < 2)
            return null;

        List<int> inputs = [.. RiskInputs.All.Where(input => input.IsIn(sources)).Select(input => (int)input)];
        double[] fitted = Logistic.Fit(
            [.. known.Select(example => (double[])[1, .. inputs.Select(i => (example.Values[i] - usual[i]) / deviations[i])])], [.. known.Select(example => example.Label)], Ridge);
        return new RiskFit(sources, fitted[0], [.. deviations.Select((deviation, i) => inputs.Contains(i) ? fitted[1 + inputs.IndexOf(i)] / deviation : 0)]);
    }

    /// <summary>The lowest that keeps within the allowed false forecasts, and over the usual risk, under which it would always be raised.</summary>
    private static double Threshold(ScoredSession[] sessions, Scorer scorer, double floor)
    {
        double FalsePerSession(double threshold) =>
            sessions.Average(session => Warnings.Judge(Warnings.Forecasts(session[scorer], threshold), session.Session.FallS, ForecastModel.HorizonS).FalseAlarms);

        return Enumerable.Range(1, 60).Select(step => Math.Round(Math.Pow(0.9, step), 4))
            .TakeWhile(threshold => threshold > floor && FalsePerSession(threshold) <= FalseForecastsPerSession).LastOrDefault(0.95);
    }

    private readonly record struct Example(double[] Values, Evidence Known, bool Label);
}
