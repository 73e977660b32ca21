using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Analysis.Schedule;

namespace EdgeIdh.Tests.Safety;

/// <summary>The calls for a reading, with no method running: who may make one, and what ends it.</summary>
public sealed class CuffCallTests
{
    private static readonly StudyMark Study = new(new StudyTerms("s", 1800, DateTimeOffset.UnixEpoch));

    private readonly CoreBench _bench = new();
    private readonly ReadingVerdicts _verdicts;
    private readonly CuffSchedule _schedule;

    public CuffCallTests()
    {
        _verdicts = new ReadingVerdicts(new SignalLayout(1, []), _bench.Core, judge: default);
        var risk = new CuffRiskWatch(_bench.Core, settings: default);
        _schedule = new CuffSchedule(_bench.Core, new MonitorSettings(), _verdicts, risk);
    }

    [Fact]
    public void An_early_prompt_that_was_quieted_sounds_again_when_the_reading_is_35_minutes_old()
    {
        Do(new CuffCommand(115));
        Assert.True(_schedule.Review(1400));
        _bench.Do(new AcknowledgeCommand());

        Assert.False(_schedule.Review(2099));
        Assert.True(_schedule.Review(2100));
        Assert.Equal(AlarmPriority.Low, _bench.Core.Alarms.Sounding);
    }

    [Fact]
    public void A_forecast_asks_once_the_last_reading_is_ten_minutes_old()
    {
        Do(new CuffCommand(150, TimeS: 100));

        foreach (double timeS in (double[])[699, 700, 705])
            _schedule.FallIsForecast(timeS);

        Assert.True(_schedule.Due is { Cause: DueCause.Forecast, TimeS: 700 });
    }

    [Fact]
    public void A_sensor_that_calls_again_is_heard_again_and_the_reading_stays_due_from_its_first_call()
    {
        _schedule.SensorCalls(new ReadingDue(100, DueCause.Sign, "A sign."));
        _schedule.Review(100);
        _bench.Do(new AcknowledgeCommand());

        _schedule.SensorCalls(new ReadingDue(200, DueCause.Sign, "A stronger sign."));

        Assert.True(_schedule.Review(200));
        Assert.Equal((100, AlarmState.Raised), (_schedule.Due.TimeS, _bench.OnlyAlarm!.State));
    }

    [Fact]
    public void No_sensor_may_ask_after_a_low_reading_or_in_a_study_and_a_study_ends_its_call()
    {
        Do(new CuffCommand(80));
        Assert.Null(_schedule.OpenBaseline);

        Do(new CuffCommand(150));
        _schedule.SensorCalls(new ReadingDue(0, DueCause.Sign, "A sign."));
        Do(Study);

        Assert.Null(_schedule.OpenBaseline);
        Assert.Equal(DueCause.Fixed, _schedule.Due.Cause);
    }

    [Fact]
    public void A_change_of_the_limit_answers_no_call()
    {
        Do(new CuffCommand(150));
        _schedule.SensorCalls(new ReadingDue(0, DueCause.Sign, "A sign."));

        Do(new LimitsCommand(95));

        Assert.Equal(DueCause.Sign, _schedule.Due.Cause);
    }

    [Fact]
    public void A_prompt_that_ends_says_that_a_reading_was_taken_only_if_one_was()
    {
        string LastReason() => _bench.Outputs.OfType<AlarmChanged>().Last().Reason;

        _schedule.Review(2100);
        Assert.StartsWith("There has been no reading in 35 min.", LastReason());

        Do(new CuffCommand(150));
        Assert.Equal("A cuff reading was taken.", LastReason());

        _schedule.SensorCalls(new ReadingDue(0, DueCause.Sign, "A sign."));
        _schedule.Review(0);
        Do(new OverrideCuffCommand(1, CuffOverride.Withdraw));
        Assert.Equal("A cuff reading is not needed now.", LastReason());
    }

    private void Do(JournalEntry entry)
    {
        int earlier = _bench.Outputs.Count;
        foreach (CuffJudged reading in _bench.Do(entry).Outputs.Skip(earlier).OfType<CuffJudged>())
            Assert.NotEmpty(_verdicts.Judge(reading));
        _schedule.ReviewReadings();
        _schedule.Review(_bench.Core.TimeS);
    }
}
