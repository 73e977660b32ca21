using System.Text.Json.Nodes;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats;
using EdgeIdh.Methods;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Research;
using EdgeIdh.Tests.Chair;

namespace EdgeIdh.Tests.Monitoring;

/// <summary>What it takes to add a method, and what one that fails can cost.</summary>
public sealed class MethodTests : IDisposable
{
    private const int RateHz = 100;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_sixth_methods_column_follows_the_released_ones_in_the_table_and_it_gives_its_account()
    {
        IEnumerable<string> lines = Enumerable.Range(0, 10 * RateHz).Select(i => $"{i / 100.0},{Ppg(i / 100.0)}\n");
        string input = _folder.Write("in.csv", $"time_s,ppg\n{string.Concat(lines)}");
        string[] Analyse(string name, MonitorSettings settings)
        {
            var request = new AnalysisRequest(input, _folder[name], new InputOptions(), _ => settings);
            Analysis.Run(request, cancellation: TestContext.Current.CancellationToken);
            return File.ReadAllLines(Path.Combine(_folder[name], "features.csv"));
        }

        string[] five = Analyse("five", new MonitorSettings());
        string[] six = Analyse("six", SixthMethod.Registered());

        Assert.Equal([$"{five[0]},ppg_seen_s", $"{five[1]},5", $"{five[2]},10"], six);
        JsonNode summary = JsonNode.Parse(File.ReadAllText(Path.Combine(_folder["six"], "summary.json")))!;
        Assert.Equal("It saw 1000 samples.", (string?)summary["methods"]!["sixth"]!["reason"]);
    }

    [Fact]
    public void A_new_risk_input_changes_no_old_models_risk_and_counts_in_a_model_that_names_it()
    {
        MethodDefinition sixth = SixthMethod.Definition() with { RiskInputs = new(["ppg_minutes"], _ => new Minutes()) };
        var settings = new MonitorSettings { Methods = MethodList.BuiltIn.With(sixth) };
        ForecastModel own = ForecastModel.Default with
        {
            Inputs = ["ppg_minutes"],
            Usual = [0],
            Fits = [new RiskFit("sixth", Intercept: -1, Weights: [1])],
        };
        static Forecast At1Min(MonitorSettings settings) => AllSensors(settings).Cuff(20, 130).To(60).RowAt(60).Forecast!;

        Assert.Equal(At1Min(new MonitorSettings()).Risk, At1Min(settings).Risk);
        Forecast forecast = At1Min(settings with { Forecast = new() { Model = own } });
        Assert.Equal((0.5, "Seen for 1 min. Take a cuff reading."), (forecast.Risk, forecast.Reason));
    }

    [Fact]
    public void A_method_that_throws_costs_only_its_own_column_and_a_low_reading_still_alarms()
    {
        static Bench Session(MonitorSettings settings) => AllSensors(settings).Cuff(10, 130).Cuff(40, 76).To(60);
        static IEnumerable<Field> Others(Bench bench) =>
            bench.Rows.SelectMany(row => row.Fields()).Where(field => field.Name != SixthMethod.Column);

        Bench bench = Session(SixthMethod.Registered(throwsAtSample: 2010));

        Assert.Equal(20, bench.RowAt(20).Columns[SixthMethod.Column]);
        Assert.False(bench.RowAt(25).Has(SixthMethod.Column));
        Assert.Equal(Others(Session(new MonitorSettings())), Others(bench));
        Assert.Equal(40, Assert.Single(bench.Changes(Alarm.LowPressure)).TimeS);
        Assert.True(Assert.Single(bench.Changes(Alarm.MethodFault)) is { TimeS: 20.25, Priority: AlarmPriority.Low });
        Assert.Contains("SixthMethod.Push", Assert.Single(bench.Outputs.OfType<MethodFailed>()).Error.StackTrace);
        Assert.Equal([true, true, false], ((string[])["ring", "cuff", "sixth"]).Select(name => Ran(bench, name)));
    }

    [Fact]
    public void A_method_fails_alike_however_the_samples_are_cut()
    {
        string[] Outputs(int seed)
        {
            var random = new Random(seed);
            Bench bench = AllSensors(SixthMethod.Registered(throwsAtSample: 1203));
            foreach (int cut in Enumerable.Range(0, seed * 40).Select(_ => random.Next(1, 1210)).Order())
                bench.To(cut / (double)RateHz);
            return [.. bench.Cuff(12.1, 76).To(20).Outputs.Select(Bench.Bits)];
        }

        string[] whole = Outputs(seed: 0);

        Assert.Contains(whole, output => output.StartsWith("MethodFailed 12.1 ", StringComparison.Ordinal));
        Assert.All([1, 5, 25], seed => Assert.Equal(whole, Outputs(seed)));
    }

    [Fact]
    public void A_method_that_throws_is_logged_and_a_low_reading_alarms_before_and_after_a_restart()
    {
        var run = new Run(_folder["a"]) { Monitor = SixthMethod.Registered(throwsAtSample: 2010) };
        using var before = new ChairBench(run);
        before.UntilRow(30).Ask("{'id': 1, 'type': 'cuff', 'systolic_mmhg': 76}");
        before.Until(() => before.Alarms.Contains("low_pressure raised"));
        before.UntilRow(before.Engine.Session!.TimeS + 10);
        Assert.Equal(20, (double?)before.Numbered.Last(row => row[SixthMethod.Column] is not null)[SixthMethod.Column]);
        Assert.Contains(before.Log.Lines, line => line.Contains("has a bug") && line.Contains("SixthMethod.Push"));

        using var after = new ChairBench(run with { Folder = before.Cut(_folder["b"]) });
        after.Until(() =>
            after.Engine.Session is { IsRecovering: false } && after.Alarms.Contains("method_fault raised"));
        Assert.Contains("low_pressure raised", after.Alarms);

        after.Ask("{'id': 2, 'type': 'acknowledge'}");
        after.Until(() => after.Alarms.Contains("low_pressure acknowledged"));
        after.Ask("{'id': 3, 'type': 'cuff', 'systolic_mmhg': 70}");
        after.Until(() => after.Alarms.Contains("low_pressure raised"));
        after.UntilRow(after.Engine.Session!.TimeS + 30);
        Assert.NotNull(after.Numbered.Last(row => row["type"] is null)["heart_rate_bpm"]);
    }

    [Fact]
    public void Without_the_cuff_method_readings_still_alarm_are_withdrawn_and_fall_due()
    {
        MethodDefinition broken = CuffMethod.Definition with { Create = _ => throw new InvalidOperationException() };
        var bench = new Bench(new MonitorSettings { Methods = MethodList.BuiltIn.With(broken) }, 1);

        bench.Cuff(10, 130).Cuff(20, 76);
        Assert.NotNull(bench.Active(Alarm.LowPressure));
        Assert.Equal(Verdict.Unchecked, bench.Monitor.Facts.Cuff!.Verdict);

        bench.Do(new OverrideCuffCommand(2, CuffOverride.Withdraw)).To(2200);
        Assert.True(bench.Outputs.OfType<CuffJudged>().Last() is { Number: 2, IsWithdrawn: true });
        Assert.Contains("The last reading, 130,", bench.Active(Alarm.CheckPressure)!.Reason);
        Assert.Contains("the cuff method", bench.Changes(Alarm.MethodFault)[0].Reason);
    }

    [Fact]
    public void A_forecast_that_throws_leaves_the_risk_unknown_and_the_methods_running()
    {
        ForecastModel torn = ForecastModel.Default with { Usual = [] };

        Bench bench = AllSensors(new MonitorSettings { Forecast = new() { Model = torn } }).Cuff(20, 130)
            .Cuff(50, 76).To(60);

        Assert.Equal("the fused risk", Assert.Single(bench.Outputs.OfType<MethodFailed>()).Part);
        Assert.True(bench.RowAt(60) is { Forecast: null, Ring: not null, CuffRisk: not null });
        Assert.NotNull(bench.Active(Alarm.LowPressure));
    }

    [Fact]
    public void A_listeners_exception_is_not_taken_for_a_methods()
    {
        var layout = new SignalLayout(RateHz, [new Channel(Role.Ppg, "ppg", "")]);
        var monitor = new SessionMonitor(layout, new MonitorSettings(), _ => throw new IOException("The disk is full."));

        Assert.Throws<IOException>(() => monitor.Push(new SampleBlock([Synthetic.Sample(RateHz, 4.9, Ppg)], 490)));
    }

    [Fact]
    public void The_safety_core_names_nothing_of_the_analysis()
    {
        string[] files = Directory.GetFiles(Path.Combine(Places.Repository, "src", "EdgeIdh.Monitoring", "Safety"));

        Assert.NotEmpty(files);
        Assert.All(files, file =>
            Assert.DoesNotMatch(@"EdgeIdh\.Methods|Analysis\b|MonitorSettings", File.ReadAllText(file)));
    }

    private static double Ppg(double timeS) => Synthetic.Pulse(timeS, 70);

    private static Bench AllSensors(MonitorSettings settings) => new(
        settings,
        RateHz,
        (Role.Ppg, Ppg),
        (Role.Ring, timeS => Synthetic.RingPulse(timeS, 70, 1)),
        (Role.ArterialLine, timeS => -150 + Synthetic.Pump(timeS, 1)));

    private static bool Ran(Bench bench, string method) =>
        bench.Monitor.Methods.Single(status => status.Method == method).Ran;

    private sealed class Minutes : IRiskTracker
    {
        public void Update(double timeS, NamedValues row, NamedValues inputs) =>
            inputs["ppg_minutes"] = row[SixthMethod.Column] / 60;

        public string Describe(string input, double value) => $"seen for {value} min";
    }
}
