using EdgeIdh.Methods.Ring;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Benchmarks;

/// <summary>How far the ring's features move as the filter takes fewer steps in a beat. 1,024 is the control.</summary>
public sealed class RingStepsBenchmark(ITestOutputHelper output)
{
    [Fact(Explicit = true)]
    public void Fewer_steps_against_a_thousand()
    {
        static double[] FeaturesWith(int steps) =>
        [
            .. Enumerable.Range(1, 12).SelectMany(seed =>
                RingRun.Features(new(Scenario.Random, seed, Minutes: 60), new RingSettings { StepsPerBeat = steps })),
        ];

        double[] fine = FeaturesWith(1000);
        foreach (int steps in (int[])[1024, new RingSettings().StepsPerBeat])
        {
            double[] moves = [.. fine.Zip(FeaturesWith(steps), (a, b) => Math.Abs(a - b))];
            double share = moves.Average(move => move > 0.001 ? 1 : 0);
            output.WriteLine(
                $"{steps,5} steps: of {moves.Length} features the median moves by {moves.Median():0.0e0} "
                + $"and the 95th percentile by {moves.Order().ElementAt(moves.Length * 95 / 100):0.0e0}. {share:P2} move by over 0.001.");
        }
    }
}
