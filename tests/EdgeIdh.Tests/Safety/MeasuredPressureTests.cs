using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Monitoring.Safety.Gauges;

namespace EdgeIdh.Tests.Safety;

/// <summary>The edges of the rules by which a channel of pressures raises and ends the red alarm.</summary>
public sealed class MeasuredPressureTests
{
    private readonly CoreBench _values = new(Role.Sbp);

    private bool IsSounding => _values.Core.Alarms.Sounding == AlarmPriority.High;

    [Fact]
    public void A_pressure_at_the_limit_is_not_low_and_a_low_one_ends_only_three_above_it()
    {
        Assert.Null(_values.Hold(90, 20).OnlyAlarm);
        Assert.NotNull(_values.Hold(89.9, 20).Do(new AcknowledgeCommand()).Hold(92.9, 20).OnlyAlarm);
        Assert.Null(_values.Hold(93, 20).OnlyAlarm);
    }

    [Fact]
    public void An_acknowledged_alarm_sounds_again_when_the_pressure_has_fallen_ten_more()
    {
        _values.Hold(85, 20).Do(new AcknowledgeCommand()).Hold(75.1, 20);
        Assert.False(IsSounding);

        _values.Hold(75, 20);
        Assert.True(IsSounding);
    }

    [Fact]
    public void A_new_limit_is_named_at_once_and_ends_the_alarm_if_the_pressure_reaches_it()
    {
        _values.Hold(85, 20).Do(new AcknowledgeCommand());

        Assert.Contains("limit of 86", _values.Hold(83, 20).Do(new LimitsCommand(86)).OnlyAlarm!.Reason);
        Assert.Contains("pressure 83", _values.OnlyAlarm!.Reason);
        Assert.Null(_values.Do(new LimitsCommand(83)).OnlyAlarm);
    }

    [Theory]
    [InlineData(90, 19, 11, false)]
    [InlineData(90, 19, 9, true)]
    [InlineData(90, 18, 30, true)]
    public void Only_a_good_reading_from_after_a_low_channel_has_stopped_answers_it(
        double cuffMmHg, double takenS, double laterS, bool staysLow)
    {
        // The last value is at 19 s.
        _values.Hold(80, 20).Do(new AcknowledgeCommand()).Wait(laterS);

        _values.Do(new CuffCommand(cuffMmHg, TimeS: takenS));

        Assert.Equal(staysLow, _values.OnlyAlarm is not null);
    }

    [Fact]
    public void A_low_channel_that_was_answered_alarms_again_only_when_it_speaks_again()
    {
        _values.Hold(80, 20).Do(new AcknowledgeCommand()).Wait(11).Do(new CuffCommand(120));
        Assert.Null(_values.Wait(2).OnlyAlarm);

        _values.Give(80);
        Assert.True(IsSounding);
    }

    [Fact]
    public void An_alarm_says_when_its_channel_is_lost_and_when_it_is_back()
    {
        Assert.DoesNotContain("lost", _values.Hold(80, 20).Wait(14).OnlyAlarm!.Reason);
        Assert.Contains("lost", _values.Wait(1).OnlyAlarm!.Reason);
        Assert.DoesNotContain("lost", _values.Hold(80, 1).OnlyAlarm!.Reason);
    }

    [Theory]
    [InlineData(120, 0, true)]
    [InlineData(120, 20, false)]
    [InlineData(45, 20, true)]
    public void A_grave_value_after_a_lapse_may_be_a_zeroing_unless_it_was_grave_before(
        double beforeMmHg, double lapseS, bool isBelieved)
    {
        _values.Hold(beforeMmHg, 20).Wait(lapseS).Hold(40, 20);

        Assert.Equal(isBelieved, _values.Core.Systolic!.Level?.MmHg == 40);
        Assert.Equal(40, _values.Hold(40, 30).Core.Systolic!.Level?.MmHg);
    }

    [Fact]
    public void A_grave_value_that_is_held_after_a_flush_alarms_once_the_line_has_had_time_to_settle()
    {
        CoreBench held = new CoreBench(Role.Sbp, rateHz: 8).Hold(120, 5).Hold(300, 5).Hold(40, 44);
        Assert.Null(held.OnlyAlarm);

        Assert.NotNull(held.Hold(40, 2).OnlyAlarm);
    }

    [Fact]
    public void Grave_values_after_a_zeroing_are_forgotten_when_a_good_one_follows()
    {
        _values.Hold(120, 20).Hold(0, 5).Hold(35, 20).Hold(120, 20);

        Assert.Empty(_values.Log);
    }

    [Theory]
    [InlineData(20, 80, true)]
    [InlineData(19, 80, false)]
    [InlineData(20, 49, false)]
    public void A_value_that_comes_seldom_alarms_by_itself_unless_it_is_grave(int everyS, double mmHg, bool alarms)
    {
        _values.Give(120).Wait(everyS - 1).Give(120).Wait(everyS - 1).Give(mmHg);

        Assert.Equal(alarms, IsSounding);
    }

    [Fact]
    public void One_pause_in_a_stream_does_not_let_one_wild_value_alarm_and_a_first_value_alarms_when_it_has_stood()
    {
        Assert.Empty(_values.Hold(120, 20).Wait(30).Give(60).Wait(10).Log);
        Assert.Equal(["18 Raised"], new CoreBench(Role.Sbp).Give(60).Wait(30).Log);
    }

    [Theory]
    [InlineData(false, 29.9, false)]
    [InlineData(false, 30, true)]
    [InlineData(true, 14.9, false)]
    [InlineData(true, 15, true)]
    [InlineData(true, 300, true)]
    [InlineData(true, 300.1, false)]
    public void Under_thirty_is_believed_only_of_a_channel_that_has_shown_a_patient(
        bool hasShownPatient, double mmHg, bool isBelieved)
    {
        var plausibility = new Plausibility();
        if (hasShownPatient)
            plausibility.Believes(0, 50);

        Assert.Equal(isBelieved, plausibility.Believes(1, mmHg));
        Assert.Equal(mmHg is not (14.9 or 300.1), Plausibility.IsPossible(mmHg));
    }

    [Theory]
    [InlineData(240, 54.9, false)]
    [InlineData(240, 55, true)]
    [InlineData(239, 11, true)]
    public void After_a_flush_a_grave_value_is_doubted_for_45_seconds(double peakMmHg, double timeS, bool isBelieved)
    {
        var plausibility = new Plausibility();
        Assert.True(plausibility.Believes(0, peakMmHg));
        Assert.True(plausibility.Believes(10, 50));

        Assert.Equal(isBelieved, plausibility.Believes(timeS, 49));
    }

    [Theory]
    [InlineData(10, 60, 8, true)]
    [InlineData(59.9, 60, 8, true)]
    [InlineData(9.9, 0, 30, false)]
    [InlineData(60, 0, 30, false)]
    [InlineData(30, 61, 30, false)]
    [InlineData(30, 0, 7.9, false)]
    public void A_collapse_is_eight_seconds_between_10_and_60_mmHg_within_a_minute_of_a_pulse(
        double mmHg, double sincePulseS, double forS, bool isCollapse)
    {
        var detector = new CollapseDetector();

        detector.Step(100, mmHg, lastPulseS: 100 - sincePulseS);
        detector.Step(100 + forS, mmHg, lastPulseS: 100 - sincePulseS);

        Assert.Equal(isCollapse, detector.LevelAt(100 + forS) is not null);
    }

    [Theory]
    [InlineData(0.125, "0.125 64 4", new double[] { 60, 64, 64, 62 })]
    [InlineData(0.125, "", new double[] { 60, 63.9, 60 })]
    [InlineData(0.125, "0.125 110 50", new double[] { 60, 110, 90 })]
    [InlineData(0.125, "", new double[] { 60, 110, 91 })]
    [InlineData(0.125, "0.25 110 60", new double[] { 60, 50, 110, 70 })]
    [InlineData(0.125, "", new double[] { 60, 110, double.NaN, 60 })]
    [InlineData(0.04, "", new double[] { 60, 60, 60, 110, 60 })]
    public void A_pulse_rises_four_mmHg_falls_two_fifths_of_that_and_is_no_spike(
        double stepS, string expected, double[] mmHg)
    {
        var finder = new PulseFinder();

        IEnumerable<Pulse> found = mmHg.Select((sample, i) => finder.Step(i * stepS, sample)).OfType<Pulse>();

        Assert.Equal(expected, string.Concat(found.Select(one => $"{one.TimeS} {one.PeakMmHg} {one.HeightMmHg}")));
    }

    [Theory]
    [InlineData(1, double.NaN, new double[] { 80, 80, 80, 80 })]
    [InlineData(1, 82, new double[] { 84, 80, 82, 83, 81 })]
    [InlineData(5, 84, new double[] { 80, 84 })]
    [InlineData(5, 81, new double[] { 90, 90, 90, 80, 81 })]
    [InlineData(1, 85, new double[] { 90, 90, 90, 90, 90, 90, 90, 85, 84, 83, 82, 81, 80 })]
    [InlineData(2, 120, new double[] { 120, 80, 120, 80, 80 })]
    [InlineData(3, 80, new double[] { 80, 120, 80 })]
    public void A_level_is_the_middle_of_the_last_seconds_beats_without_the_weak_ones(
        double everyS, double expected, double[] mmHg)
    {
        var recent = new RecentSystolics(weakShare: 0.85, neighbourWithinS: 2.5, fewest: 1);

        foreach ((int i, double value) in mmHg.Index())
            recent.Add(i * everyS, value, size: value);

        Assert.Equal(expected, recent.LevelMmHg((mmHg.Length - 1) * everyS));
    }
}
