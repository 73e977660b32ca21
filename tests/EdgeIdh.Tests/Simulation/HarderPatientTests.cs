using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Simulation;

public sealed class HarderPatientTests
{
    public static TheoryData<SessionKind> Kinds { get; } = [.. Enum.GetValues<SessionKind>()];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_session_of_a_chosen_kind_does_what_its_truth_says(SessionKind kind)
    {
        Assert.All(Enumerable.Range(0, 12), seed =>
        {
            var simulator = new Simulator(CuffAlone(seed) with { Kind = kind });
            Truth[] under = [.. Run(simulator).Where(truth => truth.SystolicMmHg < simulator.Outcome.LimitMmHg)];

            Assert.Equal(kind, simulator.Outcome.Kind);
            Assert.Equal(kind is SessionKind.Calm or SessionKind.Dip, under.Length == 0);
            Assert.Equal(under.Length == 0 ? null : under[0].TimeS, simulator.Outcome.FallS);
        });
    }

    [Theory]
    [InlineData(Scenario.GradualIdh, 130, 500)]
    [InlineData(Scenario.DilatingIdh, 5, 70)]
    public void The_finger_is_tight_in_a_constricting_fall_and_open_in_a_dilating_one(
        Scenario scenario, double leastPercent, double mostPercent)
    {
        IEnumerable<double> percents = Enumerable.Range(0, 5)
            .Select(seed => Run(new Simulator(CuffAlone(seed) with { Scenario = scenario })))
            .Select(session => session.First(truth => truth.SystolicMmHg < 90).FingerResistancePercent);

        Assert.InRange(percents.Median(), leastPercent, mostPercent);
    }

    [Fact]
    public void A_dip_recovers_with_no_help()
    {
        Assert.All(Enumerable.Range(0, 5), seed =>
        {
            // The stable session of the same seed has the same fluid removal and the same wander.
            double[] stable = [.. Pressures(CuffAlone(seed) with { Scenario = Scenario.Stable })];
            double[] dipping = [.. Pressures(CuffAlone(seed) with { Scenario = Scenario.Dip })];
            double[] dropsMmHg = [.. stable.Zip(dipping, (usual, dipped) => usual - dipped)];

            Assert.InRange(dropsMmHg.Max(), 10, 50);
            Assert.Equal(0, dropsMmHg[Array.IndexOf(dropsMmHg, dropsMmHg.Max()) + 1800], tolerance: 0.1);
        });
    }

    [Fact]
    public void Extra_readings_change_neither_the_patient_nor_the_other_readings()
    {
        SimulationSettings settings = CuffAlone(3) with { Kind = SessionKind.GradualDilating };
        var left = new Simulator(settings);
        var pestered = new Simulator(settings);

        Truth[] pesteredTruth = Run(pestered, eachSecond: now =>
        {
            if (now.TimeS % 1800 == 1200)
                pestered.StartCuff();
        });

        Assert.Equal(Run(left), pesteredTruth);
        Assert.ProperSubset(Readings(pestered), Readings(left));
    }

    [Fact]
    public void Without_routine_readings_the_cuff_reads_before_dialysis_and_then_only_when_asked()
    {
        var simulator = new Simulator(CuffAlone(1) with { HasRoutineReadings = false });
        Run(simulator, eachSecond: now =>
        {
            if (now.TimeS == 1000)
                simulator.Cuff.RequestReading();
        });

        Assert.Collection(
            Readings(simulator).Select(reading => reading.TimeS).Order(),
            timeS => Assert.Equal(0, timeS),
            timeS => Assert.InRange(timeS, 1045, 1119));
    }

    [Fact]
    public void A_nurse_who_waits_for_the_alarm_treats_only_when_told()
    {
        var simulator = new Simulator(CuffAlone(2) with { Scenario = Scenario.SuddenIdh, NurseWaitsForAlarm = true });
        int toldS = (int)simulator.Outcome.FallS!.Value + 1200;

        Truth[] session = Run(simulator, eachSecond: now =>
        {
            if (now.TimeS == toldS)
                simulator.Treat();
        });

        Assert.Equal(toldS, simulator.TreatedS);
        Assert.True(session[toldS].SystolicMmHg < 90);
        Assert.True(session[toldS + 900].SystolicMmHg > 100);
    }

    [Fact]
    public void The_finger_sensors_alone_give_the_samples_that_they_give_among_all()
    {
        var settings = new SimulationSettings(Scenario.Random, Seed: 4, Minutes: 2) { RateHz = 100 };

        Assert.Equal(Samples(settings, Role.Ppg), Samples(settings with { Sensors = SensorSet.Finger }, Role.Ppg));
    }

    [Fact]
    public void The_fingers_own_tone_moves_its_pulse_by_a_quarter()
    {
        Truth[] still = Run(new Simulator(CuffAlone(1) with { Scenario = Scenario.Stable, Minutes = 1440 }));
        Truth[] moved = Run(new Simulator(CuffAlone(1) with { Scenario = Scenario.WanderingTone, Minutes = 1440 }));
        double[] logPulses =
            [.. still.Zip(moved, (a, b) => 0.5 * Math.Log(a.FingerResistancePercent / b.FingerResistancePercent))];

        Assert.Equal(0.25, Math.Sqrt(Statistics.Variance(logPulses)), tolerance: 0.04);
    }

    [Theory]
    [InlineData(Scenario.ColdHand, Role.Ppg)]
    [InlineData(Scenario.Refit, Role.Ppg)]
    [InlineData(Scenario.Refit, Role.Ring)]
    [InlineData(Scenario.EctopicBeats, Role.Ecg)]
    [InlineData(Scenario.LineDrift, Role.ArterialLine)]
    public void A_nuisance_disturbs_its_sensor_and_leaves_the_pressure_alone(Scenario nuisance, Role role)
    {
        var stable = new SimulationSettings(Scenario.Stable, Seed: 2, Minutes: 20) { RateHz = 50 };
        SimulationSettings disturbed = stable with { Scenario = nuisance };
        double[] usual = Samples(stable, role);
        double[] changes = [.. Samples(disturbed, role).Zip(usual, (sample, before) => Math.Abs(sample - before))];

        Assert.Equal(0, changes.Take(changes.Length / 4).Max(), tolerance: 1e-3);
        Assert.True(changes.Chunk(500).Max(chunk => chunk.Average()) > 0.1 * Math.Sqrt(Statistics.Variance(usual)));
        Assert.Equal(Pressures(stable), Pressures(disturbed));
    }

    [Fact]
    public void At_its_own_heart_rate_a_recorded_pulse_comes_back_at_the_finger()
    {
        const int RateHz = 250;
        var settings = new SimulationSettings(Scenario.Stable, Seed: 1) { RateHz = RateHz };
        Truth start = new Simulator(settings).Truth;
        int length = (int)(RateHz * 60 / start.HeartRateBpm);
        double PulseAt(int sample) => Synthetic.RingPulse((double)sample / RateHz, start.HeartRateBpm, 1);
        double[] beat = [.. Enumerable.Range(0, length).Select(PulseAt)];
        SessionPlan plan = SessionPlan.Draw(settings with { Pulse = new PulseShape("made", beat, length / 250.0) });
        var heart = new Heart(plan, RateHz);
        var arteries = new Arteries(plan, RateHz);

        double[] fingerMmHg = new double[10 * RateHz];
        for (int second = 0; second < 10; second++)
        {
            heart.Step(start with { TimeS = second }, isDrawn: true);
            arteries.Step(start, heart.EjectionMmHg, fingerMmHg.AsSpan(second * RateHz, RateHz));
        }

        double[][] windows = [.. Enumerable.Range(7 * RateHz, length).Select(i => fingerMmHg[i..(i + length)])];
        double[] best = windows.MaxBy(window => Statistics.Correlation(window, beat))!;
        Assert.True(Statistics.Correlation(best, beat) > 0.99);
        Assert.InRange((best.Max() - best.Min()) / (start.SystolicMmHg - start.DiastolicMmHg), 0.85, 1.15);
    }

    [Fact]
    public void Every_real_pulse_gives_the_ring_a_beat_for_each_of_the_hearts()
    {
        Assert.All(RealPatients.Pulses, pulse =>
        {
            var simulator = new Simulator(
                new SimulationSettings(Scenario.Stable, Seed: 1, Minutes: 1)
                {
                    RateHz = 100,
                    Sensors = SensorSet.Ring,
                    Pulse = pulse,
                });
            int beats = 0;
            simulator.Heart.OnBeat = _ => beats++;

            int found = Bench.Run(new SourceFeed(simulator)).OfType<BeatRow>().Count();
            Assert.True(Math.Abs(found - beats) <= 0.1 * beats, $"{pulse.Name}: {found} of {beats}");
        });
    }

    [Fact]
    public void The_true_pressure_follows_a_real_course_until_the_nurse_steps_in()
    {
        var courses = RealPatients.IntensiveCareCourses.Take(10).Concat(RealPatients.DialysisCourses.Take(10));
        Assert.All(courses, course =>
        {
            Truth[] session = Run(new Simulator(CuffAlone(1) with { Course = course, NurseWaitsForAlarm = true }));

            Assert.True(session.Max(truth => Math.Abs(truth.SystolicMmHg - course.SystolicMmHgAt(truth.TimeS))) < 1e-9);
            Assert.True(session.All(truth => truth.DiastolicMmHg > 10 && truth.DiastolicMmHg < truth.SystolicMmHg - 5));
        });
    }

    private static SimulationSettings CuffAlone(int seed) => new(Scenario.Random, seed) { Sensors = SensorSet.None };

    private static IEnumerable<double> Pressures(SimulationSettings settings) =>
        Run(new Simulator(settings with { Sensors = SensorSet.None })).Select(truth => truth.SystolicMmHg);

    private static Truth[] Run(Simulator simulator, Action<Truth>? eachSecond = null)
    {
        List<Truth> session = [];
        do
        {
            session.Add(simulator.Truth);
            eachSecond?.Invoke(simulator.Truth);
        }
        while (simulator.TryRead(out _));
        return [.. session];
    }

    private static HashSet<CuffReading> Readings(Simulator simulator)
    {
        HashSet<CuffReading> readings = [];
        while (simulator.Cuff.TryTake(out CuffReading reading))
            readings.Add(reading);
        return readings;
    }

    private static double[] Samples(SimulationSettings settings, Role role)
    {
        var simulator = new Simulator(settings);
        List<double> samples = [];
        while (simulator.TryRead(out SampleBlock block))
            samples.AddRange(block[simulator.Layout.IndexOf(role)]);
        return [.. samples];
    }
}
