using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Research;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Methods;

public sealed class SimulatedCuffTests
{
    // Our aims for the rules, and the mean error that the paper reports of real sessions.
    private const double OutliersRejected = 0.8;
    private const double GoodReadingsRejected = 0.1;
    private const double PapersErrorMmHg = 6.125;

    [Theory]
    [InlineData(Scenario.CuffOutliers)]
    [InlineData(Scenario.Random)]
    [Trait("kind", "long")]
    public void On_a_hundred_sessions_the_guarded_rules_tell_outliers_better_than_the_papers(Scenario scenario)
    {
        Result guarded = Try(scenario, CuffRules.Guarded);
        Result paper = Try(scenario, CuffRules.Paper);

        Assert.True(guarded.Separation > paper.Separation);
        Assert.InRange(guarded.ErrorMmHg, 0, PapersErrorMmHg);

        // A sample shows that an aim is missed only if it is two standard errors short of it.
        double fewest = OutliersRejected - 2 * Sampling.StandardError(OutliersRejected, guarded.Outliers.Count);
        double most = GoodReadingsRejected + 2 * Sampling.StandardError(GoodReadingsRejected, guarded.Good.Count);
        Assert.InRange(guarded.Outliers.Share, fewest, 1);
        Assert.InRange(guarded.Good.Share, 0, most);
    }

    private static Result Try(Scenario scenario, CuffRules rules)
    {
        ParallelQuery<int> seeds = Enumerable.Range(1, 100).AsParallel().AsOrdered();
        (CuffVerdict Verdict, bool IsOutlier)[] readings = [.. seeds.SelectMany(seed => Judged(scenario, rules, seed))];
        Rejected Among(bool isOutlier)
        {
            var among = readings.Where(each => each.IsOutlier == isOutlier).Select(each => each.Verdict).ToList();
            return new Rejected(among.Average(each => each.Verdict == Verdict.Rejected ? 1.0 : 0), among.Count);
        }

        double errorMmHg = CuffVerdict.MeanErrorMmHg(readings.Select(each => each.Verdict))!.Value;
        var result = new Result(Among(isOutlier: true), Among(isOutlier: false), errorMmHg);
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{scenario}, {rules}: rejected {result.Outliers} outliers and {result.Good} good readings; "
            + $"mean error {errorMmHg:0.00} mmHg.");
        return result;
    }

    /// <summary>Every reading taken during dialysis. Only the lines are monitored, at 50 Hz, which is all that the method reads.</summary>
    private static List<(CuffVerdict, bool)> Judged(Scenario scenario, CuffRules rules, int seed)
    {
        var simulator = new Simulator(new SimulationSettings(scenario, seed) { RateHz = 50, Sensors = SensorSet.Lines });
        HashSet<double> outliersS = [];
        simulator.ArmCuff.OnReading = (reading, outlier) => outliersS.UnionWith(outlier ? [reading.TimeS] : []);
        using var feed = new CuffedFeed(new SourceFeed(simulator), simulator.Cuff);
        var settings = new MonitorSettings { Cuff = new CuffSettings { Rules = rules } };
        var monitor = new SessionMonitor(feed.Layout, settings, _ => { });
        SessionRun.Run(feed, monitor, null, null, CancellationToken.None);
        return [.. monitor.CuffVerdicts.Where(verdict => verdict.Reading.TimeS > 0)
            .Select(verdict => (verdict, outliersS.Contains(verdict.Reading.TimeS)))];
    }

    private sealed record Rejected(double Share, int Count)
    {
        public override string ToString() => $"{Share:P1} of {Count}";
    }

    private sealed record Result(Rejected Outliers, Rejected Good, double ErrorMmHg)
    {
        /// <summary>Youden's index. A rule gains nothing in it by rejecting more of everything.</summary>
        public double Separation => Outliers.Share - Good.Share;
    }
}
