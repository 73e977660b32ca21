using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Research;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Methods;

public sealed class SimulatedCuffTests
{
    [Theory]
    [InlineData(Scenario.CuffOutliers)]
    [InlineData(Scenario.Random)]
    [Trait("kind", "long")]
    public void On_a_hundred_simulated_sessions_the_guarded_rules_reject_outliers_and_keep_good_readings(Scenario scenario)
    {
        List<(CuffVerdict Verdict, bool Outlier)> readings =
            [.. Enumerable.Range(1, 100).AsParallel().AsOrdered().SelectMany(seed => Judged(scenario, seed))];

        double Rejected(bool outlier) => readings.Where(each => each.Outlier == outlier)
            .Average(each => each.Verdict.Verdict == Verdict.Rejected ? 1.0 : 0);
        double errorMmHg = CuffVerdict.MeanErrorMmHg(readings.Select(each => each.Verdict))!.Value;
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{scenario}: rejected {Rejected(true):P1} of {readings.Count(each => each.Outlier)} outliers "
            + $"and {Rejected(false):P1} of {readings.Count(each => !each.Outlier)} good readings; mean error {errorMmHg:0.00} mmHg.");

        // About 80% and 10%, less two standard errors of a sample this size.
        Assert.True(Rejected(true) >= 0.76);
        Assert.True(Rejected(false) <= 0.12);
        Assert.True(errorMmHg < 6.1);
    }

    /// <summary>Every reading taken during dialysis. Only the lines are monitored, at 50 Hz, which is all that the method reads.</summary>
    private static List<(CuffVerdict, bool)> Judged(Scenario scenario, int seed)
    {
        var simulator = new Simulator(new SimulationSettings(scenario, seed) { RateHz = 50, Sensors = SensorSet.Lines });
        HashSet<double> outliersS = [];
        simulator.ArmCuff.OnReading = (reading, outlier) => outliersS.UnionWith(outlier ? [reading.TimeS] : []);
        using var feed = new CuffedFeed(new SourceFeed(simulator), simulator.Cuff);
        var monitor = new SessionMonitor(feed.Layout, new MonitorSettings(), _ => { });
        SessionRun.Run(feed, monitor, null, null, CancellationToken.None);
        return [.. monitor.CuffVerdicts.Where(verdict => verdict.Reading.TimeS > 0)
            .Select(verdict => (verdict, outliersS.Contains(verdict.Reading.TimeS)))];
    }
}
