using EdgeIdh.Signals.Beats;
using static EdgeIdh.Tests.Signals.Rhythms;

namespace EdgeIdh.Tests.Signals;

/// <summary>Each signal is laid out from a list of beat times, so the right rate is known.</summary>
[Trait("kind", "oracle")]
public sealed class HeartRateTests
{
    [Theory]
    [InlineData(0.45, 1.15)]
    [InlineData(0.7, 0.7, 0.7, 2.1)]
    [InlineData(0.8, 0.5, 1.3, 0.6, 0.45, 1.05, 0.9)]
    public void Long_and_short_intervals_both_count(params double[] intervalsS)
    {
        double bpm = 60 / intervalsS.Average();

        Second[] seconds = Track(Role.Ecg, 250, Lay(Times(intervalsS), Normal));
        double[] shownBpm = [.. seconds[14..].Select(second => second.Bpm).OfType<double>()];

        Assert.InRange(shownBpm.Length, 56, 66);
        Assert.All(shownBpm, shown => Assert.Equal(bpm, shown, 0.12 * bpm));
        Assert.Equal(bpm, shownBpm.Average(), 0.03 * bpm);
    }

    [Theory]
    [InlineData(0.42, -1.3, 0.035)]
    [InlineData(0.5, 1.5, 0.05)]
    [InlineData(0.48, -0.8, 0.05)]
    [InlineData(0.6, -0.7, 0.045)]
    [InlineData(0.55, 3.5, 0.03)]
    public void Wide_ectopic_beats_are_counted(double couplingS, double heightMv, double widthS)
    {
        double[] normalS = Times(1.5);
        double Wide(double t) => heightMv * (Synthetic.Bump(t, 0, widthS) - 0.35 * Synthetic.Bump(t, 0.28, 0.06));
        Func<double, double> ecg = Lay(normalS, t => Normal(t) + Wide(t - couplingS));

        AssertRate(80, Track(Role.Ecg, 250, ecg), within: 0.06);
    }

    [Theory]
    [InlineData(50, 0.4, 1.5, 0.01)]
    [InlineData(70, 0.34, 1.5, 0.025)]
    [InlineData(70, 0.3, 2.5, 0.012)]
    [InlineData(85, 0.28, 1.2, 0.03)]
    [InlineData(110, 0.26, 1.3, 0.015)]
    public void A_T_wave_taller_than_its_complex_is_not_counted(double bpm, double atS, double height, double qrsWidthS)
    {
        double Complex(double t) => Synthetic.Bump(t, 0, qrsWidthS) + height * Synthetic.Bump(t, atS, 0.042);

        AssertRate(bpm, Track(Role.Ecg, 250, Lay(Times(60 / bpm), Complex)));
    }

    [Theory]
    [InlineData(150)]
    [InlineData(190)]
    public void A_run_of_wide_beats_is_not_taken_for_beats_and_T_waves(double bpm)
    {
        static double Wide(double t) => 1.5 * Synthetic.Bump(t, 0, 0.035) - 0.6 * Synthetic.Bump(t, 0.16, 0.05);

        AssertRate(bpm, Track(Role.Ecg, 250, Lay(Times(60 / bpm), Wide)));
    }

    [Theory]
    [InlineData(0.18)]
    [InlineData(0.24)]
    [InlineData(0.3)]
    public void A_P_wave_as_tall_as_a_small_inverted_complex_is_not_counted(double beforeS)
    {
        double Complex(double t) => 0.4 * Synthetic.Bump(t, -beforeS, 0.025) - 0.4 * Synthetic.Bump(t, 0, 0.013);

        AssertRate(60, Track(Role.Ecg, 360, Lay(Times(1), Complex)));
    }

    [Fact]
    public void The_P_waves_of_a_heart_block_are_not_counted()
    {
        Func<double, double> atria = Lay(Times(0.71), t => 0.15 * Synthetic.Bump(t, 0, 0.022));
        Func<double, double> ventricles = Lay(Times(1.7), Paced);

        AssertRate(60 / 1.7, Track(Role.Ecg, 250, t => atria(t) + ventricles(t)));
    }

    [Theory]
    [InlineData(125, 0)]
    [InlineData(250, 0)]
    [InlineData(360, 0.15)]
    [InlineData(1000, 0.15)]
    public void Pacing_spikes_that_raise_no_beat_give_no_rate(double rateHz, double pWaveMv)
    {
        double[] firingsS = Times(0.8);
        Func<double, double> spikes = Lay(firingsS, t => Spike(t, rateHz));
        Func<double, double> beats = Lay([.. firingsS.Where(t => t < 30)], Paced);
        Func<double, double> atria = Lay(Times(0.67), t => pWaveMv * Synthetic.Bump(t, 0, 0.025));

        Second[] seconds = Track(Role.Ecg, rateHz, t => spikes(t) + beats(t) + atria(t));

        AssertRate(75, seconds[..30]);
        Assert.Equal(Pacing.Captured, seconds[29].Pacing);
        Assert.All(seconds[35..], second => Assert.Null(second.Bpm));
        Assert.All(seconds[38..], second => Assert.Equal(Pacing.NotCaptured, second.Pacing));
    }

    [Theory]
    [InlineData(52, 0.15)]
    [InlineData(60, 0.3)]
    [InlineData(75, 0.4)]
    public void After_noise_a_pulse_with_a_late_hump_returns_to_its_rate(double bpm, double hump)
    {
        double Humped(double t) => Synthetic.Bump(t, 0, 0.07) + hump * Synthetic.Bump(t, 29 / bpm, 0.07);
        Func<double, double> pulse = Lay(Times(60 / bpm), Humped);
        for (int seed = 0; seed < 5; seed++)
        {
            var random = new Random(seed);
            Second[] seconds = Track(Role.Ppg, 100, t => t is > 15 and < 45 ? random.Normal() : pulse(t));

            Assert.All(seconds[21..45], second => Assert.Null(second.Bpm));
            AssertRate(bpm, seconds[45..]);
        }
    }

    [Theory]
    [InlineData(50, 0.3)]
    [InlineData(80, 0.6)]
    [InlineData(125, 0.3)]
    public void An_inverted_pulse_has_the_same_rate(double bpm, double hump)
    {
        AssertRate(bpm, Track(Role.Ppg, 100, t => 300 - Synthetic.Pulse(t, bpm, hump)), fromS: 10);
    }

    [Theory]
    [InlineData(0.7, 0)]
    [InlineData(1.3, 0.05)]
    [InlineData(2.4, 0.1)]
    public void A_pure_sine_is_no_pulse(double hz, double noiseSd)
    {
        Second[] seconds = Track(Role.Ppg, 100, t => 40 + 0.02 * t + Math.Sin(Math.Tau * hz * t), noiseSd);

        Assert.All(seconds, second => Assert.True(second is { Bpm: null, IsClean: false }));
    }

    [Theory]
    [InlineData(Role.Ecg)]
    [InlineData(Role.Ppg)]
    [InlineData(Role.Abp)]
    public void Nineteen_beats_a_minute_are_still_beats(Role role)
    {
        Second[] seconds = Track(role, 125, Lay(Times(60.0 / 19), role == Role.Ecg ? Normal : Pulse));

        AssertRate(19, seconds, fromS: 25);
        Assert.All(seconds[25..], second => Assert.True(second.IsClean));
    }

    [Theory]
    [InlineData(20, 70)]
    [InlineData(25, 48)]
    [InlineData(25, 130)]
    public void A_PPG_needs_few_samples_a_second(double rateHz, double bpm)
    {
        AssertRate(bpm, Track(Role.Ppg, rateHz, t => Synthetic.Pulse(t, bpm)));
    }

    [Theory]
    [InlineData(Role.Ppg, 25)]
    [InlineData(Role.Ppg, 125)]
    [InlineData(Role.Ecg, 125)]
    [InlineData(Role.Ecg, 360)]
    public void Noise_has_no_rate(Role role, double rateHz)
    {
        Second[] seconds = Track(role, rateHz, _ => 0, noiseSd: 1, durationS: 600);

        Assert.All(seconds, second => Assert.True(second is { Bpm: null, Pacing: Pacing.NotSeen }));
    }

    [Theory]
    [InlineData(Role.Ecg)]
    [InlineData(Role.Ppg)]
    public void Spikes_and_a_change_of_polarity_give_the_same_bits_however_the_blocks_are_cut(Role role)
    {
        const int RateHz = 500;
        var random = new Random(7);
        Func<double, double> ecg = Lay(Times(0.8, 0.8, 1.7), t => Spike(t, RateHz) + Paced(t));
        double Wave(double t) => role == Role.Ecg ? ecg(t) : (t < 20 ? -1 : 1) * Synthetic.Pulse(t, 70);
        double[] samples = Synthetic.Sample(RateHz, 60, t => Wave(t) + random.Normal(0.02));
        samples.AsSpan(40 * RateHz, RateHz).Fill(double.NaN);

        List<object?> Run(Func<int> nextLength)
        {
            var tracker = new PulseTracker(role, RateHz);
            List<object?> outputs = [];
            for (int second = 1; second <= 60; second++)
            {
                foreach (double[] block in samples[((second - 1) * RateHz)..(second * RateHz)].Chunk(nextLength()))
                    tracker.Push(block);
                tracker.Drain((_, beat) => outputs.Add(beat));
                outputs.Add((tracker.RateBpmAt(second), tracker.PacingAt(second)));
            }

            return outputs;
        }

        List<object?> whole = Run(() => RateHz);
        Assert.True(whole.OfType<Beat>().Count() > 45);
        Assert.Equal(whole, Run(() => 1));
        Assert.Equal(whole, Run(() => random.Next(2, 300)));
    }

    /// <summary>No rate may be wrong, and from some second on each must have one.</summary>
    private static void AssertRate(double bpm, Second[] seconds, double within = 0.03, int fromS = 14)
    {
        Assert.All(seconds[fromS..], second => Assert.Equal(bpm, second.Bpm ?? double.NaN, within * bpm));
        if (within <= 0.03)
            Assert.All(seconds, second => Assert.Equal(bpm, second.Bpm ?? bpm, 0.15 * bpm));
    }

    private static Second[] Track(
        Role role, double rateHz, Func<double, double> signal, double noiseSd = 0.01, int durationS = 80)
    {
        var random = new Random(1);
        var tracker = new PulseTracker(role, rateHz);
        var seconds = new Second[durationS];
        for (int i = 0; i < durationS; i++)
        {
            tracker.Push(Synthetic.Sample(rateHz, 1, t => signal(i + t) + random.Normal(noiseSd)));
            tracker.Drain((_, _) => { });
            seconds[i] = new Second(tracker.RateBpmAt(i + 1), tracker.IsCleanAt(i + 1), tracker.PacingAt(i + 1));
        }

        return seconds;
    }

    private sealed record Second(double? Bpm, bool IsClean, Pacing Pacing);
}
