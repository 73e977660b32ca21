using CsCheck;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Methods.Feedback;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Research;
using EdgeIdh.Simulation;
using MathNet.Numerics.LinearAlgebra;

namespace EdgeIdh.Tests.Methods;

public sealed class FeedbackTests
{
    [Theory]
    [InlineData(75, 100, 100, 140, 0, null)]
    [InlineData(90, 75, 200, 135, 0.26, null)]
    [InlineData(75, 40, 200, 115, 0.98, 288)]
    public void The_worked_cases_give_their_errors_and_only_the_failing_one_alarms(
        double rateBpm, double work, double resistance, double ringMmHg, double errorSd, int? alarmStep)
    {
        (FeedbackFilter filter, FeedbackRule rule) = (new(140, 75), new());
        int? first = null;
        for (int step = 1; step <= 720; step++)
        {
            double Ramp(double from, double to) => double.Lerp(from, to, Math.Min(1, step / 360.0));
            (double meanSd, bool holds) =
                rule.Step(filter.Step((Ramp(75, rateBpm), Ramp(100, work), Ramp(100, resistance)), null,
                Ramp(140, ringMmHg), 0, 0), Ramp(100, resistance));
            first ??= holds ? step : null;
            if (step == 360)
                Assert.Equal(errorSd, meanSd, 0.02);
        }

        Assert.Equal(alarmStep is null, first is null);
        Assert.InRange(first - alarmStep ?? 0, -3, 3);
    }

    [Fact]
    public void The_feedback_filters_Jacobian_agrees_with_central_differences() =>
        Gen.Select(Gen.Double[0.06, 1].Array[4], Gen.Double[-0.01, 0.01].Array[13], Gen.Double[0, 3], Gen.Bool).ForAll(200, input =>
        {
            var filter = new FeedbackFilter(140, 75);
            Vector<double> x = Vector<double>.Build.Dense([.. input.Item1, .. input.Item2]);
            x[3] = input.Item4 ? x[3] : 0.03;
            Matrix<double> jacobian = Matrix<double>.Build.DenseOfArray(filter.Transition([.. x], input.Item3).Jacobian);
            Vector<double> Next(Vector<double> from) => Vector<double>.Build.Dense(filter.Transition([.. from], input.Item3).Next);
            for (int i = 0; i < FeedbackFilter.States; i++)
            {
                Vector<double> nudge = Vector<double>.Build.Dense(FeedbackFilter.States, j => i == j ? 1e-6 : 0);
                Assert.True(((Next(x + nudge) - Next(x - nudge)) / 2e-6 - jacobian.Column(i)).InfinityNorm() < 1e-7);
            }
        });

    [Fact]
    public void The_artery_filters_Jacobian_agrees_with_central_differences() =>
        Gen.Select(Gen.Double[-3, 3].Array[3], Gen.Double[-5, -1.3]).ForAll(300, input =>
        {
            double[] x = [.. input.Item1, input.Item2];
            var filter = new ArteryFilter();
            double Next(int nudged, double by, out ArteryStates row)
            {
                double At(int i) => i == nudged ? x[i] + by : x[i];
                return filter.NextVolume(new ArteryStates(At(0), At(1), At(2), At(3)), out row);
            }

            Next(0, 0, out ArteryStates slopes);
            foreach ((int i, double slope) in new[] { slopes.P, slopes.V, slopes.C, slopes.T }.Index())
                Assert.Equal((Next(i, 1e-6, out _) - Next(i, -1e-6, out _)) / 2e-6, slope, 1e-7);
        });

    [Fact]
    public void The_artery_filter_finds_a_known_compliance_and_lag()
    {
        var filter = new ArteryFilter();
        double volume = 0, keep = Math.Exp(-0.005 / 0.07);
        foreach (double pressure in Synthetic.Sample(200, 120, t => 3 * (Synthetic.Pulse(t, 70) - 0.22)))
            filter.Step(pressure, volume += (1 - keep) * (0.6 * pressure - volume), doubt: 1);

        Assert.Equal(0.6, filter.Compliance, 0.03);
        Assert.Equal(0.07, filter.LagS, 0.012);
    }

    [Theory]
    [InlineData(55, 1000)]
    [InlineData(75, 250)]
    [InlineData(110, 125)]
    public void A_doubling_of_resistance_is_read_within_thirty_seconds_and_a_weaker_pulse_is_not_taken_for_it(double bpm, double rateHz)
    {
        var random = new Random(1);
        double Pressure(double t) => Synthetic.RingPulse(t, bpm, 1) * (t < 303 ? 1 : 0.7);
        (double charge, double volume) = (0, 0);
        double Ring(double t) => Pressure(t) - (charge += (Pressure(t) - charge) * Math.Tau * 0.16 / rateHz) + random.Normal(0.005);
        double Ppg(double t) =>
            2 + 0.03 * ((volume += (Pressure(t) / Math.Sqrt(t < 183 ? 1 : 2) - volume) * (1
            - Math.Exp(-1 / (0.04 * rateHz)))) + random.Normal(0.005));
        Bench bench = new Bench(rateHz, (Role.Ring, Ring), (Role.Ppg, Ppg)).Do(new StartCommand(SystolicMmHg: 140, DiastolicMmHg: 80)).To(400);

        Assert.All(bench.Rows.Where(row => row.TimeS is >= 50 and <= 180), row => Assert.InRange(row.Feedback!.Value.ResistancePercent, 93, 107));
        Assert.All(bench.Rows.Where(row => row.TimeS >= 213), row => Assert.InRange(row.Feedback!.Value.ResistancePercent, 175, 225));
        Assert.False(double.IsNaN(bench.RowAt(400).Feedback!.Value.ErrorSd));
    }

    [Theory]
    [InlineData(Scenario.Motion)]
    [InlineData(Scenario.AtrialFibrillation)]
    public void Resistance_follows_the_simulated_finger_through_movement_and_an_irregular_pulse(Scenario scenario)
    {
        var settings = new SimulationSettings(scenario, 3, Minutes: 40) { RateHz = 250 };
        List<double> truth = [];
        for (var course = new Simulator(settings with { RateHz = 50 }); course.TryRead(out _);)
            truth.Add(course.Truth.FingerResistancePercent);

        double[] errors = [.. Bench.Run(SimulatedSession.Feed(new Simulator(settings))).OfType<FeatureRow>().Where(row => row.Feedback is not null)
            .Select(row => Math.Abs(row.Feedback!.Value.ResistancePercent / truth[(int)row.TimeS - 8] - 1))];

        Assert.True(errors.Length > 250, $"{errors.Length} rows");
        Assert.InRange(errors.Average(), 0, 0.08);
    }
}
