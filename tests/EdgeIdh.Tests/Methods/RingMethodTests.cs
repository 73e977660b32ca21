using EdgeIdh.Formats;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;

namespace EdgeIdh.Tests.Methods;

public sealed class RingMethodTests
{
    [Theory]
    [InlineData(45, 1000)]
    [InlineData(75, 1000)]
    [InlineData(75, 125)]
    [InlineData(110, 250)]
    public void Features_three_and_four_fall_as_the_reflections_fade_and_return_with_them(double bpm, double rateHz)
    {
        var random = new Random(1);
        double[] levels = [1, 0.5, 0, 1];
        Bench bench = new Bench(
            rateHz, (Role.Ring, t => Synthetic.RingPulse(t, bpm, levels[(int)(t / 180)])
            + 0.1 * Math.Sin(Math.Tau * 0.23 * t) + random.Normal(0.01))).To(720);
        RingFeatures[] at = [.. levels.Select((_, i) => bench.RowAt(180 * (i + 1)).Ring!.Value)];

        Assert.All(at, features => Assert.Equal(0.1, features.First, 0.001));
        Assert.All(at, features => Assert.Equal(0.1, features.Second, 0.005));
        Assert.InRange(at[1].Third / at[0].Third, 0.3, 0.65);
        Assert.InRange(at[1].Fourth / at[0].Fourth, 0.3, 0.65);
        Assert.True(at[2].Third + at[2].Fourth < 0.2 * (at[0].Third + at[0].Fourth));
        Assert.Equal(at[0].Third, at[3].Third, 0.005);
        Assert.Equal(at[0].Fourth, at[3].Fourth, 0.005);
    }

    [Theory]
    [InlineData(1e-4, 0)]
    [InlineData(37.3, -12_345.6)]
    public void No_feature_moves_with_gain_or_offset(double gain, double offset)
    {
        static List<FeatureRow> Run(double gain, double offset)
        {
            var random = new Random(2);
            return new Bench(500, (Role.Ring, t => offset + gain * (Synthetic.RingPulse(t, 71, 1) + random.Normal(0.02)))).To(150).Rows[4..];
        }

        Assert.All(Run(1, 0).Zip(Run(gain, offset)), pair =>
        {
            (RingFeatures a, RingFeatures b) = (pair.First.Ring!.Value, pair.Second.Ring!.Value);
            Assert.True(new[] { a.First - b.First, a.Second - b.Second, a.Third - b.Third, a.Fourth - b.Fourth }.Max(Math.Abs) < 1e-7);
        });
    }

    [Fact]
    public void Rounding_moves_no_feature_of_a_pulse_with_fewer_waves_than_there_are_Gaussians()
    {
        // A gain changes nothing but the last bits. Two Gaussians are left with no wave to hold them.
        static IEnumerable<RingFeatures> Run(double gain)
        {
            var random = new Random(3);
            double Pulse(double timeS) => Synthetic.Bump(timeS % 0.85, 0.3, 0.11) + random.Normal(0.01);
            return new Bench(125, (Role.Ring, timeS => gain * Pulse(timeS))).To(600).Rows[4..].Select(row => row.Ring!.Value);
        }

        Assert.All(Run(1).Zip(Run(1.1)), pair =>
        {
            Assert.Equal(pair.First.Third, pair.Second.Third, tolerance: 1e-9);
            Assert.Equal(pair.First.Fourth, pair.Second.Fourth, tolerance: 1e-9);
            Assert.Equal(pair.First.ExplainedShare, pair.Second.ExplainedShare, tolerance: 1e-9);
        });
    }

    [Fact]
    public void The_Gaussians_explain_most_of_real_arterial_pulses()
    {
        double[] shares = [.. RealPatients.RegularRecords.Select(record =>
        {
            using var file =
                new SessionFile(Places.PublicData($"challenge2015/{record}.hea"),
                new InputOptions { Map = new Dictionary<Role, string> { [Role.Ring] = "ABP" } });
            return Bench.Run(file, untilS: 180).OfType<FeatureRow>().Where(row => row.TimeS >= 60 && row.Ring is not null)
                .Select(row => row.Ring!.Value.ExplainedShare).Median();
        })];

        TestContext.Current.TestOutputHelper!.WriteLine($"Explained share: median {shares.Median():0.000}, lowest {shares.Min():0.000}.");

        // Nine tenths of the 0.86 that a direct least-squares fit of four Gaussians reaches on such pulses, rounded up.
        Assert.InRange(shares.Median(), 0.78, 1);
    }
}
