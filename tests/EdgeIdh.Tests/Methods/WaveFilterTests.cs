using System.Runtime.Intrinsics;
using CsCheck;
using EdgeIdh.Methods.Ring;
using MathNet.Numerics.LinearAlgebra;

namespace EdgeIdh.Tests.Methods;

[Trait("kind", "oracle")]
public sealed class WaveFilterTests
{
    private static readonly double[] Alpha = [0.09, 0.06, 0.04, 0.025], Sigma = [0.22, 0.18, 0.14, 0.12], Gamma = [1, 2.2, 3.3, 4.5];

    public static MatrixTheoryData<int, double> RatesAndNoises { get; } = new([45, 75, 140], [0.002, 0.005]);

    [Theory]
    [MemberData(nameof(RatesAndNoises))]
    public void Four_known_Gaussians_in_noise_are_recovered_from_a_wrong_start(int bpm, double noise)
    {
        for (int seed = 0; seed < 8; seed++)
        {
            var random = new Random(seed);
            var filter = new WaveFilter(new RingSettings());
            filter.Start(new Waves(Lanes(i => Alpha[i] * random.Between(0.5, 1.5)),
                Lanes(i => Sigma[i] * random.Between(0.7, 1.3)), Lanes(i => Gamma[i] + random.Between(-0.08, 0.08))), 0);
            Waves mean = default;
            for (int beat = 1; beat <= 60; beat++)
            {
                filter.RunBeat(Known((int)(60_000.0 / bpm * (1 + random.Normal(0.03))), noise, random));
                mean += filter.Waves * (beat > 30 ? 1 / 30.0 : 0);
            }

            for (int i = 0; i < 4; i++)
            {
                Assert.Equal(Alpha[i], mean.Alpha[i], 0.05 * Alpha[i]);
                Assert.Equal(Sigma[i], mean.Sigma[i], 0.05 * Sigma[i]);
                Assert.Equal(Gamma[i], mean.Gamma[i], 0.01);
            }
        }
    }

    [Theory]
    [InlineData("known", 0)]
    [InlineData("broad", 1000)]
    [InlineData("noise", 20)]
    public void The_fast_filter_agrees_with_the_dense_one(string kind, int leastConstrainedSteps)
    {
        var random = new Random(7);
        double[] first = Residual(kind, 600, random);
        var fast = new WaveFilter(new RingSettings());
        fast.Start(FirstGuess.From(first, new RingSettings()), first[0]);
        var dense = new DenseWaveFilter(State(fast));
        foreach (int samples in (int[])[600, 430, 810, 333, 700, 520, 900, 650])
        {
            double[] residual = Residual(kind, samples, random);
            fast.RunBeat(residual);
            for (int j = 0; j < samples; j++)
                dense.Step(j, samples, residual[j]);

            Assert.True((dense.X - Vector<double>.Build.Dense(State(fast))).InfinityNorm() < 1e-9, $"{dense.X} {string.Join(' ', State(fast))}");
            Assert.True((dense.P - Matrix<double>.Build.Dense(13, 13, fast.CovarianceAt)).InfinityNorm() < 1e-11);
        }

        Assert.True(dense.ConstrainedSteps >= leastConstrainedSteps, $"{dense.ConstrainedSteps} steps met a constraint");
    }

    [Theory]
    [InlineData("broad")]
    [InlineData("noise")]
    [InlineData("loud")]
    [InlineData("zero")]
    public void No_constraint_is_ever_broken_and_the_covariance_stays_positive_definite(string kind)
    {
        var random = new Random(8);
        var filter = new WaveFilter(new RingSettings());
        filter.Start(FirstGuess.From(Residual(kind, 500, random), new RingSettings()), 0);
        double worst = Violation(filter.Waves, 0.3);
        for (int beat = 0; beat < 300; beat++)
        {
            double[] residual = Residual(kind, random.Next(300, 1400), random);
            filter.BeginBeat(residual.Length);
            for (int j = 0; j < residual.Length; j++)
            {
                filter.Step(j, residual[j]);
                worst = Math.Max(worst, Violation(filter.Waves, 0.3));
            }
        }

        Assert.True(worst <= 1e-9, $"broken by {worst}");
        Assert.True(Matrix<double>.Build.Dense(13, 13, filter.CovarianceAt).Evd(Symmetricity.Symmetric).EigenValues.All(value => value.Real > 0));
    }

    [Fact]
    public void The_first_guess_is_inside_the_constraints_for_any_residual() =>
        Gen.Select(Gen.Double[0, 0.1].Array[1, 12], Gen.Int[250, 2000], Gen.Double[0.1, 0.6]).ForAll(300, input =>
        {
            (double[] knots, int samples, double widest) = input;
            double[] residual =
                Synthetic.Sample(
                samples, 1, x =>
                double.Lerp(
                knots[(int)(x * knots.Length)], knots[((int)(x * knots.Length) + 1) % knots.Length], x * knots.Length % 1));
            Assert.True(Violation(FirstGuess.From(residual, new RingSettings { WidestWaveRad = widest }), widest) <= 1e-12);
        });

    [Fact]
    public void The_oracles_Jacobian_agrees_with_central_differences() =>
        Gen.Select(Gen.Double[0.05, 0.3].Array[13], Gen.Double[0, 6.28]).ForAll(200, input =>
        {
            Vector<double> x = Vector<double>.Build.Dense(13, i => input.Item1[i] + (i > 8 ? 1.5 * (i - 9) : 0));
            Matrix<double> jacobian = DenseWaveFilter.Jacobian(x, input.Item2, 0.01);
            for (int i = 0; i < 13; i++)
            {
                Vector<double> nudge = Vector<double>.Build.Dense(13, j => i == j ? 1e-6 : 0);
                Vector<double> slope =
                    (DenseWaveFilter.Transition(x + nudge, input.Item2, 0.01)
                    - DenseWaveFilter.Transition(x - nudge, input.Item2, 0.01)) / 2e-6;
                Assert.True((slope - jacobian.Column(i)).InfinityNorm() < 1e-8);
            }
        });

    [Fact]
    public void A_step_into_a_full_gap_slides_along_it_where_the_printed_rule_would_stall()
    {
        // σ₁ is at its least and the gap to the second wave is full. Worked by hand, with an identity covariance.
        var from = new Waves(Vector256.Create(0.05), Vector256.Create(0.01, 0.2, 0.1, 0.1), Vector256.Create(1, 1.42, 3, 5));
        var gain = new StateVector(0, new Waves(default, Vector256.Create(0.001, 0, 0, 0), Vector256.Create(0, -0.02, 0, 0)));
        Covariance identity = default;
        for (int i = 0; i < 12; i++)
            Waves.At(ref identity[i], i) = 1;

        new ConstraintWalk(new RingSettings { NarrowestWaveRad = 0.01 }).Limit(from, identity, default, 1, ref gain);

        Assert.Equal(0, gain.Waves.Sigma[0], 1e-15);
        Assert.Equal(-1 / 150.0, gain.Waves.Sigma[1], 1e-15);
        Assert.Equal(-1 / 300.0, gain.Waves.Gamma[0], 1e-15);
        Assert.Equal(-1 / 60.0, gain.Waves.Gamma[1], 1e-15);
    }

    [Fact]
    public void The_vector_bell_agrees_with_the_librarys_exponential() =>
        Gen.Double[-9.9, 9.9].ForAll(2000, x => Assert.Equal(1, Waves.Gaussian(Vector256.Create(x))[2] / Math.Exp(-x * x / 2), 1e-13));

    [Fact]
    public void The_explained_share_by_recurrence_equals_the_one_by_exponentials() =>
        Gen.Select(Gen.Double[0.01, 1].Array[4], Gen.Double[-20, 20].Array[4], Gen.Int[60, 2000]).ForAll(200, input =>
        {
            (double[] widths, double[] centres, int samples) = input;
            double[] residual = Known(samples, 0.005, new Random(samples));
            double[] error = [.. residual.Select((value, j) => value - Enumerable.Range(0, 4).Sum(i =>
                Alpha[i] * Synthetic.Bump(Math.IEEERemainder(Math.Tau * j / samples - centres[i], Math.Tau), 0, widths[i])))];

            double share = new Waves(Vector256.Create(Alpha), Vector256.Create(widths), Vector256.Create(centres)).ExplainedShare(residual);

            Assert.Equal(1 - Statistics.Variance(error) / Statistics.Variance(residual), share, 1e-8);
        });

    [Fact]
    public void The_filter_allocates_nothing()
    {
        double[] residual = Residual("broad", 800, new Random(9));
        var filter = new WaveFilter(new RingSettings());
        filter.Start(FirstGuess.From(residual, new RingSettings()), 0);
        for (int beat = 0; beat < 20; beat++)
            filter.RunBeat(residual);

        long before = GC.GetAllocatedBytesForCurrentThread();
        filter.RunBeat(residual);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static Vector256<double> Lanes(Func<int, double> lane) => Vector256.Create(lane(0), lane(1), lane(2), lane(3));

    private static double[] State(WaveFilter filter) =>
        [filter.Z, .. new[] { filter.Waves.Alpha, filter.Waves.Sigma, filter.Waves.Gamma }
            .SelectMany(lanes => Enumerable.Range(0, 4).Select(i => lanes[i]))];

    private static double[] Known(int samples, double noise, Random random) =>
        Synthetic.Sample(samples, 1, x => Enumerable.Range(0, 4)
            .Sum(i => Alpha[i] * Synthetic.Bump(Math.Tau * x, Gamma[i], Sigma[i])) + random.Normal(noise));

    private static double[] Residual(string kind, int samples, Random random) => kind switch
    {
        "known" => Known(samples, 0.005, random),
        "broad" => Synthetic.Sample(
            samples, 1, x =>
            Math.Min(0.1, 0.2 * Synthetic.Bump(Math.Tau * x, 1.8, 0.7) + 0.05 * Synthetic.Bump(Math.Tau * x, 3.9, 0.45))
            + random.Normal(0.002)),
        "noise" => Synthetic.Sample(samples, 1, _ => random.Between(0, 0.1)),
        "loud" => Synthetic.Sample(samples, 1, _ => random.Normal(1)),
        _ => new double[samples],
    };

    private static double Violation(Waves waves, double widest)
    {
        double worst = 0;
        for (int i = 0; i < 4; i++)
        {
            double gap = waves.Gamma[(i + 1) % 4] + (i == 3 ? Math.Tau : 0) - waves.Gamma[i];
            worst = Math.Max(worst, Math.Max(-waves.Alpha[i], Math.Max(0.06 - waves.Sigma[i], waves.Sigma[i] - widest)));
            worst = Math.Max(worst, 2 * (waves.Sigma[i] + waves.Sigma[(i + 1) % 4]) - gap);
        }

        return worst;
    }
}
