using CsCheck;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring.Outputs;

namespace EdgeIdh.Tests.Monitoring;

/// <summary>A low measured pressure always alarms, nothing else does, and the alarm can always be ended.</summary>
public sealed class LowPressureTests
{
    private const double RateHz = 100;

    [Fact]
    public void At_any_spacing_a_run_of_low_values_alarms_within_two_of_them_or_twenty_seconds() =>
        Gen.Int.ForAll(150, seed =>
    {
        var random = new Random(seed);
        double spacingS = Math.Exp(random.Between(Math.Log(0.35), Math.Log(300)));
        double jitter = random.Next(2) * 0.2;
        int normalValues = random.Next(3) == 0 ? random.Next(3) : random.Next(3, 30);
        double lowMmHg = random.Between(35, 85);
        List<(double TimeS, double MmHg)> values = [];
        for (double timeS =
            0; values.Count < normalValues + 3 + 25 / spacingS; timeS += spacingS * (1 + random.Between(-jitter, 0)))
            values.Add((Math.Round(timeS, 1), (values.Count < normalValues ? 125 : lowMmHg) + random.Between(-4, 4)));

        Bench bench = Values(values, isHeld: random.Next(3) == 0).To(values[^1].TimeS + 1);

        double firstS = values[normalValues].TimeS;
        double latestS = Math.Max(firstS + 20, values[normalValues + 1].TimeS + 0.5);
        Assert.InRange(bench.Changes(Alarm.LowPressure)[0].TimeS, firstS, latestS);
        Assert.Empty(bench.Changes(Alarm.SensorFault));
    });

    [Theory]
    [InlineData(1.0)]
    [InlineData(1.0 / 60)]
    public void Values_on_a_slow_clock_alarm_too_and_are_no_fault(double rateHz)
    {
        Bench bench = new Bench(rateHz, (Role.Sbp, t => t < 599 ? 125 : 72)).To(840);

        Assert.InRange(Assert.Single(bench.Changes(Alarm.LowPressure)).TimeS, 600, 620);
        Assert.Empty(bench.Changes(Alarm.SensorFault));
    }

    [Fact]
    public void One_low_value_that_is_held_alarms_but_one_wild_value_in_a_stream_does_not()
    {
        Bench held = new Bench(10, (Role.Sbp, t => t < 60 ? 125 + (int)t % 2 : 72)).To(120);
        Assert.InRange(Assert.Single(held.Changes(Alarm.LowPressure)).TimeS, 60, 80);

        Assert.All([1, 3, 10, 15], spacingS =>
        {
            (double, double)[] values =
                [.. Enumerable.Range(0, 31).Select(i => (1.0 * i * spacingS, i % 10 == 0 ? 60.0 : 125))];
            Assert.Empty(Values(values).To(40 * spacingS + 60).Changes(Alarm.LowPressure));
        });
    }

    [Theory]
    [InlineData(1, 30, 35)]
    [InlineData(60, 150, 170)]
    public void Values_that_stop_coming_are_a_fault_by_their_own_spacing(double spacingS, double soonestS, double latestS)
    {
        Bench bench = Values([.. Enumerable.Range(0, 11).Select(i => (i * spacingS, 125.0))]).To(10 * spacingS + 200);

        Assert.InRange(Assert.Single(bench.Changes(Alarm.SensorFault)).TimeS - 10 * spacingS, soonestS - 1, latestS);
    }

    [Theory]
    [InlineData(12)]
    [InlineData(19)]
    [InlineData(28)]
    [InlineData(75)]
    [InlineData(220)]
    public void A_low_wave_alarms_at_any_pulse_rate_and_a_good_one_never(double bpm)
    {
        Bench low = Wave(t => t < 60 ? 70 + 55 * Synthetic.Pulse(t, bpm) : 62 + 16 * Synthetic.Pulse(t, bpm)).To(100);
        Bench good = Wave(t => 45 + 55 * Synthetic.Pulse(t, bpm)).To(100);

        Assert.InRange(Assert.Single(low.Changes(Alarm.LowPressure)).TimeS, 60, 80);
        Assert.Empty(good.Changes(Alarm.LowPressure));
    }

    [Fact]
    public void A_wave_that_swings_with_the_breath_alarms_by_its_middle_beats()
    {
        Bench Swinging(double systolicMmHg) =>
            Wave(t => systolicMmHg - 35 + 3 * Math.Sin(1.5 * t)
                + (35 + 3 * Math.Sin(1.5 * t)) * Synthetic.Pulse(t, 80)).To(60);

        Assert.NotEmpty(Swinging(86).Changes(Alarm.LowPressure));
        Assert.Empty(Swinging(96).Changes(Alarm.LowPressure));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Weak_ectopic_beats_do_not_drag_a_good_pressure_under_the_limit(int beatsInGroup)
    {
        bool IsWeak(double timeS) => (int)(timeS * 80 / 60) % beatsInGroup > 0;

        Bench wave = Wave(t => 55 + (IsWeak(t) ? 22 : 55) * Synthetic.Pulse(t, 80)).To(90);
        Bench values = Values(
            [.. Enumerable.Range(0, 120).Select(i => (0.7 * i, i % beatsInGroup > 0 ? 77.0 : 110))]).To(85);

        Assert.Empty(wave.Changes(Alarm.LowPressure));
        Assert.Empty(values.Changes(Alarm.LowPressure));
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.1333)]
    [InlineData(0.2)]
    [InlineData(20)]
    public void A_scale_that_cannot_be_mmHg_is_a_fault_and_no_pressure(double scale)
    {
        Bench wave = new Bench(RateHz, (Role.Abp, t => scale * Healthy(t))).To(60);
        Bench values = new Bench(1, (Role.Sbp, _ => scale * 125)).To(60);

        Assert.All([wave, values], bench =>
        {
            Assert.Contains("calibration and unit", Assert.Single(bench.Monitor.Alarms.Active).Reason);
            Assert.Empty(bench.Outputs.OfType<PressureRow>());
        });
    }

    [Theory]
    [InlineData(0, 300, 35)]
    [InlineData(-8, 250, 22)]
    [InlineData(2, 2, 45)]
    public void Zeroing_and_flushing_are_a_fault_and_raise_no_red_alarm(
        double zeroMmHg, double flushMmHg, double afterMmHg)
    {
        double? Line(double t) =>
            t switch { < 60 => null, < 85 => zeroMmHg, < 95 => flushMmHg, < 115 => afterMmHg, _ => null };

        Bench wave = Wave(t => Line(t) ?? Healthy(t)).To(200);
        Bench values = new Bench(0.5, (Role.Sbp, t => Line(t) ?? 125)).To(200);

        Assert.All([wave, values], bench =>
        {
            Assert.Empty(bench.Changes(Alarm.LowPressure));
            Assert.NotEmpty(bench.Changes(Alarm.SensorFault));
            Assert.Empty(bench.Monitor.Alarms.Active);
        });
    }

    [Theory]
    [InlineData(75, 20)]
    [InlineData(40, 60)]
    public void A_pressure_that_stays_low_after_a_flush_still_alarms(double systolicMmHg, double withinS)
    {
        Bench wave = Wave(
            t => t switch { < 60 => Healthy(t), < 65 => 300, _ => systolicMmHg * (0.6 + 0.4 * Synthetic.Pulse(t, 80)) });
        var values = new Bench(1, (Role.Sbp, t => t switch { < 60 => 125, < 65 => 300, _ => systolicMmHg }));

        Assert.All([wave, values], bench =>
            Assert.InRange(bench.To(130).Changes(Alarm.LowPressure)[0].TimeS - 65, 0, withinS));
    }

    [Theory]
    [InlineData(80, true)]
    [InlineData(62, false)]
    public void A_narrow_pulse_round_a_mean_that_has_held_says_to_check_the_line(double footMmHg, bool isDamped) =>
        Assert.All([(60, 50), (61.3, 80), (62.1, 130)], ((double FromS, double Bpm) start) =>
        {
            double Pulse(double timeS) => Synthetic.Pulse(timeS, start.Bpm);
            Bench bench = Wave(t => t < start.FromS ? 70 + 50 * Pulse(t) : footMmHg + 7 * Pulse(t)).To(90);

            string reason = bench.Changes(Alarm.LowPressure)[0].Reason;
            Assert.Equal(isDamped, reason.Contains("check the line and take a cuff reading"));
            Assert.Contains("Go to the patient", reason);
        });

    [Fact]
    public void A_low_value_on_the_last_sample_alarms()
    {
        Bench bench = Values([(0, 125), (60, 125), (120, 72)]).To(120.1);

        bench.Monitor.Finish();

        Assert.NotNull(bench.Active(Alarm.LowPressure));
    }

    [Fact]
    public void A_low_wave_alarms_beside_values_that_are_good()
    {
        var bench = new Bench(RateHz, (Role.Sbp, _ => 125), (Role.Abp, t => t < 30 ? Healthy(t) : Low(t)));

        Assert.NotNull(bench.To(50).Active(Alarm.LowPressure));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(0)]
    [InlineData(35)]
    public void The_alarm_of_a_wave_that_ends_while_low_lasts_until_a_good_reading(double afterMmHg)
    {
        Bench bench = Wave(t => t switch { < 30 => Healthy(t), < 60 => Low(t), _ => afterMmHg }).To(200)
            .Do(new AcknowledgeCommand());
        Assert.NotNull(bench.Active(Alarm.LowPressure));

        bench.Cuff(210, 125).To(600);

        Assert.True(bench.Changes(Alarm.LowPressure)[^1] is { State: AlarmState.Cleared, TimeS: 210 });
    }

    [Fact]
    public void A_new_limit_ends_the_alarm_of_a_lost_wave_only_if_the_wave_was_not_under_it()
    {
        Bench bench = Wave(t => t < 30 ? Low(t) : double.NaN).To(60).Do(new AcknowledgeCommand());

        Assert.Contains("signal has since been lost", bench.Do(new LimitsCommand(80)).Active(Alarm.LowPressure)!.Reason);
        Assert.Null(bench.Do(new LimitsCommand(70)).Active(Alarm.LowPressure));
    }

    [Fact]
    public void A_good_reading_does_not_end_the_alarm_of_a_wave_that_is_still_low()
    {
        Bench bench = Wave(Low).To(30).Do(new AcknowledgeCommand()).Cuff(40, 125).To(100);

        Assert.True(bench.Active(Alarm.LowPressure) is { State: AlarmState.Acknowledged });
    }

    [Fact]
    public void A_new_low_reading_or_a_further_fall_breaks_a_pause()
    {
        Bench cuff = new Bench(1).Cuff(10, 84).Do(new PauseAudioCommand());
        Bench wave = Wave(t => Low(t) + (t < 30 ? 10 : -5)).To(29).Do(new PauseAudioCommand());
        Assert.All([cuff, wave], bench => Assert.Null(bench.Monitor.Alarms.Sounding));

        cuff.Cuff(40, 62);
        wave.To(45);

        Assert.All([cuff, wave], bench => Assert.Equal(AlarmPriority.High, bench.Monitor.Alarms.Sounding));
    }

    [Fact]
    public void A_low_reading_that_the_rules_doubt_is_one_alarm_and_still_starts_a_cuff()
    {
        var bench = new Bench(25, (Role.ArterialLine, t => -150 + Synthetic.Pump(t, 1)));
        bench.Do(new StartCommand(SystolicMmHg: 130)).Cuff(60, 84).To(120);

        Assert.Equal(Verdict.Rejected, bench.Monitor.Facts.Cuff!.Verdict);
        Assert.DoesNotContain("limit", bench.Monitor.Facts.Cuff.Reason);
        Assert.Equal(Alarm.LowPressure, Assert.Single(bench.Outputs.OfType<AlarmChanged>()).Alarm);
        Assert.True(bench.Monitor.TakeCuffRequest());
        Assert.Null(bench.Do(new AcknowledgeCommand(Alarm.LowPressure)).Monitor.Alarms.Sounding);
    }

    private static double Healthy(double timeS) => 75 + 50 * Synthetic.Pulse(timeS, 80);

    private static double Low(double timeS) => 50 + 25 * Synthetic.Pulse(timeS, 80);

    private static Bench Wave(Func<double, double> mmHg)
    {
        var random = new Random(1);
        return new Bench(RateHz, (Role.Abp, timeS => mmHg(timeS) + random.Normal(0.3)));
    }

    /// <summary>An <c>sbp</c> channel on a 10 Hz clock, with each value alone at its time or held until the next.</summary>
    private static Bench Values(IEnumerable<(double TimeS, double MmHg)> values, bool isHeld = false)
    {
        Dictionary<double, double> bySample =
            values.ToDictionary(value => Math.Round(10 * value.TimeS), value => value.MmHg);
        double last = double.NaN;
        double At(double timeS)
        {
            last = bySample.GetValueOrDefault(Math.Round(10 * timeS), isHeld ? last : double.NaN);
            return last;
        }

        return new Bench(10, (Role.Sbp, At));
    }
}
