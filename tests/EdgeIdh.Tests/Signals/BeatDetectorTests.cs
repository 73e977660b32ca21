using EdgeIdh.Signals.Beats;
using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Tests.Signals;

[Trait("kind", "oracle")]
public sealed class BeatDetectorTests
{
    public static MatrixTheoryData<Role, double, double> RatesAndPulses { get; } = new([Role.Ppg, Role.Ecg], [50.0, 125, 300, 2000], [30.0, 75, 140, 200]);

    public static MatrixTheoryData<Role, string> Rubbish { get; } = new([Role.Ppg, Role.Ecg], ["flat", "white", "smooth", "walk", "hum50", "hum60", "clipped"]);

    public static List<Beat> Detect(Role role, double rateHz, double[] samples)
    {
        var detector = new BeatDetector(role, rateHz);
        List<Beat> beats = [];
        detector.Push(samples, beats);
        detector.Finish(beats);
        return beats;
    }

    [Theory]
    [MemberData(nameof(RatesAndPulses))]
    public void Every_beat_is_found_at_its_peak_from_the_first_to_the_last(Role role, double rateHz, double bpm)
    {
        var random = new Random(1);

        // At 50 Hz an ECG's R wave is under one sample wide, so it is blurred as a recorder's filter would blur it.
        double Wave(double t) => role == Role.Ppg ? Synthetic.Pulse(t, bpm)
            : rateHz > 50 ? Synthetic.Ecg(t, bpm)
            : Enumerable.Range(-4, 9).Average(i => Synthetic.Ecg(t + 0.005 * i, bpm, tWave: 0.15));
        List<Beat> beats = Detect(role, rateHz, Synthetic.Sample(rateHz, 60, t => 500 + 40 * (Wave(t) + 0.2 * Math.Sin(1.3 * t) + random.Normal(0.004))));

        Assert.Equal(bpm, beats.Count);
        Assert.All(beats.Index(), beat => Assert.Equal((beat.Index + (role == Role.Ppg ? 0.2 : 1 / 3.0)) * 60 / bpm, beat.Item.TimeS, 0.04));
        Assert.True(beats.Count(beat => beat.IsGood) >= 0.85 * bpm, $"{beats.Count(beat => beat.IsGood)} good");
    }

    [Theory]
    [InlineData(40)]
    [InlineData(60)]
    [InlineData(75)]
    [InlineData(110)]
    [InlineData(150)]
    public void A_second_hump_three_quarters_as_tall_is_not_a_beat(double bpm)
    {
        var random = new Random(2);
        double Wave(double t) => Synthetic.Pulse(t, bpm, hump: 0.75) * (1 + 0.1 * Math.Sin(1.5 * t));
        List<Beat> beats = Detect(Role.Ppg, 250, Synthetic.Sample(250, 120, t => Wave(t) + random.Normal(0.01)));

        Assert.Equal(2 * bpm, beats.Count);
    }

    [Theory]
    [InlineData(45, 0.2, 0.3)]
    [InlineData(75, 0.2, 0.3)]
    [InlineData(140, 0.2, 0.3)]
    [InlineData(75, 5, 0.3)]
    [InlineData(75, 0.2, 0.75)]
    public void A_pulse_that_suddenly_changes_size_keeps_its_rate(double bpm, double scale, double hump)
    {
        var random = new Random(3);
        List<Beat> beats = Detect(Role.Ppg, 250, Synthetic.Sample(250, 120, t => Synthetic.Pulse(t, bpm, hump) * (t < 60 ? 1 : scale) + random.Normal(0.004)));

        Assert.InRange(beats.Count, 2 * bpm, 2 * bpm + 1);
        Assert.All(beats.Where(beat => beat.TimeS is > 65 and < 118), beat => Assert.True(beat.IsGood));
    }

    [Fact]
    public void A_tall_T_wave_is_not_a_beat_and_an_inverted_lead_is_no_harder()
    {
        Assert.Equal(90, Detect(Role.Ecg, 300, Synthetic.Sample(300, 60, t => Synthetic.Ecg(t, 90, tWave: 1))).Count);
        List<Beat> inverted = Detect(Role.Ecg, 300, Synthetic.Sample(300, 60, t => -Synthetic.Ecg(t, 60)));
        Assert.All(inverted.Index(), beat => Assert.Equal(beat.Index + 1 / 3.0, beat.Item.TimeS, 0.01));
    }

    [Fact]
    public void An_irregular_beat_is_still_a_good_beat()
    {
        var random = new Random(4);
        List<(double AtS, double Height)> truth = [];
        for (double t = 0.5; t < 118; t += random.Between(0.42, 1.2))
            truth.Add((t, random.Between(0.7, 1)));

        static double Wave(double t, double atS) =>
            Synthetic.Bump(t, atS, t < atS ? 0.05 : 0.09) + 0.25 * Synthetic.Bump(t, atS + 0.27, 0.06);
        List<Beat> beats = Detect(Role.Ppg, 125, Synthetic.Sample(125, 120, t =>
            truth.Sum(beat => beat.Height * Wave(t, beat.AtS)) + random.Normal(0.005)));

        Assert.True(F1([.. truth.Select(beat => beat.AtS)], [.. beats.Where(beat => beat.IsGood).Select(beat => beat.TimeS)]) > 0.98);
    }

    [Theory]
    [MemberData(nameof(Rubbish))]
    public void A_stretch_with_no_whole_pulse_has_no_good_beats_and_they_return_within_five_seconds(Role role, string kind)
    {
        var random = new Random(5);
        Biquad smooth = Biquad.LowPass(250, 10);
        double walk = 0;
        double Clean(double t) => (role == Role.Ppg ? Synthetic.Pulse(t, 72) : Synthetic.Ecg(t, 72)) + random.Normal(0.005);
        double Bad(double t) => kind switch
        {
            "flat" => 0.1,
            "white" => random.Normal(0.5),
            "smooth" => smooth.Step(random.Normal(2)),
            "walk" => walk += random.Normal(0.05),
            "hum50" => Math.Sin(Math.Tau * 50 * t) + random.Normal(0.002),
            "hum60" => Math.Sin(Math.Tau * 60 * t) + random.Normal(0.002),
            _ => role == Role.Ppg ? Math.Min(0.55, Clean(t)) : Math.Clamp(20 * Math.Sin(Math.Tau * 1.2 * t) + Clean(t), -2, 2),
        };
        List<Beat> good = [.. Detect(role, 250, Synthetic.Sample(250, 360, t => t is > 30 and < 330 ? Bad(t) : Clean(t))).Where(beat => beat.IsGood)];

        Assert.DoesNotContain(good, beat => beat.TimeS is > 31 and < 329);
        Assert.Contains(good, beat => beat.TimeS is > 330 and < 335);
    }

    [Theory]
    [InlineData(Role.Ppg, 50)]
    [InlineData(Role.Ppg, 1000)]
    [InlineData(Role.Ecg, 250)]
    public void One_missing_sample_costs_at_most_the_beats_beside_it(Role role, double rateHz)
    {
        double[] whole = Synthetic.Sample(rateHz, 20, t => role == Role.Ppg ? Synthetic.Pulse(t, 60) : Synthetic.Ecg(t, 60));
        for (double holeS = 10; holeS < 11; holeS += 0.04)
        {
            double[] holed = [.. whole];
            holed[(int)(holeS * rateHz)] = double.NaN;
            Assert.Equal(Far(whole), Far(holed));

            IEnumerable<double> Far(double[] samples) => Detect(role, rateHz, samples)
                .Where(beat => beat.IsGood && Math.Abs(beat.TimeS - holeS) > 1)
                .Select(beat => beat.TimeS);
        }
    }

    [Theory]
    [InlineData(Role.Ppg, 50)]
    [InlineData(Role.Ppg, 1000)]
    [InlineData(Role.Ecg, 125)]
    public void No_beat_is_reported_later_than_the_stated_delay(Role role, double rateHz)
    {
        var detector = new BeatDetector(role, rateHz);
        List<Beat> beats = [];
        for (int i = 0, seen = 0; i < 30 * rateHz; i++)
        {
            detector.Push([role == Role.Ppg ? Synthetic.Pulse(i / rateHz, 170) : Synthetic.Ecg(i / rateHz, 170)], beats);
            for (; seen < beats.Count; seen++)
                Assert.InRange(i / rateHz - beats[seen].TimeS, 0, BeatDetector.DelayS);
        }

        Assert.True(beats.Count > 70);
    }

    /// <summary>F1 of one-to-one matches within 150 ms.</summary>
    public static double F1(double[] truthS, double[] foundS)
    {
        int matches = 0;
        for (int i = 0, j = 0; i < truthS.Length && j < foundS.Length;)
        {
            double lateS = foundS[j] - truthS[i];
            matches += Math.Abs(lateS) <= 0.15 ? 1 : 0;
            i += lateS >= -0.15 ? 1 : 0;
            j += lateS <= 0.15 ? 1 : 0;
        }

        return 2.0 * matches / (truthS.Length + foundS.Length);
    }
}
