using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Research.Learning.Sessions;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Simulation;

public sealed class BulkSimulationTests
{
    [Fact]
    [Trait("kind", "long")]
    public void Simulating_at_250_Hz_gives_the_features_of_1_kHz()
    {
        (Observation Full, Observation Bulk)[] rows = [.. Enumerable.Range(1, 6).AsParallel().AsOrdered().SelectMany(seed =>
        {
            var simulation = new SimulationSettings(seed % 2 == 0 ? Scenario.GradualIdh : Scenario.Random, seed, 30);
            Observation[] At(int rateHz) => Corpus.Simulate(simulation, new MonitorSettings(), rateHz, default).Rows;
            return At(1000).Zip(At(Corpus.BulkRateHz));
        })];

        (string Name, double Tolerance)[] features =
        [
            ("ring_1", 0.001), ("ring_2", 0.002), ("ring_3", 0.002), ("ring_4", 0.002), ("nippg", 0.005), ("glrt", 0.005),
            ("pvr_percent", 2), ("feedback_error_sd", 0.02), ("sbp_estimate_mmhg", 0.2),
        ];
        Assert.All(features, feature =>
        {
            double[] differences =
                [.. rows.Select(pair => Math.Abs(pair.Full.Columns[feature.Name] - pair.Bulk.Columns[feature.Name])).Where(double.IsFinite)];
            TestContext.Current.TestOutputHelper!.WriteLine($"{feature.Name} differs by {differences.Average():G2} on average.");
            Assert.InRange(differences.Average(), 0, feature.Tolerance);
            Assert.True(differences.Length >= 0.97 * rows.Count(pair => double.IsFinite(pair.Full.Columns[feature.Name])));
        });
    }
}
