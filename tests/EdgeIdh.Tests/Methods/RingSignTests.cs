using EdgeIdh.Methods;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Tests.Methods;

public sealed class RingSignTests
{
    private const int RateHz = 100;

    [Theory]
    [InlineData(1, -0.15, 0.15)]
    [InlineData(0.5, 1.2, 2.2)]
    [InlineData(1.3, -1.5, -0.5)]
    public void The_sign_grows_with_the_share_of_the_reflections_that_is_lost(double kept, double least, double most)
    {
        Sign?[] signs = Run(600, timeS => Pulse(timeS, 70, reflection: timeS < 240 ? 0.3 : 0.3 * kept));

        Assert.InRange(signs[^1]!.Value.Strength, least, most);
        Assert.Matches(@"^pulse reflections (down to|at) \d+% of the start$", signs[^1]!.Value.Reason);
    }

    [Theory]
    [InlineData(60, 100)]
    [InlineData(100, 60)]
    public void A_change_of_heart_rate_alone_is_no_sign(double firstBpm, double laterBpm)
    {
        Sign?[] signs = Run(600, timeS => Pulse(timeS, timeS < 240 ? firstBpm : laterBpm, reflection: 0.3));

        Assert.All(signs[200..], sign => Assert.InRange(sign!.Value.Strength, -0.4, 0.4));
    }

    [Theory]
    [InlineData(15, 0.6)]
    [InlineData(15, 1.6)]
    [InlineData(300, 1)]
    public void A_refitted_ring_is_judged_against_its_new_start(int offS, double gain)
    {
        Sign?[] signs = Run(
            600 + offS,
            timeS => timeS < 300 ? Pulse(timeS, 70, 0.3) : Off(timeS - 300 < offS, gain * Pulse(timeS, 70, 0.12)));

        Assert.Null(signs[360 + offS]);
        Assert.DoesNotContain(signs, sign => sign?.Strength >= 1);
        Assert.InRange(signs[^1]!.Value.Strength, -0.15, 0.15);
    }

    [Fact]
    public void A_cuff_that_stops_the_pulse_does_not_wipe_out_a_sign()
    {
        Sign?[] signs = Run(700, timeS => Off(timeS is > 600 and < 640, Pulse(timeS, 70, timeS < 240 ? 0.3 : 0.12)));

        Assert.True(signs[^1]?.Strength > 1);
    }

    [Fact]
    public void It_is_unknown_before_the_start_is_known_and_after_the_pulse_is_lost()
    {
        Sign?[] signs = Run(480, timeS => Off(timeS > 300, Pulse(timeS, 70, 0.3)));

        Assert.Null(signs[120]);
        Assert.NotNull(signs[290]);
        Assert.Null(signs[^1]);
    }

    [Fact]
    public void It_is_unknown_for_a_pulse_with_no_reflections_to_lose() =>
        Assert.All(Run(300, timeS => Pulse(timeS, 70, reflection: 0)), sign => Assert.Null(sign));

    [Fact]
    public void The_monitor_publishes_its_strength()
    {
        Bench bench = new Bench(RateHz, (Role.Ring, timeS => Pulse(timeS, 70, timeS < 200 ? 0.3 : 0.1))).To(400);

        Assert.True(bench.RowAt(400).Fields().Single(field => field.Name == "ring_sign").Number > 1);
    }

    private static double Off(bool isOff, double value) => isOff ? 0 : value;

    /// <summary>A main wave, and a reflection that follows it by a quarter of a second at any heart rate.</summary>
    private static double Pulse(double timeS, double bpm, double reflection)
    {
        double sinceS = timeS % (60 / bpm);
        return Synthetic.Bump(sinceS, 0.15, 0.045) + reflection * Synthetic.Bump(sinceS, 0.4, 0.045);
    }

    /// <returns>The sign at each second.</returns>
    private static Sign?[] Run(int seconds, Func<double, double> ring)
    {
        var detector = new BeatDetector(Role.Ring, RateHz);
        var cycles = new RingCycles(RateHz);
        var sign = new RingSign();
        var noise = new Random(1);
        double Sample(int index) => ring((double)index / RateHz) + noise.Normal(0.003);

        var signs = new Sign?[seconds];
        for (int second = 0; second < seconds; second++)
        {
            double[] samples = [.. Enumerable.Range(second * RateHz, RateHz).Select(Sample)];
            List<Beat> beats = [];
            cycles.Push(samples);
            detector.Push(samples, beats);
            foreach (RingCycle cycle in beats.Select(cycles.Close).OfType<RingCycle>())
                sign.Add(cycle);
            signs[second] = sign.At(second + 1);
        }

        return signs;
    }
}
