using CsCheck;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Analysis.Schedule;

namespace EdgeIdh.Tests.Monitoring;

public sealed class ScheduleTests
{
    private const double HourS = 3600;

    [Fact]
    public void A_sensor_can_only_bring_a_reading_forward_whatever_it_shows()
    {
        Gen<double[]> strengths = Gen.Frequency((5, Gen.Double[-3, 6]), (1, Gen.Const(double.NaN))).Array[12];
        Gen<(int, int)[]> readings = Gen.Select(Gen.Int[1, 3600], Gen.Int[70, 200]).Array[0, 6];
        int broughtForward = 0;
        Gen.Select(strengths, strengths, readings).Sample((first, second, taken) =>
        {
            double[] DueTimesS(params double[][] sensors)
            {
                Bench bench = WithSigns([.. sensors.Select(ByFiveMinutes)]);
                foreach ((int timeS, int mmHg) in taken.Order())
                    bench.Cuff(timeS, mmHg);
                return [.. bench.To(HourS).Rows.Select(row => row.CuffDue!.TimeS)];
            }

            double[] withNone = DueTimesS();
            double[] withOne = DueTimesS(first);
            double[] withBoth = DueTimesS(first, second);
            Assert.All(withOne.Zip(withNone), due => Assert.True(due.First <= due.Second));
            Assert.All(withBoth.Zip(withOne), due => Assert.True(due.First <= due.Second));
            broughtForward += withOne.SequenceEqual(withNone) ? 0 : 1;
        }, iter: 40, threads: 1);

        Assert.NotEqual(0, broughtForward);
    }

    [Fact]
    public void The_nearer_the_limit_the_sooner_the_next_reading()
    {
        double[] waitsS = [.. Enumerable.Range(90, 60).Select(mmHg => DueAfter(mmHg).TimeS)];

        Assert.Equal(waitsS.Order(), waitsS);
        Assert.Equal(240, waitsS[0]);
        Assert.Equal(2100, waitsS[^1]);
    }

    [Fact]
    public void A_fall_from_190_is_followed_closely_long_before_the_limit()
    {
        ReadingDue steady = new Bench(1).Cuff(1, 160).Cuff(1800, 145).To(1805).Rows[^1].CuffDue!;
        ReadingDue falling = new Bench(1).Cuff(1, 190).Cuff(1800, 145).To(1805).Rows[^1].CuffDue!;

        Assert.InRange(falling.TimeS - 1800, 600, 900);
        Assert.True(falling.TimeS < steady.TimeS - 600);
        Assert.Equal("Pressure has come down from 190 to 145 in 30 min.", falling.Reason);
    }

    [Fact]
    public void Frequent_falls_and_fast_fluid_removal_each_shorten_the_wait()
    {
        var falls = new PatientHistory("p", [new(2, 88, 120), new(4, 89, 120), new(7, 130, 150)]);
        var neverHigh = new MonitorSettings { Forecast = new() { CuffThreshold = 1 } };
        Bench faller = new Bench(neverHigh, 1).Do(new StartCommand("p", SystolicMmHg: 150) { History = falls }).To(5);
        Bench fast = new Bench(1).Cuff(1, 150).Do(new MachineMark(new() { InTreatment = true, UfRateMlH = 1300 }, 1));

        Assert.True(faller.Rows[^1].CuffDue is { TimeS: 1575, Cause: DueCause.History });
        Assert.True(fast.To(1500).Rows[^1].CuffDue is { TimeS: 1576, Cause: DueCause.FluidRate });
    }

    [Fact]
    public void A_patient_who_lives_just_over_their_own_limit_is_soon_left_for_a_quarter_of_an_hour()
    {
        Bench bench = new Bench(1).Do(new LimitsCommand(80)).Cuff(1, 85);

        List<double> timesS = Nurse(bench, untilS: 2 * HourS, systolicMmHg: 85);

        Assert.InRange(timesS[0], 240, 420);
        Assert.Equal(900, timesS[^1] - timesS[^2], tolerance: 60);
        Assert.Empty(bench.Changes(Alarm.IdhForecast));
    }

    [Fact]
    public void A_machine_that_measures_each_half_hour_keeps_a_well_patients_chair_silent()
    {
        var bench = new Bench(1);
        foreach ((int halfHours, int mmHg) in ((int[])[148, 141, 150, 139, 135, 140, 133, 137]).Index())
            bench.Cuff(1800 * halfHours, mmHg);

        Assert.Empty(bench.To(4 * HourS).Outputs.OfType<AlarmChanged>());
    }

    [Fact]
    public void A_sign_calls_the_cuff_while_it_grows_and_not_while_it_stays_and_never_sounds_the_forecast()
    {
        Bench bench = WithSigns(timeS => Math.Clamp((timeS - HourS) / 300, 0, 2.5)).Cuff(3000, 140);

        List<double> timesS = Nurse(bench, untilS: 6000, systolicMmHg: 140);

        Assert.Equal(2, timesS.Count);
        Assert.All(timesS, timeS => Assert.InRange(timeS, HourS, 4500));
        AlarmChanged prompt = bench.Changes(Alarm.CheckPressure).First(change => change.TimeS > HourS);
        Assert.Equal(AlarmPriority.Low, prompt.Priority);
        Assert.StartsWith("A test sign. The last reading, 140", prompt.Reason);
        Assert.Equal("A test sign.", bench.Rows[^1].SensorSigns);
        Assert.Empty(bench.Changes(Alarm.IdhForecast));
    }

    [Fact]
    public void A_sign_that_is_always_wrong_spends_its_budget_and_hides_no_routine_reading()
    {
        Bench bench = WithSigns(timeS => Math.Floor(timeS / 900) * 5).Cuff(1, 150);

        List<double> timesS = Nurse(bench, untilS: 4 * HourS, systolicMmHg: 150);

        int calls = bench.Changes(Alarm.CheckPressure).Count(change => change.Reason.Contains("test sign"));
        Assert.InRange(calls, 2, 2 + 3);
        Assert.All(timesS.Zip(timesS.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 0, 2100 + 60));
    }

    [Fact]
    public void A_low_estimate_asks_though_a_drifting_line_has_spent_its_budget()
    {
        // The line sinks 2 mmHg a minute. The cuff goes on finding 104, so every call is a wrong one.
        var bench = new Bench(25, (Role.ArterialLine, timeS => Synthetic.Pump(timeS, 1) - 100 - timeS / 30));

        List<double> timesS = Nurse(bench.Cuff(20, 104), untilS: HourS, systolicMmHg: 104);

        Assert.All(timesS.Zip(timesS.Skip(1)), pair => Assert.InRange(pair.Second - pair.First, 0, 300));
        Assert.Contains(bench.Changes(Alarm.CheckPressure)[^6..], change => change.Reason.Contains("is near or under"));
    }

    [Fact]
    public void A_call_outlasts_its_sensor_and_a_nurse_who_quiets_it_hears_it_again_when_the_reading_is_overdue()
    {
        Bench bench = WithSigns(timeS => timeS < 700 ? Math.Floor(timeS / 600) * 3 : double.NaN).Cuff(1, 150).To(800);

        bench.Do(new AcknowledgeCommand()).To(2200);

        Assert.Equal(
            [AlarmState.Raised, AlarmState.Acknowledged, AlarmState.Raised],
            bench.Changes(Alarm.CheckPressure).Select(change => change.State));
        Assert.Equal(2101, bench.Changes(Alarm.CheckPressure)[^1].TimeS);
        Assert.True(bench.Rows[^1].CuffDue is { Cause: DueCause.Sign, TimeS: < 700 });
    }

    [Fact]
    public void A_sensor_that_comes_back_on_a_new_footing_can_call_from_there()
    {
        static double Refitted(double timeS) => timeS switch
        {
            < 1000 => 0.9,
            < 1200 => double.NaN,
            < 1500 => -1,
            _ => 0,
        };

        Bench bench = WithSigns(Refitted).Cuff(900, 130).To(1600);

        Assert.InRange(Assert.Single(bench.Changes(Alarm.CheckPressure)).TimeS, 1500, 1540);
    }

    [Theory]
    [InlineData(MethodRole.Alarm, true)]
    [InlineData(MethodRole.Advisory, false)]
    [InlineData(MethodRole.Shadow, false)]
    public void A_shrinking_pulse_at_the_ring_calls_the_cuff_but_its_squeeze_does_not(MethodRole role, bool calls)
    {
        static double Size(double timeS) => timeS switch
        {
            > 200 and < 235 => 0,
            >= 235 and < 245 => (timeS - 235) / 10,
            _ => Math.Clamp(1 - (timeS - 400) / 200, 0.4, 1),
        };
        var settings = new MonitorSettings { Forecast = new() { MethodRoles = new() { ["ring"] = role } } };

        var bench = new Bench(settings, 100, (Role.Ring, timeS => Size(timeS) * Synthetic.RingPulse(timeS, 70, 1)));
        bench.Cuff(1, 135).Cuff(260, 135).To(600);

        List<AlarmChanged> prompts = bench.Changes(Alarm.CheckPressure);
        Assert.Equal(calls ? 1 : 0, prompts.Count);
        Assert.All(prompts, prompt => Assert.InRange(prompt.TimeS, 420, 520));
        Assert.All(prompts, prompt => Assert.StartsWith("Pulse at the ring down to", prompt.Reason));
    }

    [Fact]
    public void A_cuff_that_may_inflate_is_started_and_the_nurse_is_prompted_only_if_it_fails_or_does_not_answer()
    {
        Bench bench = new Bench(new MonitorSettings { CuffStartsItself = true }, 1).Cuff(1, 150).To(2105);
        Assert.True(bench.Monitor.TakeCuffRequest());

        bench.Cuff(2150, 150).Cuff(4400, 150).To(4500).Do(new CuffFailedMark("No pulse."));

        Assert.Equal(
            ["4340 Raised", "4400 Cleared", "4500 Raised"],
            bench.Changes(Alarm.CheckPressure).Select(change => $"{change.TimeS} {change.State}"));
    }

    [Fact]
    public void A_fixed_schedule_heeds_nothing_but_a_low_reading()
    {
        var settings = new MonitorSettings { Alarms = new() { CuffFixedS = 1800 } };
        var bench = new Bench(settings, 25, (Role.ArterialLine, timeS => Synthetic.Pump(timeS, 1) - 100 - timeS / 30));

        bench.Cuff(20, 150).Cuff(1900, 92).Cuff(3700, 80).To(4100);

        IEnumerable<AlarmChanged> prompts = bench.Changes(Alarm.CheckPressure);
        Assert.Equal([1800, 1900, 3600, 3700, 4000], prompts.Select(change => change.TimeS));
        Assert.Empty(bench.Changes(Alarm.IdhForecast));
    }

    private static ReadingDue DueAfter(int mmHg) =>
        new Bench(1).Do(new StartCommand(SystolicMmHg: mmHg)).To(5).Rows[0].CuffDue!;

    private static Func<double, double> ByFiveMinutes(double[] strengths) =>
        timeS => strengths[Math.Min(strengths.Length - 1, (int)(timeS / 300))];

    private static Bench WithSigns(params Func<double, double>[] strengths)
    {
        MethodList methods = MethodList.BuiltIn;
        foreach ((int number, Func<double, double> strength) in strengths.Index())
            methods = methods.With(new MethodDefinition($"sensor_{number}", _ => new PlayedSign(strength)));
        return new Bench(new MonitorSettings { Methods = methods, Forecast = new() { Model = null } }, 1);
    }

    /// <summary>Looks in each minute, and measures if she is asked to.</summary>
    /// <returns>The times of her readings.</returns>
    private static List<double> Nurse(Bench bench, double untilS, double systolicMmHg)
    {
        List<double> timesS = [];
        for (double timeS = bench.Monitor.TimeS + 60; timeS <= untilS; timeS += 60)
        {
            if (bench.To(timeS).Active(Alarm.CheckPressure) is null)
                continue;

            bench.Cuff(timeS, systolicMmHg);
            timesS.Add(timeS);
        }

        return timesS;
    }

    private sealed class PlayedSign(Func<double, double> strength) : IMethod
    {
        public (bool Ran, string Reason) Status => (true, "Played.");

        public Sign? Sign { get; private set; }

        public void Write(double timeS, NamedValues row) =>
            Sign = double.IsNaN(strength(timeS)) ? null : new Sign(strength(timeS), "a test sign");
    }
}
