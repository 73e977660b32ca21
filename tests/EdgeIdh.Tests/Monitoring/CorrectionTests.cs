using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Tests.Monitoring;

/// <summary>What a nurse can take back or mend, and what follows from it.</summary>
public sealed class CorrectionTests
{
    [Fact]
    public void The_access_is_unknown_until_someone_says_it_and_a_catheter_takes_back_the_verdicts()
    {
        Bench bench = OnALine().Do(new StartCommand()).Cuff(30, 130).To(40);
        Assert.Equal(AccessType.Unknown, bench.Outputs.OfType<SessionStarted>().Single().Access);
        Assert.Equal(Verdict.Accepted, bench.Monitor.Facts.Cuff!.Verdict);

        bench.Do(new CorrectAccessCommand(AccessType.Catheter) { By = "bay 2" }).To(50);
        Assert.True(bench.Outputs.OfType<AccessRestated>().Single() is { Access: AccessType.Catheter, By: "bay 2" });
        Assert.Equal(AccessType.Catheter, bench.Monitor.Facts.Access);
        Assert.Equal(Verdict.Unchecked, bench.Outputs.OfType<CuffJudged>().Last().Verdict);
        Assert.Null(bench.RowAt(50).Estimate);

        bench.Do(new CorrectAccessCommand(AccessType.Graft)).To(60);
        Assert.Equal(130, bench.RowAt(60).Estimate!.Value.SystolicMmHg, 0.1);
    }

    [Theory]
    [InlineData("sounding")]
    [InlineData("acknowledged")]
    [InlineData("latched")]
    public void Withdrawing_a_slip_ends_its_alarm_at_once_and_says_that_it_never_counted(string state)
    {
        Bench bench = new Bench(1).Cuff(10, 130).Cuff(20, 35);
        if (state == "acknowledged")
            bench.Do(new AcknowledgeCommand());
        if (state == "latched")
            bench.Cuff(25, 135);

        bench.To(30).Do(Withdraw(2) with { By = "bay 2" });

        Assert.Empty(bench.Monitor.Alarms.Active);
        Assert.True(bench.Changes(
            Alarm.LowPressure)[^1] is { State: AlarmState.Cleared, Withdrawn: true, TimeS: 30, By: "bay 2" });
    }

    [Fact]
    public void Withdrawing_a_slip_leaves_the_alarm_of_a_true_low_reading()
    {
        Bench stands = new Bench(1).Cuff(10, 80).Cuff(20, 35).Do(Withdraw(2));
        Bench latched = new Bench(1).Cuff(10, 80).Cuff(15, 120).Cuff(20, 35).Do(Withdraw(3));

        Assert.All([stands, latched], bench =>
        {
            Assert.StartsWith("Cuff reading 80 ", bench.Active(Alarm.LowPressure)!.Reason);
            Assert.Equal(AlarmPriority.High, bench.Monitor.Alarms.Sounding);
            Assert.DoesNotContain(
                bench.Do(new AcknowledgeCommand()).Changes(Alarm.LowPressure), change => change.Withdrawn);
        });
    }

    [Fact]
    public void Withdrawing_a_slip_leaves_the_alarm_of_a_low_wave()
    {
        var bench = new Bench(
            100, (Role.Abp, t => t is > 30 and < 60 ? 50 + 25 * Synthetic.Pulse(t, 80) : 75 + 50 * Synthetic.Pulse(t, 80)));

        bench.Cuff(20, 35).To(90).Do(Withdraw(1));

        Assert.True(bench.Active(Alarm.LowPressure) is { Latched: true } alarm
            && alarm.Reason.StartsWith("Beat pressure 7", StringComparison.Ordinal));
    }

    [Fact]
    public void A_forecast_that_a_slip_raised_goes_with_it()
    {
        Bench bench = OnALine().Cuff(30, 140).Cuff(600, 93).Do(new OverrideCuffCommand(2, CuffOverride.Include)).To(720);
        Assert.NotNull(bench.Active(Alarm.IdhForecast));

        bench.Do(Withdraw(2)).To(790);

        Assert.True(bench.Changes(Alarm.IdhForecast)[^1] is { State: AlarmState.Cleared, Withdrawn: true });
    }

    [Fact]
    public void Every_change_of_the_limit_is_an_event_with_its_reason()
    {
        Bench bench = new Bench(1).Do(new StartCommand(SystolicMmHg: 172, DiastolicMmHg: 90)).To(60)
            .Do(Withdraw(1) with { By = "bay 2" });
        bench.To(90).Do(new CuffCommand(162, 90) { Replaces = 1 }).Cuff(100, 130).To(120).Do(new LimitsCommand(95));

        Assert.Equal(
            [
                new(0, 100, "The pre-dialysis reading, 172/90, is 160 or more. The limit was 90 mmHg."),
                new(60, 90, "The reading of 172/90 was withdrawn. There is no pre-dialysis reading. The limit was 100 mmHg.") { By = "bay 2" },
                new(90, 100, "The pre-dialysis reading, 162/90, is 160 or more. The limit was 90 mmHg."),
                new LimitChanged(120, 95, "It was set by hand. The limit was 100 mmHg."),
            ],
            bench.Outputs.OfType<LimitChanged>());
    }

    [Fact]
    public void A_mended_pre_dialysis_reading_keeps_its_place_and_the_limit_never_dips()
    {
        Bench bench = new Bench(1).Do(new StartCommand(SystolicMmHg: 172)).Cuff(600, 95).To(700);

        bench.Do(new CuffCommand(162) { Replaces = 1 }).To(705);

        Assert.Equal([(1, 0, true), (3, 0, false)],
            bench.Outputs.OfType<CuffJudged>().TakeLast(2).Select(e => (e.Number, e.TimeS, e.IsWithdrawn)));
        Assert.Single(bench.Outputs.OfType<LimitChanged>());
        Assert.Equal(95, bench.Monitor.Facts.Cuff!.Reading.SystolicMmHg);
        Assert.True(Assert.Single(bench.Changes(Alarm.LowPressure))
            .TimeS == 600 && !bench.Active(Alarm.LowPressure)!.Latched);
        Assert.StartsWith("95 now, down from 162", bench.RowAt(705).CuffRisk!.Reason);
    }

    [Fact]
    public void An_alarm_that_only_a_mistyped_limit_raised_goes_when_the_reading_is_mended()
    {
        Bench bench = new Bench(1).Do(new StartCommand(SystolicMmHg: 172)).Cuff(600, 95)
            .Do(new CuffCommand(127) { Replaces = 1 });

        Assert.Equal(90, bench.Monitor.Facts.LimitMmHg);
        Assert.True(bench.Changes(Alarm.LowPressure)[^1] is { State: AlarmState.Cleared, Withdrawn: true });
    }

    [Fact]
    public void A_reading_that_is_mended_to_a_low_one_alarms_and_is_judged_as_if_it_had_been_typed_right()
    {
        Bench mended = OnALine().Cuff(30, 92).Cuff(60, 184).To(200).Do(new CuffCommand(84) { Replaces = 2 }).To(205);
        Bench right = OnALine().Cuff(30, 92).Cuff(60, 84).To(205);

        Assert.Equal(right.Monitor.Facts.Cuff! with { Number = 3 }, mended.Monitor.Facts.Cuff);
        Assert.Equal(right.RowAt(205).Estimate, mended.RowAt(205).Estimate);
        Assert.Equal(200, Assert.Single(mended.Changes(Alarm.LowPressure)).TimeS);
    }

    [Fact]
    public void One_measurement_never_stands_twice()
    {
        Bench bench = new Bench(1).Cuff(10, 35).Do(new CuffCommand(135) { Replaces = 1 });

        Assert.Contains("Reading 2, 135, stands in place", bench.Monitor.Refusal(new CuffCommand(136) { Replaces = 1 }));
        Assert.NotNull(bench.Monitor.Refusal(new OverrideCuffCommand(1, CuffOverride.Include)));
        Assert.Contains("no reading 3", bench.Monitor.Refusal(new CuffCommand(136) { Replaces = 3 }));
        Assert.Null(bench.Monitor.Refusal(new CuffCommand(136) { Replaces = 2 }));
    }

    [Fact]
    public void An_older_reading_that_comes_late_neither_raises_nor_ends_an_alarm()
    {
        Bench calm = new Bench(1).Cuff(600, 120).Do(new CuffCommand(70, TimeS: 300));
        Bench low = new Bench(1).Cuff(600, 70).Do(new CuffCommand(120, TimeS: 300));

        Assert.Empty(calm.Changes(Alarm.LowPressure));
        Assert.False(low.Active(Alarm.LowPressure)!.Latched);
    }

    [Fact]
    public void A_wrong_note_is_withdrawn_once_under_its_number_and_its_own_time()
    {
        Bench bench = new Bench(1).To(10).Do(new ActionCommand(NurseAction.Reclined))
            .Do(new ActionCommand(NurseAction.Saline, VolumeMl: 2000));

        bench.To(50).Do(new WithdrawActionCommand(2)).Do(new WithdrawActionCommand(2));

        Assert.Equal(
            [(1, 10, NurseAction.Reclined, false), (2, 10, NurseAction.Saline, false), (2, 10, NurseAction.Saline, true)],
            bench.Outputs.OfType<ActionNoted>().Select(note => (note.Number, note.TimeS, note.Action, note.Withdrawn)));
        Assert.Contains("no note 3", bench.Monitor.Refusal(new WithdrawActionCommand(3)));
    }

    private static OverrideCuffCommand Withdraw(int reading) => new(reading, CuffOverride.Withdraw);

    private static Bench OnALine() => new(25, (Role.ArterialLine, t => -150 + Synthetic.Pump(t, 1)));
}
