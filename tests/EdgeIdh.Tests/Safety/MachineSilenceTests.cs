using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring.Safety.Dialysis;

namespace EdgeIdh.Tests.Safety;

public sealed class MachineSilenceTests
{
    private readonly CoreBench _bench = new();

    [Theory]
    [InlineData(1200, new double[] { 0 })]
    [InlineData(1200, new double[] { 0, 1.9 })]
    [InlineData(60, new double[] { 0, 2 })]
    [InlineData(250, new double[] { 0, 100, 130 })]
    [InlineData(100, new double[] { 0, 100, 130, 170 })]
    public void A_report_is_overdue_after_two_and_a_half_of_the_longest_gap_but_one(double waitS, double[] timesS)
    {
        var pace = new ReportPace();

        Array.ForEach(timesS, pace.Hear);

        Assert.False(pace.IsOverdueAt(timesS[^1] + waitS - 0.01));
        Assert.True(pace.IsOverdueAt(timesS[^1] + waitS + 0.01));
    }

    [Fact]
    public void A_machine_that_has_become_quick_is_soon_expected_quickly()
    {
        var pace = new ReportPace();

        foreach (double timeS in (double[])[0, 900, .. Enumerable.Range(0, 12).Select(i => 1800.0 + 10 * i)])
            pace.Hear(timeS);

        Assert.Equal(60, pace.WaitS);
    }

    [Fact]
    public void Each_silence_alarms_once_and_says_how_long_it_is()
    {
        Report(removedMl: 10).Wait(10);
        Assert.Contains("over 1 min", Report(removedMl: 20).Wait(100).OnlyAlarm!.Reason);

        Report(removedMl: 30).Wait(10);
        Report(removedMl: 40).Wait(100);

        Assert.Equal(["70.25 Raised", "110 Cleared", "180.25 Raised"], _bench.Log);
    }

    [Fact]
    public void A_report_without_values_keeps_a_machine_heard_but_does_not_make_it_expected()
    {
        void ReportNothing() => _bench.Do(new MachineMark(new MachineValues(), _bench.Core.TimeS));

        ReportNothing();
        _bench.Wait(10);
        ReportNothing();
        Assert.Empty(_bench.Wait(100).Log);

        Report(removedMl: 10).Wait(10);
        Report(removedMl: 20).Wait(50);
        ReportNothing();
        Assert.Empty(_bench.Wait(50).Log);
    }

    [Fact]
    public void A_reset_total_sounds_though_the_chairs_own_doubt_was_paused_and_only_a_nurse_ends_it()
    {
        Report(removedMl: 900).Do(new FaultMark(Alarm.ConfirmPatient, "It was off.")).Do(new PauseAudioCommand());

        Report(removedMl: 0).Do(new FaultMark(Alarm.ConfirmPatient));
        Assert.Equal(AlarmPriority.Medium, _bench.Core.Alarms.Sounding);

        _bench.Do(new AcknowledgeCommand(Alarm.ConfirmPatient));
        Assert.Null(_bench.OnlyAlarm);

        Report(removedMl: 50).Do(new FaultMark(Alarm.ConfirmPatient));
        Assert.Null(_bench.OnlyAlarm);
        Assert.Equal(950, _bench.Do(new StopCommand()).Outputs.OfType<MachineAccounted>().Single().UfRemovedMl);
    }

    private CoreBench Report(double removedMl) =>
        _bench.Do(new MachineMark(new() { InTreatment = true, UfRemovedMl = removedMl }, _bench.Core.TimeS));
}
