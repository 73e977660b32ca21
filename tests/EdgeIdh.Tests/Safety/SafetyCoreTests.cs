using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Tests.Safety;

public sealed class SafetyCoreTests
{
    private readonly CoreBench _bench = new();

    [Fact]
    public void Time_can_be_skipped_only_where_no_pressure_is_measured_and_it_still_brings_the_reminder()
    {
        _bench.Do(new CuffCommand(80)).Do(new AcknowledgeCommand()).Core.Skip(300);

        Assert.Equal(["0 Raised", "0 Acknowledged", "300 Raised"], _bench.Log);
        Assert.Throws<InvalidOperationException>(() => new CoreBench(Role.Sbp).Core.Skip(1));
    }

    [Fact]
    public void A_session_ends_once_and_takes_nothing_after_that()
    {
        _bench.Wait(5).Do(new StopCommand()).Wait(5).Do(new CuffCommand(80)).Core.Finish();

        Assert.Equal(5, Assert.IsType<SessionEnded>(Assert.Single(_bench.Outputs)).TimeS);
        Assert.Equal(5, _bench.Core.TimeS);
    }

    [Fact]
    public void A_second_start_is_refused_so_that_no_patient_takes_over_anothers_readings()
    {
        _bench.Do(new StartCommand("a")).Do(new StartCommand("b"));

        Assert.Equal("a", _bench.Core.Facts.PatientCode);
    }

    [Fact]
    public void A_hosts_fault_ends_when_the_host_says_so_or_restarts_and_no_mark_can_end_a_low_pressure()
    {
        _bench.Do(new FaultMark(Alarm.LinkLost, "Down.")).Do(new FaultMark(Alarm.LinkLost));
        _bench.Do(new FaultMark(Alarm.ConfirmPatient, "It was off.")).Do(new FaultMark(Alarm.ConfirmPatient));
        Assert.Null(_bench.OnlyAlarm);

        _bench.Do(new FaultMark(Alarm.LinkLost, "Down.")).Do(new FaultMark(Alarm.StorageFault, "Full."));
        _bench.Do(new CuffCommand(80)).Do(new FaultMark(Alarm.LowPressure)).Do(new ResumeMark(0, 0, Exact: true));
        Assert.True(_bench.OnlyAlarm is { Alarm: Alarm.LowPressure, Latched: false });
        Assert.Single(_bench.Outputs.OfType<SessionResumed>());
    }

    [Fact]
    public void Lost_samples_are_counted_while_they_go_on_and_shown_for_half_a_minute_after()
    {
        var bench = new CoreBench(rateHz: 4);

        Assert.StartsWith("1 sample was lost", bench.Wait(10).Lose(1).Wait(10).OnlyAlarm!.Reason);
        Assert.StartsWith("20 samples (5 s) were lost", bench.Lose(19).OnlyAlarm!.Reason);
        Assert.Equal(["10.25 Raised", "55 Cleared"], bench.Wait(60).Log);
    }

    [Fact]
    public void Five_seconds_without_a_sample_say_that_nothing_is_monitored_for_as_long_as_that_lasts()
    {
        var bench = new CoreBench(rateHz: 4);

        Assert.Equal(AlarmPriority.Low, bench.Lose(19).OnlyAlarm!.Priority);
        Assert.Equal(AlarmPriority.Medium, bench.Lose(1).OnlyAlarm!.Priority);
        Assert.Contains("nothing is monitored", bench.Lose(400).OnlyAlarm!.Reason);
    }

    [Fact]
    public void The_limit_rests_on_the_last_reading_before_dialysis()
    {
        _bench.Do(new CuffCommand(170, TimeS: -600)).Do(new CuffCommand(150, TimeS: 0));
        Assert.Equal(90, _bench.Core.Facts.LimitMmHg);

        Assert.Equal(90, _bench.Wait(1).Do(new CuffCommand(170)).Core.Facts.LimitMmHg);
    }

    [Fact]
    public void Withdrawing_the_good_reading_that_ended_an_alarm_raises_it_again()
    {
        _bench.Do(new CuffCommand(80)).Do(new AcknowledgeCommand()).Wait(10).Do(new CuffCommand(130));

        _bench.Wait(10).Do(new OverrideCuffCommand(2, CuffOverride.Withdraw));

        Assert.Equal(["0 Raised", "0 Acknowledged", "10 Cleared", "20 Raised"], _bench.Log);
    }

    [Fact]
    public void An_acknowledged_low_reading_stays_quiet_through_changes_that_bring_no_new_low_one()
    {
        _bench.Wait(10).Do(new CuffCommand(80)).Do(new AcknowledgeCommand());

        _bench.Do(new LimitsCommand(95)).Do(new CuffCommand(70, TimeS: 5));

        Assert.Equal(["10 Raised", "10 Acknowledged"], _bench.Log);
    }

    [Fact]
    public void A_reading_that_is_low_by_either_limit_keeps_its_alarm_when_the_first_reading_is_withdrawn()
    {
        _bench.Do(new StartCommand(SystolicMmHg: 172)).Wait(10).Do(new CuffCommand(89));
        _bench.Wait(1).Do(new CuffCommand(120));

        _bench.Do(new OverrideCuffCommand(1, CuffOverride.Withdraw));

        Assert.True(_bench.OnlyAlarm is { Latched: true });
    }

    [Fact]
    public void An_earlier_true_alarm_does_not_make_a_later_slip_count()
    {
        _bench.Do(new CuffCommand(80)).Do(new AcknowledgeCommand()).Wait(1).Do(new CuffCommand(120));

        _bench.Wait(1).Do(new CuffCommand(35)).Do(new OverrideCuffCommand(3, CuffOverride.Withdraw));

        Assert.True(_bench.Outputs.OfType<AlarmChanged>().Last() is { State: AlarmState.Cleared, Withdrawn: true });
    }
}
