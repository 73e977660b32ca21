using System.Numerics;
using CsCheck;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Methods.Feedback;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Signals.Filters;
using EdgeIdh.Simulation;
using MathNet.Numerics.IntegralTransforms;
using Dense = MathNet.Numerics.LinearAlgebra.Double.DenseMatrix;

namespace EdgeIdh.Tests.Methods;

/// <summary>The shortcuts of an analysis, each beside the plain way of doing the same.</summary>
[Trait("kind", "oracle")]
public sealed class FastPathTests
{
    [Fact]
    public void The_spectrum_is_that_of_a_padded_FFT() =>
        Gen.Double[-30, 30].Array[1, 320].ForAll(50, signal =>
        {
            var padded = new Complex[512];
            for (int i = 0; i < signal.Length; i++)
                padded[i] = signal[i];
            Fourier.Forward(padded, FourierOptions.NoScaling);

            double[] magnitudes = new double[256];
            new Spectrum(512).Measure(signal, magnitudes);

            // It takes the root of a difference of squares, so a bin near zero has half the digits.
            Assert.All(magnitudes, (magnitude, bin) => Assert.Equal(padded[bin].Magnitude, magnitude, 1e-2));
        });

    [Fact]
    public void The_slow_exponential_is_the_librarys_to_rounding_as_far_as_it_reaches() =>
        Gen.Select(Gen.Double[-6, 6], Gen.Double[-0.0099, 0.0099]).ForAll(500, input =>
        {
            (double anchor, double distance) = input;
            var exponential = new SlowExponential(anchor);

            Assert.True(exponential.Reaches(anchor + distance));
            Assert.False(exponential.Reaches(anchor + 0.011));
            Assert.Equal(1, exponential.Of(anchor + distance) / Math.Exp(anchor + distance), 1e-14);
        });

    [Fact]
    public void The_artery_filter_is_the_Kalman_filter_of_the_textbook()
    {
        var fast = new ArteryFilter();
        Dense x = Dense.OfColumnMajor(4, 1, [0, 0, 0, Math.Log(0.04)]);
        Dense p = Dense.OfDiagonalArray([1, 1, 0.25, 0.25]);
        foreach (double ring in Synthetic.Sample(200, 3, timeS => Math.Sin(7 * timeS)))
        {
            double ppg = 0.6 * ring;
            fast.Step(ring, ppg, doubt: 1);

            x[1, 0] = new ArteryFilter().NextVolume(new(x[0, 0], x[1, 0], x[2, 0], x[3, 0]), out ArteryStates row);
            Dense f = Dense.CreateIdentity(4);
            f.SetRow(1, [row.P, row.V, row.C, row.T]);
            Dense drift = Dense.OfDiagonalArray([0.04, 1e-4, p[2, 2] < 0.25 ? 1e-6 : 0, p[3, 3] < 0.25 ? 4e-8 : 0]);
            p = (Dense)(f * p * f.Transpose() + drift);
            Dense h = Dense.CreateDiagonal(2, 4, 1.0);
            var gain = p * h.Transpose() * (h * p * h.Transpose() + Dense.OfDiagonalArray([0.0025, 0.04])).Inverse();
            x = (Dense)(x + gain * (Dense.OfColumnMajor(2, 1, [ring, ppg]) - h * x));
            p = (Dense)(p - gain * h * p);
            x[3, 0] = Math.Max(x[3, 0], Math.Log(0.005));
        }

        Assert.Equal(Math.Exp(x[2, 0]), fast.Compliance, 1e-9);
        Assert.Equal(Math.Exp(x[3, 0]), fast.LagS, 1e-9);
        Assert.Equal(0, (p - Dense.OfArray(fast.Covariance)).InfinityNorm(), 1e-9);
    }

    [Fact]
    public void A_symmetric_matrix_is_transformed_as_a_dense_one_is() =>
        Gen.Select(Gen.Double[-2, 2].Array[5], Gen.OneOf(Gen.Const(0.0), Gen.Double[-2, 2]).Array[25]).ForAll(50, input =>
        {
            Dense v = Dense.OfColumnMajor(5, 1, input.Item1);
            Dense f = Dense.OfColumnMajor(5, 5, input.Item2);
            var plain = f * (Dense.CreateDiagonal(5, 5, 9.0) + 0.5 * v * v.Transpose()) * f.Transpose();

            var fast = new SymmetricMatrix(5);
            fast.AddSquaresToDiagonal([3, 3, 3, 3, 3]);
            fast.AddOuterProduct(input.Item1, 0.5);
            fast.Transform(f.ToArray());

            Assert.Equal(0, (plain - Dense.Create(5, 5, (row, column) => fast[row, column])).InfinityNorm(), 1e-10);
        });

    [Fact]
    public void A_line_is_frozen_once_its_known_samples_have_not_changed_for_five_seconds() =>
        Gen.Select(Gen.OneOfConst(1, 2, double.NaN), Gen.Int[1, 70], Gen.Bool).Array[30].ForAll(200, runs =>
        {
            var meter = new LineMeter(rateHz: 20);
            List<double> all = [];
            int pushed = 0;
            foreach ((double mmHg, int length, bool endsBlock) in runs)
            {
                all.AddRange(Enumerable.Repeat(mmHg, length));
                if (!endsBlock)
                    continue;

                meter.Push([.. all.Skip(pushed)]);
                pushed = all.Count;
                double[] newest = [.. all.Where(double.IsFinite).TakeLast(101)];
                Assert.Equal(newest.Length == 101 && newest.Distinct().Count() == 1, meter.IsFrozen);
            }
        });

    [Fact]
    public void A_lines_mean_is_that_of_the_known_samples_of_its_last_five_seconds() =>
        Gen.Select(Gen.OneOfConst(1, 37, 100), Gen.Int[1, 400].Array[12], Gen.Int[0, 1000]).ForAll(100, input =>
        {
            (int rateHz, int[] lengths, int seed) = input;
            var random = new Random(seed);
            var meter = new LineMeter(rateHz);
            List<double> all = [];
            double MeanEndingAt(int end)
            {
                double[] known = [.. all.Take(end).TakeLast(5 * rateHz).Where(double.IsFinite)];
                return end >= 5 * rateHz && known.Length >= 4 * rateHz ? known.Average() : double.NaN;
            }

            foreach (int length in lengths)
            {
                double missingShare = random.Next(3) == 0 ? 0.3 : 0;
                double[] block = [.. Enumerable.Range(0, length).Select(_ => random.NextDouble() < missingShare ? double.NaN : random.Between(-200, 0))];
                meter.Push(block);
                all.AddRange(block);
                Assert.Equal(MeanEndingAt(all.Count), meter.MeanMmHg, 1e-9);
                Assert.Equal(MeanEndingAt(all.Count) - MeanEndingAt(all.Count - 5 * rateHz), meter.StepMmHg, 1e-9);
            }
        });

    [Fact]
    public void A_recordings_counts_unpack_by_fours_as_they_do_by_ones() =>
        Gen.Select(Gen.Int[0, 16], Gen.Bool, Gen.Long[-1L << 48, 1L << 48], Gen.Long[-140_000, 140_000]).ForAll(500, input =>
        {
            (int width, bool keepsSlope, long last, long step) = input;
            byte[] bits = new byte[4 * width + 8];
            new Random((int)step).NextBytes(bits);
            if (last % 3 == 0)
                Array.Fill(bits, byte.MaxValue);
            var group = new PackedGroup(bits, width, keepsSlope);
            double[] plain = new double[PackedGroup.Size];
            double[] fast = new double[PackedGroup.Size];

            Assert.Equal(group.UnpackByOnes((last, step), plain), group.Unpack((last, step), fast));
            Assert.Equal(plain, fast);
        });

    /// <summary>
    /// A feature runs from 0 to 0.1, and the bound is a hundredth of that. It cannot hold for every one: the fit of a
    /// faint wave moves by more even between 1,000 steps and 1,024.
    /// </summary>
    [Theory]
    [InlineData(Scenario.GradualIdh)]
    [InlineData(Scenario.AtrialFibrillation)]
    public void A_thousand_steps_in_a_beat_move_under_one_ring_feature_in_twenty(Scenario scenario)
    {
        var simulation = new SimulationSettings(scenario, Seed: 3, Minutes: 6);
        double[] fine = RingRun.Features(simulation, new RingSettings { StepsPerBeat = 1000 });
        double[] usual = RingRun.Features(simulation, new RingSettings());

        Assert.Equal(fine.Length, usual.Length);
        Assert.InRange(fine.Zip(usual).Average(pair => Math.Abs(pair.First - pair.Second) > 0.001 ? 1 : 0), 0, 0.05);
    }
}
