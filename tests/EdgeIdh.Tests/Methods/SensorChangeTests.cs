using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;
using EdgeIdh.Signals.Beats;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Methods;

public sealed class SensorChangeTests
{
    private const double RateHz = 50;

    private readonly Random _random = new(1);

    [Theory]
    [InlineData(30, 0.5)]
    [InlineData(30, 0.8)]
    [InlineData(-30, 3)]
    [InlineData(0, 0.4)]
    public void A_step_in_gain_leaves_the_pulse_at_its_level(double level, double gain)
    {
        Bench bench = Ppg(t => (t < 500 ? 1 : gain) * (level + Pulse(t))).To(900);

        AssertLevel(1, bench.Rows.Where(row => row.Nippg is not null));
        Assert.NotNull(bench.RowAt(560).Nippg);
        Assert.Empty(bench.Changes(Alarm.IdhForecast));
        Assert.Contains("new baseline", Status(bench, "nippg").Reason);
    }

    [Theory]
    [InlineData(30, 30)]
    [InlineData(30, 21)]
    [InlineData(0, 0)]
    public void A_probe_that_is_taken_off_and_refitted_leaves_the_pulse_at_its_level(double level, double newLevel)
    {
        Bench bench = Ppg(t => t switch
        {
            < 500 => level + Pulse(t),
            < 525 => 0,
            _ => newLevel + 0.45 * Pulse(t),
        }).To(700);

        AssertLevel(1, bench.Rows.Where(row => row.Nippg is not null));
        Assert.NotNull(bench.RowAt(600).Nippg);
    }

    [Fact]
    public void A_fall_before_a_step_in_gain_is_not_forgotten()
    {
        Bench bench = Ppg(t => (t < 600 ? 1 : 2) * (30 + Constriction(t, overS: 60) * Pulse(t))).To(700);

        AssertLevel(0.45, [bench.RowAt(595), bench.RowAt(700)]);
    }

    [Theory]
    [InlineData(30, 0.1, 0)]
    [InlineData(30, 30, 40)]
    [InlineData(0, 6, 0)]
    [InlineData(0, 120, 0)]
    public void A_constriction_is_the_patients_even_if_sudden_or_under_a_cuff(double level, double overS, double cuffS)
    {
        Bench bench = Ppg(t => level + (t > 400 && t < 400 + cuffS ? 0 : Constriction(t, overS) * Pulse(t))).To(620);

        AssertLevel(0.45, [bench.RowAt(620)]);
    }

    [Theory]
    [InlineData(Scenario.SuddenIdh, 1)]
    [InlineData(Scenario.GradualIdh, 2)]
    [InlineData(Scenario.Compensated, 3)]
    [InlineData(Scenario.Motion, 4)]
    [InlineData(Scenario.AtrialFibrillation, 5)]
    public void Nothing_that_a_simulated_patient_does_is_put_down_to_the_sensors(Scenario scenario, int seed)
    {
        using var simulator = new Simulator(new SimulationSettings(scenario, seed, Minutes: 20) { RateHz = 125 });
        Role[] roles = [Role.Ring, Role.Ppg];
        PulseTracker[] trackers = [.. roles.Select(role => new PulseTracker(role, 125))];
        SensorChangeDetector[] detectors = [.. roles.Select(role => new SensorChangeDetector(role, 125))];
        var autoGain = new AutoGainDetector();
        int goodBeats = 0;
        while (simulator.TryRead(out SampleBlock block))
        {
            foreach ((int i, Role role) in roles.Index())
            {
                trackers[i].Push(block[simulator.Layout.IndexOf(role)]);
                detectors[i].Push(block[simulator.Layout.IndexOf(role)]);
                trackers[i].Drain((_, beat) =>
                {
                    goodBeats += beat.IsGood ? 1 : 0;
                    Assert.Null(detectors[i].Add(beat));
                    if (role == Role.Ppg)
                        autoGain.Add(beat);
                });
            }
        }

        Assert.False(autoGain.IsFound);
        Assert.True(goodBeats > 1500);
    }

    [Theory]
    [InlineData(Role.Ring)]
    [InlineData(Role.Ppg)]
    public void A_step_in_either_sensors_gain_is_no_change_of_resistance(Role stepped)
    {
        Func<double, double> Sensor(Role role, double level) =>
            t => (t > 100 && role == stepped ? 0.5 : 1) * (level + Pulse(t)) + _random.Normal(0.002);

        Bench bench = new Bench(200, (Role.Ring, Sensor(Role.Ring, 0)), (Role.Ppg, Sensor(Role.Ppg, 30))).To(200);

        double[] percents = [.. bench.Rows.Select(row => row.Columns["pvr_percent"]).Where(double.IsFinite)];
        Assert.All(percents, percent => Assert.Equal(100, percent, tolerance: 10));
        Assert.NotNull(bench.RowAt(200).Feedback);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void A_PPG_centred_as_on_a_screen_never_reassures_unless_its_gain_is_said_to_be_fixed(double middle)
    {
        const double MeanOfPulse = 0.223;
        double Pleth(double t) => middle + Constriction(t, overS: 60) * (Pulse(t) - MeanOfPulse);

        Bench found = Ppg(Pleth).To(400);
        Bench told = new Bench(new MonitorSettings { PpgAutoScaled = false }, RateHz, (Role.Ppg, Pleth)).To(400);

        Assert.All(found.Rows, row => Assert.Null(row.Nippg));
        Assert.Contains("looks auto-scaled", Status(found, "nippg").Reason);
        AssertLevel(1, [told.RowAt(400)]);
        AssertLevel(0.45, [found.To(600).RowAt(600)]);
    }

    [Theory]
    [InlineData("bidmc/bidmc_01_Signals.csv")]
    [InlineData("bidmc/bidmc_10_Signals.csv")]
    [InlineData("challenge2015/a363l.hea")]
    [InlineData("challenge2015/v325l.hea")]
    public void A_real_monitors_PLETH_is_found_to_be_auto_scaled(string name)
    {
        using var file = new SessionFile(Places.PublicData(name), new InputOptions());

        List<Output> outputs = Bench.Run(file);

        Assert.All(outputs.OfType<FeatureRow>(), row => Assert.Null(row.Nippg));
        MethodAccounted account = outputs.OfType<MethodAccounted>().Single(each => each.Method == "nippg");
        Assert.Contains("looks auto-scaled", account.Reason);
    }

    private static double Pulse(double timeS) => Synthetic.Pulse(timeS, bpm: 68);

    /// <summary>The pulse's size, which falls to 0.45 from 400 s on.</summary>
    private static double Constriction(double timeS, double overS) =>
        double.Lerp(1, 0.45, Math.Clamp((timeS - 400) / overS, 0, 1));

    private static MethodStatus Status(Bench bench, string method) =>
        bench.Monitor.Methods.Single(status => status.Method == method);

    private static void AssertLevel(double level, IEnumerable<FeatureRow> rows) =>
        Assert.All(rows, row => Assert.Equal(level, row.Nippg!.Value.Level, tolerance: 0.06));

    private Bench Ppg(Func<double, double> signal) => new(RateHz, (Role.Ppg, t => signal(t) + _random.Normal(0.004)));
}
