using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Monitoring.Forecasting;
using EdgeIdh.Signals;

namespace EdgeIdh.Research.Learning;

/// <summary>Fits <c>cuff_risk</c> to a cuff table: a regression with history, one without, and the threshold.</summary>
public static class CuffTraining
{
    private const int LeastFalls = 10;
    private const double ExtraReadingsPerSession = 1, Ridge = 5, LeastDeviation = 1e-3;

    /// <param name="credit">Whose data the table holds. The model keeps it.</param>
    public static CuffModel Run(CuffTable table, string tablePath, string modelPath, string? credit, CancellationToken cancellation = default)
    {
        using var folder = new OutputFolder(Path.GetDirectoryName(Path.GetFullPath(modelPath))!, tablePath);
        Stream stream = folder.Create(Path.GetFileName(modelPath));
        CuffModel model = Fit(LabelledReadings.Of(table), Path.GetFileName(tablePath)) with { Credit = credit };
        cancellation.ThrowIfCancellationRequested();
        model.Write(stream);
        folder.Commit();
        return model;
    }

    internal static CuffModel Fit(LabelledReadings[] sessions, string source)
    {
        // Every session teaches the fit without history, since any of them could have been a patient's first.
        CuffFit withoutHistory = Fit(sessions, CuffModel.InputsWithoutHistory) ?? throw new BadInputException(Falls(sessions) < LeastFalls
            ? $"{source}: it has too few falls to learn from: {Falls(sessions)} in {sessions.Length} sessions, and at least {LeastFalls} are needed. "
                + "A fall is a session's first reading under 90, within 75 min of another. Add more sessions, or use the built-in model."
            : $"{source}: a fall follows every reading that can be scored, so nothing shows what a safe one looks like. Add the sessions without a fall.");
        var model = new CuffModel(
            CuffModel.CurrentVersion, CuffModel.KindName,
            new TrainingSet(Simulated: false, source, sessions.DistinctBy(each => each.Session.Patient).Count(), sessions.Length, sessions.Count(each => each.Falls), Product.Version),
            Credit: null, [.. CuffFacts.InputNames], Threshold: 1, withoutHistory, Fit([.. sessions.Where(each => each.Facts[0].PastSessions > 0)], CuffFacts.InputNames.Count));
        return model with { Threshold = Threshold(sessions, model) };
    }

    private static int Falls(LabelledReadings[] sessions) => sessions.Count(session => session.Labels.Contains(true));

    /// <returns>Null with too little to learn from.</returns>
    private static CuffFit? Fit(LabelledReadings[] sessions, int inputs)
    {
        bool[] labels = [.. sessions.SelectMany(session => session.Labels.Where(label => label is not null), (_, label) => label == true)];
        if (Falls(sessions) < LeastFalls || !labels.Contains(false))
            return null;

        CuffFacts[] facts = [.. sessions.SelectMany(session => session.Facts.Where((_, i) => session.Labels[i] is not null))];
        double[][] rows = Array.ConvertAll(facts, _ => new double[1 + inputs]);
        double[] means = new double[inputs], deviations = new double[inputs];
        for (int input = 0; input < inputs; input++)
        {
            double[] column = Array.ConvertAll(facts, each => each.Input(input));
            (means[input], deviations[input]) = (Statistics.Mean(column), Math.Max(LeastDeviation, Math.Sqrt(Statistics.Variance(column))));
            for (int row = 0; row < rows.Length; row++)
                (rows[row][0], rows[row][1 + input]) = (1, (column[row] - means[input]) / deviations[input]);
        }

        double[] fitted = Logistic.Fit(rows, labels, Ridge);
        double[] weights = [.. deviations.Select((deviation, input) => fitted[1 + input] / deviation)];
        return new CuffFit(fitted[0] - weights.Zip(means, (weight, mean) => weight * mean).Sum(), weights);
    }

    /// <summary>The lowest whole percentage that keeps within the allowed extra readings.</summary>
    private static double Threshold(LabelledReadings[] sessions, CuffModel model)
    {
        double[][] risks = [.. sessions.Select(session => session.Risks(model))];
        return Enumerable.Range(1, 99).Select(percent => percent / 100.0)
            .FirstOrDefault(threshold => sessions.Select((session, i) => session.ExtraReadings(risks[i], threshold)).Average() <= ExtraReadingsPerSession, 1);
    }
}
