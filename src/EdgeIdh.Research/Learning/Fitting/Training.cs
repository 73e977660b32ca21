using EdgeIdh.Contracts;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Research.Learning.Scoring;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Research.Learning.Fitting;

/// <summary>Fits a forecast: the ring's classifier, a regression for each set of sources, and the thresholds.</summary>
public static class Training
{
    internal const double Ridge = 50;

    private const double MostFalseForecastsPerSession = 0.2;

    public static ForecastModel Run(
        CorpusRequest request,
        string modelPath,
        Action<string>? progress = null,
        CancellationToken cancellation = default)
    {
        using var folder = new OutputFolder(Path.GetDirectoryName(Path.GetFullPath(modelPath))!, request.InputPath);
        Stream stream = folder.Create(Path.GetFileName(modelPath));
        LabelledSession[] sessions = Corpus.Load(request, progress, cancellation);
        progress?.Invoke("Fitting");
        ForecastModel model = Fit(sessions, request.Source, request.Settings(new MonitorSettings()));
        cancellation.ThrowIfCancellationRequested();
        model.Write(stream);
        folder.Commit();
        return model;
    }

    internal static ForecastModel Fit(IReadOnlyList<LabelledSession> sessions, string source, MonitorSettings settings)
    {
        TrainingSet trainedOn = CheckAndDescribe(sessions, source);
        RingClassifier? classifier = RingTrainer.Train(sessions);
        RiskCatalogue catalogue = settings.Methods.Risk;
        string[] inputs = [.. catalogue.Inputs.Select(input => input.Name)];
        List<Example> ExamplesOf(LabelledSession session) =>
            Examples(session, new InputTracker(inputs, classifier, settings));

        Example[] examples = [.. sessions.MapOnAllCores(ExamplesOf).SelectMany(each => each)];
        Scaling[] scalings = [.. inputs.Select((_, input) => ScalingOf(examples, input))];
        RiskFit[] fits =
        [
            .. Enumerable.Range(1, (int)catalogue.AllSources)
                .MapOnAllCores(sources => Regress(examples, (Evidence)sources, scalings, catalogue))
                .OfType<RiskFit>(),
        ];
        if (fits.Length == 0)
        {
            throw new BadInputException(
                $"{source}: no method ran both before a fall and at other times. "
                + "Check the recordings with 'edgeidh analyze'.");
        }

        double[] usual = Array.ConvertAll(scalings, scaling => scaling.Mean);
        var silent = new Thresholds(1, 1, 1);
        var model = new ForecastModel(ForecastModel.CurrentVersion, trainedOn, inputs, usual, silent, fits, classifier);
        ScoredSession[] scored = sessions.MapOnAllCores(session => new ScoredSession(session, model, settings));
        double usualRisk = examples.Average(example => example.Label ? 1.0 : 0);
        var thresholds = new Thresholds(
            ChooseThreshold(scored, Scorer.Risk, usualRisk),
            ChooseThreshold(scored, Scorer.CuffBaseline, usualRisk),
            ChooseThreshold(scored, Scorer.EstimateBaseline, usualRisk));
        return model with { Thresholds = thresholds };
    }

    /// <exception cref="BadInputException">Nothing can be learnt from the sessions.</exception>
    private static TrainingSet CheckAndDescribe(IReadOnlyList<LabelledSession> sessions, string source)
    {
        int patients = sessions.DistinctBy(session => session.Patient).Count();
        if (patients < 2)
        {
            throw new BadInputException(
                $"{source}: there is only one patient to train on, so nothing can be tested on another. "
                + "Add other patients' sessions.");
        }

        int falls = sessions.Count(session => session.FallS is not null);
        if (sessions.SelectMany(session => session.Labels).Distinct().Count() < 2)
        {
            throw new BadInputException(
                $"{source}: it has only one class: {falls} of its {sessions.Count} sessions have a fall. "
                + "Training needs minutes that lead to a fall and minutes that do not.");
        }

        bool simulated = sessions.Any(session => session.Simulated);
        return new TrainingSet(simulated, source, patients, sessions.Count, falls, Product.Version);
    }

    private static List<Example> Examples(LabelledSession session, InputTracker inputs)
    {
        List<Example> examples = [];
        int rowsToLastLabel = session.ScoredRows.LastOrDefault(-1) + 1;
        foreach ((int index, Observation row) in session.ReadRows().Take(rowsToLastLabel).Index())
        {
            inputs.Step(row);
            if (index == session.ScoredRows[examples.Count])
                examples.Add(new Example(inputs.Values.ToArray(), inputs.Known, session.Labels[examples.Count]));
        }

        return examples;
    }

    private static Scaling ScalingOf(Example[] examples, int input) =>
        Scaling.Of([.. examples.Select(example => example.Values[input]).Where(double.IsFinite).DefaultIfEmpty()]);

    /// <returns>Null unless the minutes at which all these sources were known are of both classes.</returns>
    private static RiskFit? Regress(Example[] examples, Evidence sources, Scaling[] scalings, RiskCatalogue catalogue)
    {
        Example[] known = [.. examples.Where(example => example.Known.HasFlag(sources))];
        if (known.DistinctBy(example => example.Label).Count() < 2)
            return null;

        int[] inputs = [.. Enumerable.Range(0, scalings.Length).Where(input => catalogue.Inputs[input].IsIn(sources))];
        double[] RowOf(Example example) => [1, .. inputs.Select(input => scalings[input].Apply(example.Values[input]))];

        bool[] labels = Array.ConvertAll(known, example => example.Label);
        double[] fitted = Logistic.Fit(Array.ConvertAll(known, RowOf), labels, Ridge);
        double[] weights = new double[scalings.Length];
        foreach ((int column, int input) in inputs.Index())
            weights[input] = fitted[1 + column] / scalings[input].Deviation;
        return new RiskFit(catalogue.NamesOf(sources), fitted[0], weights);
    }

    /// <summary>
    /// The lowest that keeps within the allowed false forecasts. Under the usual risk it would always be raised.
    /// </summary>
    private static double ChooseThreshold(ScoredSession[] sessions, Scorer scorer, double usualRisk)
    {
        int FalseForecasts(ScoredSession scored, double threshold)
        {
            List<Episode> forecasts = AlarmScoring.Forecasts(scored[scorer], threshold);
            return AlarmScoring.Judge(forecasts, scored.Session).FalseAlarms;
        }

        bool IsQuietEnough(double threshold) =>
            sessions.Average(scored => FalseForecasts(scored, threshold)) <= MostFalseForecastsPerSession;

        return Enumerable.Range(1, 60)
            .Select(step => Math.Round(Math.Pow(0.9, step), 4))
            .TakeWhile(threshold => threshold > usualRisk && IsQuietEnough(threshold))
            .LastOrDefault(0.95);
    }

    private readonly record struct Example(double[] Values, Evidence Known, bool Label);
}
