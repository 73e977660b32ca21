using System.Globalization;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Reports.Summaries;
using static EdgeIdh.Contracts.Alarms.AlarmState;

namespace EdgeIdh.Tests.Reports;

/// <summary>Worked cases at the edges of each definition in docs/quality.md.</summary>
public sealed class DefinitionTests
{
    private const double FourHoursS = 14_400;

    private static readonly SymptomNoted Cramp = new(1000, Symptom.Cramp) { Number = 1 };

    [Theory]
    [InlineData("", null)]
    [InlineData("140 90", false)]
    [InlineData("140 89.9", true)]
    [InlineData("159 99", false)]
    [InlineData("160 99", true)]
    [InlineData("160 100", false)]
    [InlineData("140 170 95", false)]
    [InlineData("88 120", true)]
    public void Nadir_is_under_90_or_under_100_from_a_start_of_160(string readings, bool? expected) =>
        Assert.Equal(expected, Figures(Readings(readings)).Nadir90);

    [Theory]
    [InlineData("140", null)]
    [InlineData("140 121", false)]
    [InlineData("140 120", true)]
    [InlineData("128.2 108.2", true)]
    [InlineData("140 170 125", false)]
    [InlineData("140/80 130/70", true)]
    [InlineData("140/80 131/70", false)]
    [InlineData("140/80 125", false)]
    public void A_fall_is_20_systolic_or_10_mean_from_the_start(string readings, bool? expected)
    {
        SessionFigures figures = Figures([.. Readings(readings), Cramp]);
        Assert.Equal((expected, expected), (figures.Fall20, figures.Kdoqi));
    }

    [Theory]
    [InlineData(false, NurseAction.Saline, false, false)]
    [InlineData(true, NurseAction.Other, true, false)]
    [InlineData(true, NurseAction.Reclined, true, true)]
    [InlineData(false, NurseAction.Symptoms, true, false)]
    public void KDOQI_needs_a_symptom_and_the_European_an_intervention_too(
        bool hasSymptom, NurseAction action, bool kdoqi, bool european)
    {
        var noted = new ActionNoted(1100, action, Note: null, VolumeMl: null) { Number = 2 };
        SessionFigures figures =
            Figures([.. Readings("140 115"), Cramp, Cramp with { Withdrawn = !hasSymptom }, noted]);
        Assert.Equal<(bool?, bool?)>((kdoqi, european), (figures.Kdoqi, figures.Ebpg));
    }

    [Fact]
    public void A_withdrawn_start_no_longer_raises_the_nadir_and_a_late_reading_takes_its_place_by_time()
    {
        CuffJudged[] readings = Readings("190 150 95");
        var late = new CuffJudged(900, 131, Number: 4);
        SessionFigures figures = Figures([.. readings, readings[0] with { Override = CuffOverride.Withdraw }, late]);
        Assert.Equal([150, 95, 95], [figures.FirstMmHg, figures.LowestMmHg, figures.LastMmHg]);
        Assert.False(figures.Nadir90);
    }

    [Theory]
    [InlineData(3645.2, 70.1, true)]
    [InlineData(3645.0, 70.1, false)]
    [InlineData(null, 70.1, null)]
    [InlineData(3645.2, null, null)]
    [InlineData(3645.2, 0.0, null)]
    public void A_rate_is_high_from_13(double? removedMl, double? afterKg, bool? expected)
    {
        var stated = new TreatmentStated(0, WeightAfterKg: afterKg, UfRemovedMl: removedMl);
        Assert.Equal(expected, Figures(stated).HighRate);
    }

    [Theory]
    [InlineData(64.1, true)]
    [InlineData(64.0, false)]
    [InlineData(62.2, false)]
    [InlineData(62.1, true)]
    [InlineData(null, null)]
    public void A_target_is_missed_by_a_kilogram_either_way(double? afterKg, bool? expected) =>
        Assert.Equal(expected, Figures(new TreatmentStated(0, 66, TargetWeightKg: 63.1, afterKg)).MissedTarget);

    [Theory]
    [InlineData(3, 10, true)]
    [InlineData(29, 97, false)]
    [InlineData(0, 0, null)]
    public void A_patient_is_frequent_from_30_percent(int falls, int sessions, bool? expected) =>
        Assert.Equal(expected, Nadir.IsFrequent(falls, sessions));

    [Theory]
    [InlineData(0, 0, null)]
    [InlineData(1, 1, false)]
    [InlineData(1, 3, false)]
    [InlineData(2, 2, true)]
    [InlineData(2, 6, true)]
    [InlineData(2, 7, false)]
    [InlineData(3, 10, true)]
    public void One_fall_alone_is_not_falling_often(int falls, int sessions, bool? expected) =>
        Assert.Equal(expected, Nadir.FallsOften(falls, sessions));

    [Fact]
    public void A_low_reading_holds_until_the_next_or_the_end_and_goes_by_the_limit_of_each_minute()
    {
        // 85 is low from minute 10 to 20. 95 holds from minute 20, and is low once the limit is 100, from minute 200.
        SessionEvent[] events = [new LimitChanged(0, 90), .. Readings("140 85 95"), new LimitChanged(12_000, 100)];
        Assert.Equal(10 + 40, Figures(events).MinutesUnderLimit);
        Assert.Null(Figures(Readings("140 85")).MinutesUnderLimit);
    }

    [Fact]
    public void A_table_knows_no_symptoms_or_alarms_nor_how_long_its_last_low_reading_held()
    {
        var recovered = SessionFigures.OfTable([new(60, 165), new(600, 98), new(1500, 120)]);
        Assert.Equal<object?>(
            [true, true, 15.0, null, null],
            [recovered.Nadir90, recovered.Fall20, recovered.MinutesUnderLimit, recovered.Kdoqi, recovered.RedAlarms]);
        Assert.Null(SessionFigures.OfTable([new(60, 140), new(600, 80)]).MinutesUnderLimit);
    }

    [Theory]
    [InlineData(89, 140, true)]
    [InlineData(95, 159, false)]
    [InlineData(95, 160, null)]
    [InlineData(100, 160, false)]
    public void An_old_import_with_no_start_has_a_nadir_only_where_its_extremes_settle_it(
        double lowestMmHg, double highestMmHg, bool? expected) =>
        Assert.Equal(expected, SessionFigures.OfExtremes(lowestMmHg, highestMmHg).Nadir90);

    [Fact]
    public void An_alarm_counts_once_with_its_first_answer_and_neither_a_pause_nor_a_stop_is_one()
    {
        SessionFigures figures = Figures(
            Red(100, Raised), Red(142, Acknowledged), Red(442, Raised), Red(500, Acknowledged), Red(600, Cleared),
            Red(9000, Raised), new AudioPaused(9010, 120), Red(FourHoursS, Cleared) with { By = "ana" });
        Assert.Equal([2, 1], [figures.RedAlarms, figures.RedAlarmsUnanswered]);
        Assert.Equal([42], figures.RedResponsesS!);
    }

    [Fact]
    public void An_answer_from_before_an_alarm_turned_red_is_no_answer_to_the_red_one()
    {
        AlarmChanged Fault(double timeS, AlarmPriority priority, AlarmState state) =>
            new(timeS, Alarm.SensorFault, priority, state, "");

        SessionEvent[] rising =
        [
            Fault(10, AlarmPriority.Low, Raised), Fault(20, AlarmPriority.Low, Acknowledged),
            Fault(300, AlarmPriority.High, Raised),
        ];
        Assert.Equal(1, Figures(rising).RedAlarmsUnanswered);
        Assert.Equal([30], Figures([.. rising, Fault(330, AlarmPriority.High, Acknowledged)]).RedResponsesS!);
    }

    [Fact]
    public void An_alarm_whose_reading_is_withdrawn_after_it_cleared_counts_for_nothing()
    {
        CuffJudged[] readings = Readings("140 70 130");
        SessionFigures figures = Figures(
            new LimitChanged(0, 90), readings[0], readings[1], Red(600, Raised), Red(610, Acknowledged),
            readings[2], Red(1200, Cleared), readings[1] with { Override = CuffOverride.Withdraw });
        Assert.Equal<object?>([0, false, 0.0], [figures.Alarms, figures.Nadir90, figures.MinutesUnderLimit]);
    }

    [Fact]
    public void An_alarm_that_the_gateway_raised_and_the_chair_took_over_is_one_timed_from_the_first()
    {
        FigureTally tally = Tally(Red(130, Raised), Red(150, Acknowledged));
        tally.AddGatewayAlarm(Red(100, Raised), DateTimeOffset.UnixEpoch);
        tally.AddGatewayAlarm(Red(129, Cleared), DateTimeOffset.UnixEpoch);
        Assert.Equal(50, Assert.Single(tally.Alarms()).ResponseS);
    }

    private static AlarmChanged Red(double timeS, AlarmState state) =>
        new(timeS, Alarm.LowPressure, AlarmPriority.High, state, "");

    /// <summary>Ten minutes apart, from the start.</summary>
    private static CuffJudged[] Readings(string pressures) =>
        [.. pressures.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Reading)];

    private static CuffJudged Reading(string text, int index)
    {
        double[] mmHg = [.. text.Split('/').Select(part => double.Parse(part, CultureInfo.InvariantCulture))];
        return new CuffJudged(600 * index, mmHg[0], DiastolicMmHg: mmHg.Length > 1 ? mmHg[1] : null, Number: index + 1);
    }

    private static SessionFigures Figures(params SessionEvent[] events) => Tally(events).Figures();

    private static FigureTally Tally(params SessionEvent[] events)
    {
        var tally = new FigureTally();
        foreach (SessionEvent happened in events.Append(new SessionEnded(FourHoursS)))
            tally.Add(happened);
        return tally;
    }
}
