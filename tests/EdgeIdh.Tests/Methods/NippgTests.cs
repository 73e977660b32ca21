using EdgeIdh.Monitoring;

namespace EdgeIdh.Tests.Methods;

public sealed class NippgTests
{
    [Theory]
    [InlineData(52, 125)]
    [InlineData(83, 1000)]
    [InlineData(118, 50)]
    public void A_pulse_that_falls_on_a_wandering_baseline_reads_its_true_level(double bpm, double rateHz)
    {
        var random = new Random(1);
        Bench bench = new Bench(rateHz, (Role.Ppg, t => 20 + 2 * Math.Sin(Math.Tau * 0.02 * t) + 0.4 * Math.Sin(Math.Tau * 0.22 * t)
            + double.Lerp(1, 0.45, Math.Clamp((t - 480) / 60, 0, 1)) * Synthetic.Pulse(t, bpm) + random.Normal(0.003))).To(1020);

        Assert.Null(bench.RowAt(300).Nippg);
        Assert.Equal(1, bench.RowAt(480).Nippg!.Value.Level, 0.02);
        Assert.Equal(1, bench.RowAt(480).Nippg!.Value.Glrt, 0.02);
        Assert.Equal(0.45, bench.RowAt(1020).Nippg!.Value.Level, 0.02);
        Assert.Equal(0.45, bench.RowAt(1020).Nippg!.Value.Glrt, 0.02);
    }

    [Fact]
    public void A_probe_that_is_off_or_moving_is_unknown_and_never_a_fall_or_a_rise()
    {
        var random = new Random(2);
        double walk = 0;
        Bench bench = new Bench(125, (Role.Ppg, t => random.Normal(0.003) + (t is > 400 and < 440 or > 600 and < 800 ? 0
            : Synthetic.Pulse(t, 70) + (walk = t is > 500 and < 520 ? 0.95 * walk + random.Normal(0.8) : 0.9 * walk)))).To(900);

        Assert.Null(bench.RowAt(700).Nippg);
        Assert.NotNull(bench.RowAt(840).Nippg);
        Assert.All(bench.Rows.Where(row => row.Nippg is not null), row => Assert.Equal(1, row.Nippg!.Value.Level, 0.03));
    }

    [Fact]
    public void An_auto_scaled_PPG_makes_the_methods_that_read_its_size_unavailable()
    {
        Bench bench = new Bench(new MonitorSettings { PpgAutoScaled = true }, 50,
            (Role.Ring, t => Synthetic.Pulse(t, 70)), (Role.Ppg, t => Synthetic.Pulse(t, 70))).To(400);

        Assert.True(bench.RowAt(400) is { Nippg: null, Feedback: null, Ring: not null });
        Assert.Equal(["nippg", "feedback"],
            bench.Monitor.Methods.Where(status => status.Reason.Contains("auto-scaled")).Select(status => status.Method));
    }
}
