using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;

namespace EdgeIdh.Tests.Monitoring;

public sealed class BeatPressureTests
{
    [Theory]
    [InlineData("f543l", 208.0)]
    [InlineData("a226s", null)]
    [InlineData("v176s", null)]
    [InlineData("b339l", null)]
    [InlineData("b216s", null)]
    [InlineData("v154s", null)]
    [InlineData("a363l", null)]
    [InlineData("v253l", null)]
    [InlineData("t173l", null)]
    public void A_real_collapse_alarms_within_twenty_seconds_and_real_artefacts_do_not(string record, double? collapseS)
    {
        using var file = new SessionFile(Places.PublicData($"challenge2015/{record}.hea"), new InputOptions());

        double? raisedS = Bench.Run(file).OfType<AlarmChanged>().FirstOrDefault(change => change.Alarm == Alarm.LowPressure)?.TimeS;

        TestContext.Current.TestOutputHelper!.WriteLine($"{record}: {raisedS?.ToString(provider: null) ?? "none"}");
        Assert.Equal(collapseS is null, raisedS is null);
        Assert.InRange(raisedS - collapseS ?? 0, 0, 20);
    }

    [Theory]
    [InlineData("weak", true)]
    [InlineData("pulseless", true)]
    [InlineData("zeroed", false)]
    [InlineData("flushed", false)]
    [InlineData("missing", false)]
    public void Only_the_patient_raises_low_pressure_from_an_arterial_wave(string kind, bool low)
    {
        var random = new Random(1);
        double Changed(double t) =>
            kind switch
            {
                "weak" => 50 + 30 * Synthetic.Pulse(t, 80),
                "pulseless" => 30,
                "zeroed" => 1,
                "flushed" => 300,
                _ => double.NaN
            };
        Bench bench = new Bench(
            125, (Role.Abp, t =>
            (t is > 60 and < 150 ? Changed(t) : 75 + 50 * Synthetic.Pulse(t, 80)) + random.Normal(0.3))).To(200);

        Assert.Equal(low ? 1 : 0, bench.Changes(Alarm.LowPressure).Count);
        Assert.All(bench.Changes(Alarm.LowPressure), change => Assert.InRange(change.TimeS, 60, 75));
        Assert.Equal(low, bench.Active(Alarm.LowPressure) is { Latched: true });
        Assert.Equal(kind != "weak", bench.Changes(Alarm.SensorFault).Count > 0);
    }

    [Fact]
    public void A_table_of_beats_keeps_their_times_and_one_wild_beat_raises_nothing()
    {
        using var folder = new TempFolder();
        (double TimeS, double MmHg)[] beats =
            [.. Enumerable.Range(1, 300)
            .Select(i => (Math.Round(0.8 * i + 0.1 * Math.Sin(i), 3), i == 50 ? 40 : i == 60 ? 0 : i < 200 ? 120.0 : 85))];
        using var file =
            new SessionFile(
            folder.Write("a.csv", "time_s,sbp\n" + string.Concat(beats.Select(beat => $"{beat.TimeS},{beat.MmHg}\n"))),
            new InputOptions());

        List<Output> outputs = Bench.Run(file);

        Assert.Equal(beats.Where(beat => beat.MmHg > 0), outputs.OfType<PressureRow>().Select(row => (row.TimeS, row.SbpMmHg)));
        Assert.InRange(Assert.Single(outputs.OfType<AlarmChanged>(), change => change.Alarm != Alarm.IdhForecast).TimeS, 160, 166);
    }
}
