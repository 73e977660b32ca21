using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Research.Learning.Fitting;

/// <summary>One minute's ring features, and whether the cuff put the patient at risk then.</summary>
internal sealed record RingInstance(string Patient, double[] Features, bool AtRisk);

/// <summary>
/// Trains the ring's classifier as Ansari 2017 does: labels from the cuff, balanced classes, and a grid search that
/// leaves patients out.
/// </summary>
internal static class RingTrainer
{
    private const int MostPerClass = 400;

    // A saturated feature hardly varies, and dividing by its deviation would make noise of rounding.
    private const double LeastDeviation = 0.002;

    // A gamma of 0 stands for the linear kernel.
    private static readonly double[] Gammas = [0, 0.05, 0.25, 1];
    private static readonly double[] Costs = [0.1, 1, 10];

    /// <returns>Null unless both classes have clean ring minutes.</returns>
    public static RingClassifier? Train(IReadOnlyList<LabelledSession> sessions)
    {
        List<RingInstance> atRisk = [];
        List<RingInstance> safe = [];
        foreach (LabelledSession session in sessions)
        {
            RingInstance[] instances = [.. Instances(session)];
            atRisk.AddRange(instances.Where(instance => instance.AtRisk));

            // Safe minutes come only from sessions that were never at risk.
            if (session.FallS is null && !instances.Any(instance => instance.AtRisk))
                safe.AddRange(instances);
        }

        int perClass = Math.Min(MostPerClass, Math.Min(atRisk.Count, safe.Count));
        if (perClass == 0)
            return null;

        var random = new Random(1);
        RingInstance[] Sample(RingInstance[] instances)
        {
            random.Shuffle(instances);
            return instances[..perClass];
        }

        return Search([.. Sample([.. atRisk]), .. Sample([.. safe])]);
    }

    /// <summary>Chooses the kernel and C by their accuracy on patients that were left out.</summary>
    public static RingClassifier Search(RingInstance[] instances)
    {
        var folds = new PatientFolds(instances.Select(instance => instance.Patient));
        int CountCorrect(double c, double gamma, int fold)
        {
            RingInstance[] others = [.. instances.Where(instance => folds.Of(instance.Patient) != fold)];
            if (others.DistinctBy(instance => instance.AtRisk).Count() < 2)
                return 0;

            RingClassifier classifier = Fit(others, c, gamma);
            return instances
                .Where(instance => folds.Of(instance.Patient) == fold)
                .Count(instance => (classifier.Score(instance.Features) > 0) == instance.AtRisk);
        }

        (double C, double Gamma)[] grid = [.. Gammas.SelectMany(gamma => Costs.Select(c => (c, gamma)))];
        int[] correct = grid.MapOnAllCores(choice =>
            Enumerable.Range(0, folds.Count).Sum(fold => CountCorrect(choice.C, choice.Gamma, fold)));
        (double C, double Gamma) best = grid[Array.IndexOf(correct, correct.Max())];
        return Fit(instances, best.C, best.Gamma);
    }

    public static RingClassifier Fit(RingInstance[] instances, double c, double gamma, double tolerance = 1e-3)
    {
        Scaling ScalingOf(int feature) =>
            Scaling.Of(Array.ConvertAll(instances, instance => instance.Features[feature]), LeastDeviation);

        Scaling[] scalings = [.. Enumerable.Range(0, instances[0].Features.Length).Select(ScalingOf)];
        double[] PointOf(RingInstance instance) => [.. instance.Features.Select((x, i) => scalings[i].Apply(x))];

        double[][] points = Array.ConvertAll(instances, PointOf);
        double[][] kernel = [.. points.Select(a => Array.ConvertAll(points, b => RingClassifier.Kernel(a, b, gamma)))];
        int[] labels = Array.ConvertAll(instances, instance => instance.AtRisk ? 1 : -1);
        (double[] weights, double bias) = Smo.Train(kernel, labels, c, tolerance);

        double[][] vectors = gamma > 0 ? SupportVectors(points, weights) : [LinearVector(points, weights)];
        double[] means = Array.ConvertAll(scalings, scaling => scaling.Mean);
        double[] deviations = Array.ConvertAll(scalings, scaling => scaling.Deviation);
        return new RingClassifier(c, gamma, means, deviations, vectors, bias);
    }

    /// <summary>A minute's pressure is read off the line between the cuff readings round it.</summary>
    public static IEnumerable<RingInstance> Instances(LabelledSession session)
    {
        Observation[] rows = [.. session.ReadRows()];
        List<(double TimeS, double MmHg)> readings =
        [
            .. rows
                .Where(row => !double.IsNaN(row.CuffMmHg))
                .Select(row => (row.CuffTimeS, row.CuffMmHg))
                .Distinct(),
        ];
        foreach (int index in session.ScoredRows)
        {
            Observation row = rows[index];
            int next = readings.FindIndex(reading => reading.TimeS >= row.TimeS);
            if (RingFeatures.From(row.Columns) is not { } ring || next < 1)
                continue;

            (double fromS, double fromMmHg) = readings[next - 1];
            (double toS, double toMmHg) = readings[next];
            double mmHg = double.Lerp(fromMmHg, toMmHg, (row.TimeS - fromS) / (toS - fromS));
            bool atRisk = mmHg < AtRiskUnderMmHg(rows[^1].FirstCuffMmHg);
            yield return new RingInstance(session.Patient, [ring.First, ring.Second, ring.Third, ring.Fourth], atRisk);
        }
    }

    /// <summary>100 mmHg, or 110 from a start of 160 or more; or 10 under a start that was lower than that.</summary>
    private static double AtRiskUnderMmHg(double firstMmHg)
    {
        double limitMmHg = firstMmHg >= 160 ? 110 : 100;
        return firstMmHg < limitMmHg ? firstMmHg - 10 : limitMmHg;
    }

    /// <summary>Each is its weight, then its point.</summary>
    private static double[][] SupportVectors(double[][] points, double[] weights) =>
        [.. points.Select((point, i) => (double[])[weights[i], .. point]).Where(vector => vector[0] != 0)];

    /// <summary>A linear machine's vectors add up to a single one, of weight 1.</summary>
    private static double[] LinearVector(double[][] points, double[] weights)
    {
        double WeightedSum(int feature) => points.Select((point, i) => weights[i] * point[feature]).Sum();

        return [1, .. Enumerable.Range(0, points[0].Length).Select(WeightedSum)];
    }
}
