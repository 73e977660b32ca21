using System.Diagnostics;
using System.Globalization;
using EdgeIdh.Methods;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Analysis;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Research.Learning.Fitting;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Tests.Learning;

public sealed class SvmTests
{
    [Theory]
    [InlineData(0.1, 0)]
    [InlineData(10, 0)]
    [InlineData(1, 0.25)]
    [InlineData(10, 1)]
    public void Decision_values_agree_with_libsvms(double c, double gamma)
    {
        var random = new Random(1);
        RingInstance Draw(bool atRisk) =>
            new("", [.. Enumerable.Range(1, 4).Select(f => random.Normal(f) + (atRisk ? 1 : 0))], atRisk);
        RingInstance[] instances = [.. Enumerable.Range(0, 200).Select(i => Draw(i % 2 == 0))];
        RingClassifier ours = RingTrainer.Fit(instances, c, gamma, tolerance: 1e-6);
        double[] Standard(double[] features) => [.. features.Select((value, f) => (value - ours.Means[f]) / ours.Deviations[f])];

        using var folder = new TempFolder();
        string data = folder.Write("data", string.Concat(instances.Select(each =>
            $"{(each.AtRisk ? 1 : -1)} {string.Join(' ', Standard(each.Features).Select((x, f) => $"{f + 1}:{x:R}"))}\n")));
        string[] kernel = gamma > 0 ? ["-t", "2", "-g", $"{gamma}"] : ["-t", "0"];
        Process.Start("svm-train", ["-q", "-e", "1e-6", "-c", $"{c}", .. kernel, data, folder["model"]]).WaitForExit();
        string[] lines = File.ReadAllLines(folder["model"]);
        double rho = double.Parse(lines.Single(line => line.StartsWith("rho", StringComparison.Ordinal))[4..], CultureInfo.InvariantCulture);
        double[][] vectors = [.. lines.SkipWhile(line => line != "SV").Skip(1)
            .Select(line => line.Trim().Split(' ').Select(cell => double.Parse(cell.Split(':')[^1], CultureInfo.InvariantCulture)).ToArray())];

        Assert.All(instances, each =>
        {
            double[] x = Standard(each.Features);
            double Kernel(double[] v) => gamma > 0 ? Math.Exp(-gamma * v[1..].Zip(x, (a, b) => (a - b) * (a - b)).Sum()) : v[1..].Zip(x, (a, b) => a * b).Sum();
            Assert.Equal(vectors.Sum(v => v[0] * Kernel(v)) - rho, ours.Score(each.Features), 1e-3);
        });
    }

    [Fact]
    public void The_search_chooses_a_curved_kernel_where_no_line_will_do_and_a_saturated_feature_does_no_harm()
    {
        var random = new Random(2);
        RingInstance[] instances = [.. Enumerable.Range(0, 240).Select(i => (Patient: $"p{i % 6}", X: random.Between(0, 0.1), Y: random.Between(0, 0.1)))
            .Select(each => new RingInstance(each.Patient, [0.1, 0.1, each.X, each.Y], each.X > 0.05 == each.Y > 0.05))];

        RingClassifier classifier = RingTrainer.Search(instances);

        Assert.True(classifier.Gamma > 0);
        Assert.True(classifier.Score([0.1, 0.0999, 0.08, 0.08]) > 0);
        Assert.True(classifier.Score([0.1, 0.1, 0.02, 0.08]) < 0);
    }

    [Theory]
    [InlineData(140, 100)]
    [InlineData(170, 110)]
    [InlineData(98, 88)]
    public void Minutes_are_at_risk_by_the_papers_limits(double firstMmHg, double riskUnderMmHg)
    {
        // A reading every ten minutes, on a line that falls half a millimetre a minute.
        NamedValues columns = MethodList.BuiltIn.NewColumns();
        columns.Values.Clear();
        Observation[] rows = [.. Enumerable.Range(1, 2400).Select(i => new Observation(5 * i, columns)
        {
            CuffTimeS = i / 120 * 600, CuffMmHg = firstMmHg - 0.2 - i / 120 * 5, FirstCuffMmHg = firstMmHg,
        })];

        LabelledSession session = new ObservedSession("", "", false, rows).Label(Labelling.Usual);
        int safeMinutes = RingTrainer.Instances(session).TakeWhile(instance => !instance.AtRisk).Count();

        Assert.Equal(2 * (firstMmHg - riskUnderMmHg) - 1, safeMinutes);
    }

    [Fact]
    public void The_rule_needs_two_minutes_at_risk_and_a_minute_with_no_signal_counts_for_neither_side()
    {
        var rule = new RingRule(new RingClassifier(1, 0, new double[4], [1, 1, 1, 1], [[1, 1, 0, 0, 0]], 0));
        double?[] minutes = [1, -1, 1, null, 1, 1, -1];

        bool?[] holds = [.. minutes.Select((first, i) => rule.Step(60 * i, first is null ? null : new RingFeatures(first.Value, 0, 0, 0, 0))?.Holds)];

        Assert.Equal([false, false, false, null, true, true, false], holds);
    }
}
