using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Monitoring.Safety.Dialysis;
using EdgeIdh.Research;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Monitoring;

/// <summary>A chair with a dialysis machine and no sensor.</summary>
public sealed class MachineTests
{
    private const double RateMlH = 720;

    private static readonly MachineValues Idle = new() { InTreatment = false, UfRemovedMl = 0, UfRateMlH = 0 };

    private readonly Bench _chair = new Bench(1).Do(new StartCommand("p1") { TargetWeightKg = 60, UfGoalMl = 2000 });

    private MachineAccounted Account => _chair.Do(new StopCommand()).Outputs.OfType<MachineAccounted>().Single();

    [Fact]
    public void The_machines_values_outrank_the_nurses_goal_and_raise_no_alarm_about_sensors()
    {
        Treat(10, 1800);

        var expected = new FluidState
        {
            UfGoalMl = 2400,
            UfRemovedMl = 358,
            UfRateMlH = 720,
            UfRateMlKgH = 12,
            BloodVolumePercent = 95,
            MachineFlowMlMin = 300,
        };
        Assert.Equal(new FluidState { UfGoalMl = 2000 }, _chair.RowAt(5).Fluid);
        Assert.Equal(expected, _chair.RowAt(1800).Fluid);
        Assert.Empty(_chair.Outputs.OfType<AlarmChanged>());
    }

    [Theory]
    [InlineData(10, 60)]
    [InlineData(60, 150)]
    [InlineData(900, 2250)]
    public void A_machine_that_falls_silent_alarms_by_its_own_pace_and_its_values_go_stale(double everyS, double waitS)
    {
        Treat(0, 3600, everyS);
        _chair.To(3600 + waitS + 5);
        Treat(7200, 7200);

        Assert.Equal(
            [(AlarmState.Raised, 3600 + waitS + 1), (AlarmState.Cleared, 7200)],
            _chair.Changes(Alarm.MachineSilent).Select(change => (change.State, Math.Ceiling(change.TimeS))));
        Assert.Equal(RateMlH, _chair.RowAt(3600 + waitS).Fluid.UfRateMlH);
        Assert.Equal(new FluidState { UfGoalMl = 2000 }, _chair.RowAt(3600 + waitS + 5).Fluid);
    }

    [Fact]
    public void Neither_an_outage_nor_a_run_of_quick_reports_changes_the_pace()
    {
        Treat(0, 100);
        Treat(2000, 2020);
        Assert.NotNull(_chair.To(2085).Active(Alarm.MachineSilent));

        var slow = new Bench(1).Do(new StartCommand());
        foreach (double timeS in (double[])[0, 1, 900, 901, 1800, 1860, 1920, 1980, 2040, 2700])
            slow.To(timeS).Do(new MachineMark(Treating(timeS), timeS));
        Assert.Empty(slow.Changes(Alarm.MachineSilent));
    }

    [Fact]
    public void A_machine_that_gives_only_readings_is_not_expected_at_any_time()
    {
        foreach (double timeS in (double[])[10, 20, 30])
            Report(timeS, new MachineValues()).Do(new CuffCommand(130) { By = MachineCommand.Author });

        Assert.Empty(_chair.To(7200).Changes(Alarm.MachineSilent));
        Assert.Empty(_chair.Do(new StopCommand()).Outputs.OfType<MachineAccounted>());
    }

    [Fact]
    public void One_value_goes_stale_alone_while_the_others_come()
    {
        Treat(0, 100);
        for (double timeS = 110; timeS <= 200; timeS += 10)
            Report(timeS, Treating(timeS) with { BloodVolumePercent = null });

        Assert.Equal(95, _chair.RowAt(150).Fluid.BloodVolumePercent);
        Assert.Null(_chair.RowAt(200).Fluid.BloodVolumePercent);
        Assert.Null(_chair.Active(Alarm.MachineSilent));
    }

    [Theory]
    [InlineData(2400, 300, AlarmPriority.Low)]
    [InlineData(1200, 0, AlarmPriority.Low)]
    [InlineData(1200, 300, AlarmPriority.Medium)]
    public void Silence_after_the_treatment_is_a_low_alarm_but_not_after_a_pause(
        double removedMl, double flowMlMin, AlarmPriority expected)
    {
        Treat(0, 100);
        Report(110, Idle with { UfRemovedMl = removedMl, BloodFlowMlMin = flowMlMin }).To(200);

        Assert.Equal(expected, _chair.Active(Alarm.MachineSilent)!.Priority);
    }

    [Fact]
    public void A_delayed_report_neither_ends_a_silence_nor_puts_back_an_older_value()
    {
        Treat(0, 1800);
        _chair.To(2400).Do(new MachineMark(Treating(1810), 1810)).To(2405);
        Assert.NotNull(_chair.Active(Alarm.MachineSilent));
        Assert.Null(_chair.RowAt(2405).Fluid.UfRemovedMl);

        Treat(2410, 2410);
        _chair.Do(new MachineMark(Treating(20), 20)).To(2415);
        Assert.Equal(482, _chair.RowAt(2415).Fluid.UfRemovedMl);
        Assert.DoesNotContain(_chair.Monitor.Alarms.Active, active => active.Alarm != Alarm.CheckPressure);
    }

    [Theory]
    [InlineData(100, 761)]
    [InlineData(200, 161)]
    public void The_time_that_a_chair_was_off_is_no_silence_and_a_restart_ends_none(double offAtS, double raisedS)
    {
        Treat(0, 100);
        _chair.To(offAtS).Do(new ResumeMark(0, offAtS, Exact: true)).Monitor.Push(SampleBlock.Gap(600));
        _chair.To(900);

        Assert.Null(_chair.RowAt(700).Fluid.UfRateMlH);
        Assert.Equal(raisedS, Math.Ceiling(Assert.Single(_chair.Outputs.OfType<AlarmChanged>()).TimeS));
        Assert.NotNull(_chair.Active(Alarm.MachineSilent));
    }

    [Fact]
    public void A_pause_and_saline_that_is_taken_off_the_total_are_no_new_treatment_and_count_in_the_mean_rate()
    {
        Treat(0, 3600);
        for (double timeS = 3610; timeS <= 5400; timeS += 10)
            Report(timeS, Idle with { UfRemovedMl = 720 - 500 });
        for (double timeS = 5410; timeS <= 7200; timeS += 10)
            Report(timeS, Treating(timeS - 5400 + 1100));

        Assert.Empty(_chair.Changes(Alarm.ConfirmPatient));
        MachineAccounted account = Account;
        Assert.Equal((580, 290), (account.UfRemovedMl, account.UfMeanRateMlH));
    }

    [Fact]
    public void The_time_before_and_after_a_treatment_is_not_in_its_mean_rate()
    {
        for (double timeS = 0; timeS <= 7200; timeS += 10)
        {
            double treatedS = Math.Clamp(timeS - 1800, 0, 3600);
            Report(timeS, timeS is > 1800 and <= 5400 ? Treating(treatedS) : Idle with { UfRemovedMl = treatedS / 5 });
        }

        Assert.Equal(new MachineAccounted(7200, 2400, 720, RateMlH, 95, LastHeardS: 7200), Account);
    }

    [Theory]
    [InlineData(false, 720)]
    [InlineData(true, 720 + 360)]
    public void A_total_that_begins_again_asks_who_it_is_and_counts_only_for_the_same_patient(
        bool isSame, double removedMl)
    {
        Treat(0, 3600);
        Treat(3610, 5410, beganS: 3610);
        Assert.Contains("from 720 to 0 mL", Assert.Single(_chair.Changes(Alarm.ConfirmPatient)).Reason);

        // The end of the chair's own doubt, after a power cut, does not answer this one.
        _chair.Do(new FaultMark(Alarm.ConfirmPatient, "It was off.")).Do(new FaultMark(Alarm.ConfirmPatient));
        Assert.Contains("fell back", _chair.Active(Alarm.ConfirmPatient)!.Reason);
        if (isSame)
            _chair.Do(new AcknowledgeCommand(Alarm.ConfirmPatient));

        Assert.Equal(removedMl, Account.UfRemovedMl);
    }

    [Fact]
    public void A_machine_that_is_cleared_with_the_patient_still_there_asks_again_when_the_next_treatment_begins()
    {
        Treat(0, 3600);
        Report(3610, Idle).Do(new AcknowledgeCommand());
        Assert.Null(_chair.Active(Alarm.ConfirmPatient));

        Treat(6000, 7000, beganS: 6000);

        Assert.Contains("another treatment", _chair.Active(Alarm.ConfirmPatient)!.Reason);
        Assert.Equal(720, Account.UfRemovedMl);
    }

    [Theory]
    [InlineData(true, 720.0)]
    [InlineData(false, null)]
    public void A_total_that_is_left_from_the_last_patient_counts_for_nobody(bool isThenTreated, double? removedMl)
    {
        Report(0, Idle with { UfRemovedMl = 3100, UfGoalMl = 3100, WeightKg = 95 });
        if (isThenTreated)
            Treat(10, 3610, beganS: 10);

        Assert.Empty(_chair.Changes(Alarm.ConfirmPatient));
        MachineAccounted account = Account;
        Assert.Equal((removedMl, null), (account.UfRemovedMl, account.WeightKg));
    }

    [Fact]
    public void A_machine_takes_over_from_the_simulators_own_and_their_totals_are_not_mixed()
    {
        MachineMark Simulated(double timeS) => new(Treating(timeS + 7200), timeS) { By = MachineMark.BySimulator };

        _chair.Do(Simulated(0)).To(10).Do(Simulated(10));
        Assert.Equal((2000, 1440), (_chair.RowAt(5).Fluid.UfGoalMl, _chair.RowAt(5).Fluid.UfRemovedMl));
        Report(15, Treating(15)).To(20).Do(Simulated(20)).To(25);

        Assert.Equal((2400, 3), (_chair.RowAt(25).Fluid.UfGoalMl, _chair.RowAt(25).Fluid.UfRemovedMl));
        Assert.Empty(_chair.Monitor.Alarms.Active);
    }

    [Fact]
    public void A_simulated_session_shows_its_machine()
    {
        using var simulator = new Simulator(new SimulationSettings(Scenario.Stable, Seed: 1, Minutes: 5));

        FluidState last = Bench.Run(SimulatedSession.Feed(simulator)).OfType<FeatureRow>().Last().Fluid;

        // The last row comes just before the report of the same moment, so it shows the one at 290 s.
        Assert.Equal(last.UfRateMlH!.Value * 290 / 3600, last.UfRemovedMl!.Value, tolerance: 6);
        Assert.InRange(last.BloodVolumePercent!.Value, 80, 99.9);
    }

    [Fact]
    public void A_session_that_a_machine_starts_asks_who_it_is_until_a_nurse_says()
    {
        var chair = new Bench(1).Do(new StartCommand { By = MachineCommand.Author }).Do(new AcknowledgeCommand());
        Assert.NotNull(chair.Active(Alarm.IdentifyPatient));

        Assert.Null(chair.Do(new CorrectPatientCommand("p2")).Active(Alarm.IdentifyPatient));
        Assert.Null(new Bench(1).Do(new StartCommand()).Active(Alarm.IdentifyPatient));
    }

    [Fact]
    public void A_correction_restates_everything_and_a_stop_adds_to_it_and_a_low_standing_pressure_raises_no_alarm()
    {
        _chair.Do(new CorrectTreatmentCommand(WeightKg: 62.5, TargetWeightKg: 60));
        _chair.Do(new CorrectTreatmentCommand(WeightKg: 62.5, TargetWeightKg: 60));
        Assert.Equal(new Treatment(62.5, 60), _chair.Monitor.Facts.Treatment);
        _chair.Do(new StopCommand(WeightKg: 60.3, UfRemovedMl: 2200, StandingSystolicMmHg: 82));

        Assert.Equal(
            [new(null, 60, null, 2000), new(62.5, 60), new Treatment(62.5, 60, 60.3, null, 2200, 82)],
            _chair.Outputs.OfType<TreatmentStated>().Select(stated => stated.ToTreatment()));
        Assert.Empty(_chair.Outputs.OfType<AlarmChanged>());
        Assert.IsType<SessionEnded>(_chair.Outputs[^1]);
    }

    [Fact]
    public void A_symptom_is_numbered_with_the_actions_and_is_withdrawn_like_one()
    {
        _chair.Do(new ActionCommand(NurseAction.Reclined)).To(60).Do(new SymptomCommand(Symptom.Cramp));
        _chair.To(90).Do(new WithdrawActionCommand(2));

        var cramp = new SymptomNoted(60, Symptom.Cramp) { Number = 2 };
        Assert.Equal([cramp, cramp with { Withdrawn = true }], _chair.Outputs.OfType<SymptomNoted>());
    }

    private static MachineValues Treating(double forS) => new()
    {
        InTreatment = true,
        UfGoalMl = 2400,
        UfRemovedMl = RateMlH * forS / 3600,
        UfRateMlH = RateMlH,
        BloodVolumePercent = 95,
        BloodFlowMlMin = 300,
    };

    private Bench Report(double timeS, MachineValues values) => _chair.To(timeS).Do(new MachineMark(values, timeS));

    private void Treat(double fromS, double toS, double everyS = 10, double beganS = 0)
    {
        for (double timeS = fromS; timeS <= toS; timeS += everyS)
            Report(timeS, Treating(timeS - beganS));
    }
}
