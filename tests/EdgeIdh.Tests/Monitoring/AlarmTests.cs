using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring.Outputs;

namespace EdgeIdh.Tests.Monitoring;

public sealed class AlarmTests
{
    [Theory]
    [InlineData(159, 90, false)]
    [InlineData(159, 89, true)]
    [InlineData(160, 100, false)]
    [InlineData(160, 99, true)]
    public void The_limit_follows_the_pre_dialysis_pressure(double beforeMmHg, double laterMmHg, bool low)
    {
        Assert.Equal(low, new Bench(1).Do(new StartCommand(SystolicMmHg: beforeMmHg)).Cuff(60, 120).Cuff(120, laterMmHg)
            .Active(Alarm.LowPressure) is not null);
        Assert.Equal(low, new Bench(1).Cuff(60, beforeMmHg).Cuff(120, laterMmHg).Active(Alarm.LowPressure) is not null);
    }

    [Fact]
    public void Low_pressure_latches_until_it_is_acknowledged()
    {
        Bench bench = new Bench(1).Cuff(10, 80).Cuff(20, 120).To(1000);
        Assert.True(bench.Active(Alarm.LowPressure)!.Latched);
        Assert.Equal(AlarmPriority.High, bench.Monitor.Alarms.Sounding);

        bench.Do(new AcknowledgeCommand { By = "bay 2" });

        Assert.Equal(
            [(10, AlarmState.Raised, null), (1000, AlarmState.Acknowledged, "bay 2"), (1000, AlarmState.Cleared, "bay 2")],
            bench.Changes(Alarm.LowPressure).Select(change => (change.TimeS, change.State, change.By)));
    }

    [Fact]
    public void An_acknowledged_low_pressure_stays_and_sounds_again_on_another_low_reading_or_after_five_minutes()
    {
        Bench bench = new Bench(1).Cuff(10, 80).Do(new AcknowledgeCommand(Alarm.LowPressure));
        Assert.Null(bench.Monitor.Alarms.Sounding);

        bench.Cuff(100, 78).Do(new AcknowledgeCommand()).To(500).Do(new AcknowledgeCommand()).Cuff(510, 110);

        Assert.Equal(
            ["10 Raised", "10 Acknowledged", "100 Raised", "100 Acknowledged", "400 Raised", "500 Acknowledged", "510 Cleared"],
            bench.Changes(Alarm.LowPressure).Select(change => $"{change.TimeS} {change.State}"));
    }

    [Fact]
    public void A_pause_stops_the_sound_for_its_time_and_a_new_alarm_breaks_it()
    {
        Bench bench = new Bench(1).Cuff(10, 80).Do(new PauseAudioCommand(60));
        Assert.Null(bench.To(69).Monitor.Alarms.Sounding);
        Assert.Equal(AlarmState.Raised, bench.Active(Alarm.LowPressure)!.State);
        Assert.Equal(AlarmPriority.High, bench.To(70).Monitor.Alarms.Sounding);

        bench.Do(new PauseAudioCommand()).Do(new FaultMark(Alarm.StorageFault, "The disk is full."));

        Assert.Equal(AlarmPriority.High, bench.Monitor.Alarms.Sounding);
    }

    [Fact]
    public void A_new_limit_applies_to_the_last_reading_and_a_withdrawn_reading_counts_for_nothing()
    {
        Assert.NotNull(new Bench(1).Cuff(10, 105).Do(new LimitsCommand(110)).Active(Alarm.LowPressure));

        Bench mistyped = new Bench(1).Cuff(10, 130).Cuff(20, 31).Do(new OverrideCuffCommand(2, CuffOverride.Withdraw));
        Assert.Null(mistyped.Do(new AcknowledgeCommand()).Active(Alarm.LowPressure));

        Bench excluded = new Bench(1).Cuff(10, 130).Cuff(20, 80).Do(new OverrideCuffCommand(2, CuffOverride.Exclude));
        Assert.NotNull(excluded.Do(new AcknowledgeCommand()).Active(Alarm.LowPressure));
    }

    [Fact]
    public void A_reading_is_asked_for_when_overdue_and_sooner_after_a_low_one()
    {
        Bench bench = new Bench(1).Cuff(100, 130).Cuff(2500, 85).Cuff(3000, 120).To(4000);

        Assert.Equal(["2200 Raised", "2500 Cleared", "2800 Raised", "3000 Cleared"],
            bench.Changes(Alarm.CheckPressure).Select(change => $"{change.TimeS} {change.State}"));
    }

    [Fact]
    public void A_logs_reading_is_overdue_after_the_signals_have_ended_too()
    {
        Bench bench = new Bench(1).To(60).Do(new CuffCommand(130, TimeS: 1800)).Do(new CuffCommand(130, TimeS: 7200));

        Assert.Equal(["3900 Raised", "7200 Cleared"], bench.Changes(Alarm.CheckPressure).Select(change => $"{change.TimeS} {change.State}"));
    }

    [Fact]
    public void An_estimate_near_the_limit_asks_for_a_reading_and_never_raises_low_pressure()
    {
        Bench bench = new Bench(50, (Role.ArterialLine, t => -150 - Math.Max(0, t - 100) / 10 + Synthetic.Pump(t, 1))).Cuff(60, 130).To(800);

        Assert.InRange(Assert.Single(bench.Changes(Alarm.CheckPressure)).TimeS, 380, 420);
        Assert.Contains("is near or under the limit", bench.Active(Alarm.CheckPressure)!.Reason);
        Assert.True(bench.Monitor.TakeCuffRequest());
        Assert.False(bench.Monitor.TakeCuffRequest());
        Assert.True(bench.RowAt(800).Estimate!.Value.SystolicMmHg < 70);
        Assert.Empty(bench.Changes(Alarm.LowPressure));
    }

    [Theory]
    [InlineData(40)]
    [InlineData(75)]
    public void A_cuff_that_stops_the_pulse_for_forty_seconds_is_unknown_at_once_and_no_fault(double bpm)
    {
        var random = new Random(1);
        Bench bench = new Bench(125, (Role.Ring, t => (t is > 60 and < 100 ? 0 : Synthetic.RingPulse(t, bpm, 1)) + random.Normal(0.005))).To(150);

        Assert.All(bench.Rows.Where(row => row.TimeS is >= 65 and <= 100), row => Assert.True(row is { HeartRateBpm: null, Ring: null }));
        Assert.Equal(bpm, bench.RowAt(115).HeartRateBpm!.Value, 1.0);
        Assert.Empty(bench.Changes(Alarm.SensorFault));
    }

    [Theory]
    [InlineData("flat")]
    [InlineData("missing")]
    [InlineData("clipped")]
    [InlineData("noise")]
    public void An_unusable_signal_gives_unknown_values_and_a_fault_that_ends_with_it(string kind)
    {
        var random = new Random(2);
        double Bad(double t) =>
            kind switch
            {
                "flat" => 0.4,
                "missing" => double.NaN,
                "clipped" => Math.Min(0.5, Synthetic.Pulse(t, 70)),
                _ => random.Normal(0.3)
            };
        double Signal(double t) => t is > 60 and < 400 ? Bad(t) : Synthetic.Pulse(t, 70);
        Bench bench = new Bench(250, (Role.Ring, Signal), (Role.Ppg, Signal)).To(430);

        Assert.All(bench.Rows.Where(row => row.TimeS is >= 65 and <= 400), row => Assert.True(row is { HeartRateBpm: null, Ring: null }));
        List<AlarmChanged> changes = bench.Changes(Alarm.SensorFault);
        Assert.InRange(changes[0].TimeS, 105, 110);
        Assert.Contains(changes, change => change is { Priority: AlarmPriority.Medium, State: AlarmState.Raised });
        Assert.True(changes[^1] is { State: AlarmState.Cleared, TimeS: > 400 and < 410 });
    }

    [Fact]
    public void A_frozen_line_is_a_low_priority_fault_while_the_ring_runs_and_gives_no_estimate()
    {
        Bench bench = new Bench(100, (Role.Ring, t => Synthetic.RingPulse(t, 70, 1)),
            (Role.ArterialLine, t => -150 + Synthetic.Pump(Math.Min(t, 60), 1))).Cuff(30, 130).To(100);

        Assert.True(bench.Active(Alarm.SensorFault) is { Priority: AlarmPriority.Low } fault && fault.Reason.Contains("arterial line"));
        Assert.True(bench.RowAt(70) is { Estimate: null, LineMmHg: double.NaN, PumpHz: double.NaN, Ring: not null });
    }

    [Fact]
    public void A_gap_keeps_its_length_and_is_reported_and_a_long_one_is_more_urgent()
    {
        Bench bench = new Bench(100, (Role.Ppg, t => Synthetic.Pulse(t, 60))).To(30);
        bench.Monitor.Push(SampleBlock.Gap(6000));
        Assert.Equal(AlarmPriority.Medium, bench.Active(Alarm.SamplesLost)!.Priority);

        bench.To(150);

        Assert.Equal([AlarmState.Raised, AlarmState.Raised, AlarmState.Cleared], bench.Changes(Alarm.SamplesLost).Select(change => change.State));
        Assert.Contains("6000 samples (60 s)", bench.Changes(Alarm.SamplesLost)[^1].Reason);
        Assert.Null(bench.RowAt(60).HeartRateBpm);
        Assert.Equal(120.2, bench.Outputs.OfType<BeatRow>().First(beat => beat.TimeS > 120).TimeS, 0.01);
        Assert.Empty(bench.Changes(Alarm.SensorFault));
    }

    [Fact]
    public void A_failed_measurement_asks_for_another_and_a_hosts_fault_shows_until_it_ends()
    {
        Bench bench = new Bench(1).To(10).Do(new CuffFailedMark("No pulse.")).Do(new FaultMark(Alarm.SensorFault, "The cuff is unplugged.")).To(60);
        Assert.Contains("No pulse.", bench.Active(Alarm.CheckPressure)!.Reason);
        Assert.Equal("The cuff is unplugged.", bench.Active(Alarm.SensorFault)!.Reason);

        Assert.Empty(bench.Do(new FaultMark(Alarm.SensorFault, null)).Cuff(70, 120).Monitor.Alarms.Active);
    }

    [Fact]
    public void Stopping_clears_the_alarms_in_the_nurses_name_but_running_out_of_input_does_not()
    {
        Bench stopped = new Bench(1).Cuff(10, 80).Do(new StopCommand { By = "bay 2" }), ranOut = new Bench(1).Cuff(10, 80);
        ranOut.Monitor.Finish();

        Assert.True(stopped.Changes(Alarm.LowPressure)[^1] is { State: AlarmState.Cleared, By: "bay 2" });
        Assert.NotNull(stopped.Monitor.Refusal(new CuffCommand(120)));
        Assert.NotNull(ranOut.Active(Alarm.LowPressure));
    }
}
