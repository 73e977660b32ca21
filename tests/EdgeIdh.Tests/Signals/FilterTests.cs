using CsCheck;
using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Tests.Signals;

[Trait("kind", "oracle")]
public sealed class FilterTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(10)]
    [InlineData(50)]
    public void The_biquad_has_Butterworths_gain(double hz)
    {
        Biquad filter = Biquad.LowPass(1000, 10);
        double[] output = Synthetic.Sample(1000, 4, t => filter.Step(Math.Sin(Math.Tau * hz * t)));

        double warped = Math.Tan(Math.PI * hz / 1000) / Math.Tan(Math.PI * 10 / 1000);
        Assert.Equal(1 / Math.Sqrt(1 + Math.Pow(warped, 4)), Math.Sqrt(2 * output[2000..].Average(y => y * y)), 1e-6);
    }

    [Theory]
    [InlineData(50)]
    [InlineData(300)]
    [InlineData(1000)]
    [InlineData(2000)]
    public void A_trace_keeps_a_slow_wave_in_place_at_any_rate(double rateHz)
    {
        var trace = new Trace(rateHz, workingRateHz: 125, cutoffHz: 10);
        trace.Push(Synthetic.Sample(rateHz, 5, t => Math.Sin(Math.Tau * t) + (rateHz > 100 ? Math.Sin(Math.Tau * 50 * t) : 0)));

        for (double timeS = 2; timeS < 4; timeS += 0.0137)
            Assert.Equal(Math.Sin(Math.Tau * timeS), trace.Smooth.Interpolate(trace.IndexAt(timeS)), 0.01);
    }

    [Fact]
    public void A_trace_equals_a_plain_convolution_however_the_samples_are_cut() =>
        Gen.Select(Gen.Frequency((19, Gen.Double[-5, 5]), (1, Gen.Const(double.NaN))).Array[60, 1400], Gen.Int[1, 200]).ForAll(60, input =>
        {
            const int Reach = 10;
            (double[] values, int cut) = ([1, .. input.Item1], input.Item2);
            var trace = new Trace(40, workingRateHz: 40, cutoffHz: 4);
            Array.ForEach([.. values.Chunk(cut)], piece => trace.Push(piece));

            double[] taps = [.. Enumerable.Range(-Reach, 2 * Reach + 1)
                .Select(i => MathNet.Numerics.Trig.Sinc(0.2 * i) * Math.Pow(Math.Cos(Math.PI * i / (2 * Reach + 2)), 2))];
            double Held(int i) => values.Take(Math.Max(0, i) + 1).Last(double.IsFinite);
            Assert.Equal(values.Length - 1 - Reach, trace.Newest);
            for (int i = Math.Max(0, values.Length - 400); i <= trace.Newest; i += 7)
            {
                Assert.Equal(taps.Select((tap, k) => tap * Held(i + k - Reach)).Sum() / taps.Sum(), trace.Smooth[i], 1e-12);
                Assert.Equal(values[i..].Count(double.IsNaN) / 40.0, trace.MissingS(i, values.Length));
            }
        });

    [Fact]
    public void A_trace_counts_missing_samples_rightly_long_after_the_last() => Gen.Select(Gen.Int[1, 9000].Array[0, 4], Gen.Int[1, 200]).ForAll(30, input =>
    {
        (int[] missing, int cut) = input;
        var trace = new Trace(40, workingRateHz: 40, cutoffHz: 4);
        foreach (int[] piece in Enumerable.Range(0, 9000).Chunk(cut))
        {
            trace.Push([.. piece.Select(i => missing.Contains(i) ? double.NaN : 1)]);
            int last = piece[^1], first = last - 400;
            Assert.Equal(missing.Distinct().Count(i => i >= first && i <= last) / 40.0, trace.MissingS(first, last));
        }
    });

    [Fact]
    public void A_run_of_rises_equals_the_differences_of_the_cubic() =>
        Gen.Select(Gen.Double[-5, 5].Array[64], Gen.Double[-100, 100], Gen.Int[1, 2]).ForAll(100, input =>
    {
        (double[] values, double first, int over) = input;
        var history = new History(64);
        history.Write(37, values);
        double[] rises = new double[50];

        history.Rises(first, over, rises);

        Assert.All(rises.Index(), each =>
            Assert.Equal(history.Interpolate(first + each.Index) - history.Interpolate(first + each.Index - over), each.Item, 1e-11));
    });

    [Fact]
    public void The_statistics_equal_MathNets() => Gen.Select(Gen.Double[-5, 5], Gen.Double[-5, 5]).Array[3, 70].ForAll(200, pairs =>
    {
        (double[] x, double[] y) = ([.. pairs.Select((pair, i) => pair.Item1 + i % 2)], [.. pairs.Select((pair, i) => pair.Item2 + i % 3)]);

        Assert.Equal(MathNet.Numerics.Statistics.Statistics.PopulationVariance(x), Statistics.Variance(x), 1e-11);
        Assert.Equal(MathNet.Numerics.Statistics.Correlation.Pearson(x, y), Statistics.Correlation(x, y), 1e-11);
        Assert.Equal(x.Median(), Statistics.MedianInPlace([.. x]), 1e-14);
        Assert.Equal((x.Min(), x.Max()), Statistics.Extremes(x));
        Assert.Equal(Statistics.Correlation(x, y), Statistics.Correlation([.. x.Select(value => value + 1e6)], y), 1e-8);
    });

    [Fact]
    public void The_decimator_gives_each_groups_mean_however_the_samples_are_cut() =>
        Gen.Select(Gen.Frequency((29, Gen.Double[-5, 5]), (1, Gen.Const(double.NaN))).Array[0, 200], Gen.Int[1, 9], Gen.Int[1, 120], Gen.Int[1, 12])
        .ForAll(400, input =>
        {
            (double[] values, int factor, int cut, int most) = input;
            var decimator = new Decimator(100 * factor, 100);
            List<double> means = [];
            foreach (double[] piece in values.Chunk(cut))
            {
                for (ReadOnlySpan<double> rest = piece; !rest.IsEmpty;)
                    means.AddRange(decimator.Take(ref rest, most));
            }

            IEnumerable<double[]> groups = values.Chunk(factor).Where(group => group.Length == factor);
            Assert.Equal(groups.Select(group => group.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average()), means);
        });
}
