using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Research;
using EdgeIdh.Simulation;
using EdgeIdh.Tests.Signals;

namespace EdgeIdh.Tests.Simulation;

public sealed class SimulatorTests
{
    public static TheoryData<Scenario> Named { get; } = [.. Enum.GetValues<Scenario>().Except([Scenario.Random])];

    [Theory]
    [MemberData(nameof(Named))]
    [Trait("kind", "long")]
    public void The_three_IDH_scenarios_always_fall_under_ninety_and_the_others_never_do(Scenario scenario)
    {
        foreach ((int seed, double minutes) in Enumerable.Range(0, 70).Select(seed => (seed, seed < 30 ? 240.0 : seed < 50 ? 30 : 10)))
        {
            double lowestMmHg = Course(new SimulationSettings(scenario, seed, minutes)).Truth.Min(truth => truth.SystolicMmHg);
            Assert.True(lowestMmHg < 90 == scenario is Scenario.GradualIdh or Scenario.DilatingIdh or Scenario.SuddenIdh, $"seed {seed}, {minutes} min: {lowestMmHg}");
            Assert.True(lowestMmHg > 50);
        }
    }

    [Fact]
    [Trait("kind", "long")]
    public void The_population_is_like_a_real_units()
    {
        (List<Truth> Truth, List<CuffReading> Readings)[] sessions = [.. Enumerable.Range(0, 1000).AsParallel().AsOrdered()
            .Select(seed => Course(new SimulationSettings(Scenario.Random, seed)))
            .Select(course => (course.Truth.Where((_, second) => second % 30 == 0).ToList(), course.Readings))];
        double[] onsetsMin = [.. sessions
            .SelectMany(session => session.Truth.Where(truth => truth.SystolicMmHg < 90).Take(1))
            .Select(truth => truth.TimeS / 60)];
        double[] volumes = [.. Enumerable.Range(1, 4).Select(hour => sessions.Select(session => session.Truth[120 * hour].BloodVolumePercent).Median())];
        double stepSdMmHg = Math.Sqrt(sessions.SelectMany(session => session.Readings.Zip(session.Readings.Skip(1)))
            .Where(pair => pair.Second.TimeS - pair.First.TimeS >= 1500).Average(pair => Math.Pow(pair.Second.SystolicMmHg - pair.First.SystolicMmHg, 2)));

        TestContext.Current.TestOutputHelper!.WriteLine(
            $"Falls in {onsetsMin.Length} of 1000, median {onsetsMin.Median():0} min; "
            + $"readings differ by {stepSdMmHg:0.0} mmHg; volume {string.Join(", ", volumes.Select(v => $"{v:0.0}"))}%.");

        // The simulator is meant to have a fall in 10 to 15% of sessions, most often in the third hour. In real sessions
        // of the HEMOBP data set, readings differ by 16 mmHg.
        Assert.InRange(onsetsMin.Length, 100, 150);
        Assert.InRange(onsetsMin.Median(), 120, 180);
        Assert.InRange(stepSdMmHg, 14.5, 17.5);
        Assert.All(volumes.Zip([95.0, 93, 91, 89]), pair => Assert.Equal(pair.Second, pair.First, 0.7));
    }

    [Fact]
    public void One_patients_sessions_resemble_each_other()
    {
        static double Start(int seed, int patient) => Course(new SimulationSettings(Scenario.Random, seed, 1) { PatientSeed = patient }).Truth[0].SystolicMmHg;

        double[] oneDay = [.. Enumerable.Range(0, 200).Select(p => Start(p, p))];
        double[] anotherDay = [.. Enumerable.Range(0, 200).Select(p => Start(1000 + p, p))];
        Assert.True(Statistics.Correlation(oneDay, anotherDay) > 0.6);
    }

    [Fact]
    public void Constriction_shrinks_the_PPGs_swing_against_the_rings()
    {
        var simulator = new Simulator(new SimulationSettings(Scenario.Compensated, 3) { RateHz = 100 });
        List<(double Resistance, double Ratio)> seconds = [];
        while (simulator.TryRead(out SampleBlock block))
            seconds.Add((simulator.Truth.FingerResistancePercent, Math.Sqrt(Statistics.Variance(block[1]) / Statistics.Variance(block[0]))));

        double resistance = seconds.TakeLast(600).Select(s => s.Resistance).Median() / seconds.Take(600).Select(s => s.Resistance).Median();
        Assert.True(resistance > 1.5);
        Assert.Equal(1 / Math.Sqrt(resistance), seconds.TakeLast(600).Select(s => s.Ratio).Median() / seconds.Take(600).Select(s => s.Ratio).Median(), 0.08);
    }

    [Theory]
    [InlineData(Scenario.Stable, Role.Ecg, 0.995)]
    [InlineData(Scenario.AtrialFibrillation, Role.Ecg, 0.995)]
    [InlineData(Scenario.AtrialFibrillation, Role.Ppg, 0.97)]
    [InlineData(Scenario.AtrialFibrillation, Role.Ring, 0.97)]
    public void The_monitor_finds_the_simulated_beats(Scenario scenario, Role role, double leastF1)
    {
        var simulator = new Simulator(new SimulationSettings(scenario, 5, Minutes: 4));
        List<double> trueS = [];
        simulator.Heart.OnBeat = trueS.Add;

        double[] foundS = [.. Bench.Run(SimulatedSession.Feed(simulator)).OfType<BeatRow>()
            .Where(beat => beat.Source == role)
            .Select(beat => beat.TimeS - (role == Role.Ecg ? 0 : 0.33))];

        Assert.InRange(BeatDetectorTests.F1([.. trueS], foundS), leastF1, 1);
    }

    [Theory]
    [InlineData(Scenario.Stable, "")]
    [InlineData(Scenario.AtrialFibrillation, "")]
    [InlineData(Scenario.RingOff, "SensorFault")]
    [InlineData(Scenario.PumpChange, "")]
    [InlineData(Scenario.SuddenIdh, "LowPressure")]
    public void Each_scenario_raises_what_it_should(Scenario scenario, string expected)
    {
        List<Output> outputs = Bench.Run(SimulatedSession.Feed(new Simulator(new SimulationSettings(scenario, 2, Minutes: 50) { RateHz = 250 })));

        Alarm[] watched = [Alarm.LowPressure, Alarm.SensorFault, Alarm.SamplesLost];
        Assert.Equal(expected, string.Join(' ', watched.Where(alarm => outputs.OfType<AlarmChanged>().Any(change => change.Alarm == alarm))));
        Assert.Equal(scenario == Scenario.PumpChange, outputs.OfType<AlarmChanged>().Any(change => change.Reason.Contains("pump's speed")));
    }

    /// <summary>The slow physiology and the routine cuff alone, without the waveforms.</summary>
    private static (List<Truth> Truth, List<CuffReading> Readings) Course(SimulationSettings settings)
    {
        var plan = SessionPlan.Draw(settings);
        var circulation = new Circulation(plan);
        (List<Truth> truth, List<CuffReading> readings) = ([], []);
        var cuff = new SimulatedCuff(plan) { OnReading = (reading, _) => readings.Add(reading) };
        for (int second = 1; second <= plan.DurationS + 1; circulation.Step(second++))
        {
            truth.Add(circulation.Now);
            cuff.Step(circulation.Now);
        }

        return (truth, readings);
    }
}
