using System.Text;
using System.Text.Json.Nodes;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Research;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Monitoring;

public sealed class ForecastTests
{
    [Fact]
    public void The_demos_first_chair_is_warned_ten_minutes_before_it_falls_and_told_why()
    {
        var simulator = new Simulator(new SimulationSettings(Scenario.GradualIdh, 1) { RateHz = 125 });
        List<Output> outputs = [];
        double fallS = double.PositiveInfinity;
        using var feed = SimulatedSession.Feed(simulator);
        SessionRun.Run(feed, new SessionMonitor(feed.Layout, new MonitorSettings(), outputs.Add), null,
            _ => fallS = simulator.Truth.SystolicMmHg < 90 ? Math.Min(fallS, simulator.Truth.TimeS) : fallS, TestContext.Current.CancellationToken);

        AlarmChanged warning = outputs.OfType<AlarmChanged>().First(change => change.Alarm == Alarm.IdhForecast);
        Forecast forecast = outputs.OfType<FeatureRow>().Single(row => row.TimeS == warning.TimeS).Forecast!;
        Assert.InRange(fallS - warning.TimeS, 600, 5400);
        Assert.Equal(AlarmPriority.Medium, warning.Priority);
        Assert.Matches(@"^Estimated pressure is \d+, down \d+ in 15 min, towards the limit of 90", warning.Reason);
        Assert.Equal(1, forecast.Shares.Values.ToArray().Where(double.IsFinite).Sum(), 1e-9);
        Assert.True(double.IsNaN(forecast.Shares["constriction"]), "An advisory method fed the alarm.");
    }

    [Theory]
    [InlineData(null, true, true)]
    [InlineData(MethodRole.Advisory, true, false)]
    [InlineData(MethodRole.Shadow, false, false)]
    public void A_falling_estimate_sounds_the_forecast_on_hardware_unless_its_role_says_otherwise(
        MethodRole? role, bool shown, bool alarms)
    {
        var settings = new MonitorSettings { Forecast = new() { Role = role } };
        var header = new RecordingHeader(new SignalLayout(1, []), settings, SourceKind.Hardware);

        Bench bench = Sinking(header.Settings.Forecast).To(1500);

        Assert.Equal(shown, bench.RowAt(1500).Forecast is not null);
        Assert.Equal(alarms, bench.Active(Alarm.IdhForecast) is not null);
    }

    [Theory]
    [InlineData(true, null, false)]
    [InlineData(true, MethodRole.Alarm, true)]
    [InlineData(false, null, true)]
    [InlineData(false, MethodRole.Advisory, false)]
    public void With_no_pressure_to_back_it_only_a_model_that_is_trusted_sounds(
        bool simulated, MethodRole? role, bool alarms)
    {
        ForecastModel alwaysHigh = ForecastModel.Default with
        {
            TrainedOn = ForecastModel.Default.TrainedOn with { Simulated = simulated },
            Fits = [.. ForecastModel.Default.Fits.Select(fit => fit with { Intercept = 30 })],
        };
        var settings = new MonitorSettings { Forecast = new() { Model = alwaysHigh, Role = role } };

        var bench = new Bench(settings, 25, (Role.ArterialLine, t => Synthetic.Pump(t, 1) - 150));
        bench.Cuff(20, 140).To(700);

        Assert.Equal(alarms, bench.Active(Alarm.IdhForecast) is not null);
        Assert.Equal(alarms, bench.Active(Alarm.CheckPressure) is not null);
    }

    [Fact]
    public void Readings_alone_sound_it_and_it_ends_once_they_have_stopped_falling()
    {
        Bench bench = new Bench(1).Cuff(1, 150).Cuff(1800, 126).Cuff(2700, 102).Cuff(3000, 125).To(4500);

        List<AlarmChanged> changes = bench.Changes(Alarm.IdhForecast);
        Assert.Equal(["2715 Raised", "4200 Cleared"], changes.Select(change => $"{change.TimeS} {change.State}"));
        Assert.StartsWith("Cuff readings have come down from 150 to 102 in 45 min", changes[0].Reason);
    }

    [Fact]
    public void One_that_a_mistyped_reading_raised_is_withdrawn_with_it()
    {
        Bench bench = new Bench(1).Cuff(1, 150).Cuff(900, 95).To(960);

        bench.Do(new OverrideCuffCommand(2, CuffOverride.Withdraw)).To(965);

        Assert.Equal([false, true], bench.Changes(Alarm.IdhForecast).Select(change => change.Withdrawn));
    }

    [Theory]
    [InlineData(MethodRole.Advisory)]
    [InlineData(MethodRole.Shadow)]
    public void Only_a_method_that_may_alarm_feeds_the_risk_and_one_in_shadow_is_not_shown(MethodRole role)
    {
        FeatureRow row = Sinking(new ForecastSettings { MethodRoles = new() { ["cuff"] = role } }).To(1500).RowAt(1500);

        Assert.Null(row.Forecast);
        Assert.Equal(role == MethodRole.Advisory, row.Estimate is not null);
    }

    [Fact]
    public void A_method_that_loses_its_sensor_drops_out_and_with_none_left_the_risk_is_unknown()
    {
        var bench = new Bench(
            100, (Role.Ring, t => t < 500 ? Synthetic.RingPulse(t, 70, 1) : 0), (Role.Ppg, t => t < 600 ? Synthetic.Pulse(t, 70) : 0));
        bench.Cuff(1, 130).To(700);
        RiskCatalogue catalogue = MethodList.BuiltIn.Risk;
        string Sources(double timeS) => catalogue.NamesOf(catalogue.Inputs
            .Where(input => bench.RowAt(timeS).Forecast?.Shares[input.Name] >= 0)
            .Aggregate(Evidence.None, (sources, input) => sources | input.Source));

        Assert.Equal(("readings, ring, nippg", "readings, nippg", ""), (Sources(490), Sources(590), Sources(700)));
        Assert.InRange(bench.RowAt(490).Forecast!.Risk, 0, ForecastModel.Default.Thresholds.Risk / 2);
    }

    [Theory]
    [InlineData("version", "1", "version 1")]
    [InlineData("version", "3", "version 3")]
    [InlineData("inputs", "[\"moon_phase\"]", "other inputs than this version has (moon_phase")]
    [InlineData("usual", "[1]", "numbers do not fit")]
    [InlineData("fits", "[null]", "numbers do not fit")]
    [InlineData("thresholds", "null", "not a whole model")]
    public void A_model_that_does_not_fit_is_refused_by_name(string member, string value, string expected)
    {
        JsonNode model = JsonNode.Parse(File.ReadAllText(Places.Fixture("model-v2.json")))!;
        model[member] = JsonNode.Parse(value);

        string message =
            Assert.Throws<BadInputException>(() =>
            ModelFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(model.ToJsonString())), "ward.json")).Message;

        Assert.StartsWith("ward.json: ", message);
        Assert.Contains(expected, message);
    }

    [Theory]
    [InlineData("model-v2.json")]
    public void A_stored_model_of_each_version_opens_whole(string name)
    {
        using FileStream stored = File.OpenRead(Places.Fixture(name));
        using var again = new MemoryStream();
        ForecastModel model = ModelFile.Read(stored, "fixture").Fused!;
        model.Write(again);

        Assert.Equal(File.ReadAllBytes(Places.Fixture(name)), again.ToArray());
        Assert.NotNull(Sinking(new ForecastSettings { Model = model }).To(600).RowAt(600).Forecast);
    }

    [Fact]
    public void A_model_finds_its_inputs_by_name_whatever_their_order_and_whichever_it_lacks()
    {
        ForecastModel whole = ForecastModel.Default;
        int[] kept = [.. Enumerable.Range(0, whole.Inputs.Length).Where(i => whole.Inputs[i] != "feedback_error").Reverse()];
        T[] Rearranged<T>(T[] values) => [.. kept.Select(i => values[i])];
        using var file = new MemoryStream();
        (whole with
        {
            Inputs = Rearranged(whole.Inputs),
            Usual = Rearranged(whole.Usual),
            Fits = [.. whole.Fits.Select(fit => fit with { Weights = Rearranged(fit.Weights) })],
        }).Write(file);
        file.Position = 0;

        Forecast expected = Sinking(new ForecastSettings()).To(1500).RowAt(1500).Forecast!;
        Forecast actual = Sinking(new ForecastSettings { Model = ModelFile.Read(file, "ward.json").Fused }).To(1500).RowAt(1500).Forecast!;

        Assert.Equal(expected.Risk, actual.Risk, 1e-12);
        Assert.Equal(expected.Shares["pressure_falling"], actual.Shares["pressure_falling"], 1e-12);
        Assert.Equal(expected.Reason, actual.Reason);
    }

    /// <summary>A line pressure that takes the estimate from 135 down to 96 in 25 minutes.</summary>
    private static Bench Sinking(ForecastSettings settings) =>
        new Bench(new MonitorSettings { Forecast = settings }, 25, (Role.ArterialLine, t => -150 - t / 38 + Synthetic.Pump(t, 1))).Cuff(20, 135);
}
