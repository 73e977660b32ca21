using EdgeIdh.Contracts;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Monitoring.Analysis.Forecasting;

namespace EdgeIdh.Research.Learning.CuffTables;

/// <summary>Fits <c>cuff_risk</c> to a cuff table: its outlook, and then its threshold.</summary>
public static class CuffTraining
{
    private const int LeastFalls = 10;
    private const double MostExtraReadingsPerSession = 1;

    /// <param name="credit">Whose data the table holds. The model keeps it.</param>
    public static CuffModel Run(
        CuffTable table, string tablePath, string modelPath, string? credit, CancellationToken cancellation = default)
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
        bool hasSafeReadings = sessions.Any(session => session.Labels.Contains(false));
        if (CountLabelledFalls(sessions) < LeastFalls || !hasSafeReadings)
            throw TooLittle(sessions, source);

        (CuffFit level, CuffFit spread) = OutlookRegression.Fit([.. sessions.SelectMany(each => each.Examples())]);
        int patients = sessions.DistinctBy(session => session.Session.Patient).Count();
        int falls = sessions.Count(session => session.Falls);
        var model = new CuffModel(
            CuffModel.CurrentVersion,
            CuffModel.KindName,
            new TrainingSet(Simulated: false, source, patients, sessions.Length, falls, Product.Version),
            Credit: null,
            [.. CuffInputs.Names],
            Threshold: 1)
        {
            Level = level,
            Spread = spread,
        };
        return model with { Threshold = ChooseThreshold(sessions, model) };
    }

    private static int CountLabelledFalls(LabelledReadings[] sessions) =>
        sessions.Count(session => session.Labels.Contains(true));

    private static BadInputException TooLittle(LabelledReadings[] sessions, string source)
    {
        int falls = CountLabelledFalls(sessions);
        if (falls >= LeastFalls)
        {
            return new BadInputException(
                $"{source}: a fall follows every reading that can be scored, so nothing shows what a safe one looks "
                + "like. Add the sessions without a fall.");
        }

        return new BadInputException(
            $"{source}: it has too few falls to learn from: {falls} in {sessions.Length} sessions, and at least "
            + $"{LeastFalls} are needed. A fall is a session's first low reading, if another came shortly before. "
            + "Add more sessions, or use the built-in model.");
    }

    /// <summary>The lowest whole percentage that keeps within the allowed extra readings.</summary>
    private static double ChooseThreshold(LabelledReadings[] sessions, CuffModel model)
    {
        double[][] risks = [.. sessions.Select(each => Array.ConvertAll(each.Facts, facts => model.Risk(facts)))];
        double ExtraReadingsPerSession(double threshold) =>
            sessions.Select((session, i) => session.ExtraReadings(risks[i], threshold)).Average();

        return Enumerable.Range(1, 99)
            .Select(percent => percent / 100.0)
            .FirstOrDefault(threshold => ExtraReadingsPerSession(threshold) <= MostExtraReadingsPerSession, 1);
    }
}
