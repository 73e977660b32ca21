using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Schedule;

namespace EdgeIdh.Tests.Safety;

/// <summary>When a reading is due, to the second, and when the prompt for it sounds.</summary>
public sealed class CuffPromptTests
{
    private static readonly CuffFailedMark Failure = new("No pulse.");
    private static readonly ReadingDue Routine = new(0, DueCause.Routine, "Routine.");
    private static readonly ReadingDue Sign = new(0, DueCause.Sign, "A sign.");

    // With the model's risk out of the way, only the clock's own rules are left.
    private readonly Bench _bench = new(new MonitorSettings { Forecast = new() { CuffThreshold = 1 } }, 1);

    private ReadingDue Due => _bench.To(_bench.Monitor.TimeS + 5).Rows[^1].CuffDue!;

    [Theory]
    [InlineData("withdrawn")]
    [InlineData("mended")]
    [InlineData("followed by an older one")]
    public void Only_a_later_reading_answers_a_failed_measurement(string whatBecomesOfTheLast)
    {
        _bench.Cuff(1, 150).Cuff(10, 145).To(20).Do(Failure).To(30);

        _bench.Do(whatBecomesOfTheLast switch
        {
            "withdrawn" => new OverrideCuffCommand(2, CuffOverride.Withdraw),
            "mended" => new CuffCommand(148) { Replaces = 2 },
            _ => new CuffCommand(148, TimeS: 15),
        });

        Assert.Contains("No pulse.", _bench.To(35).Active(Alarm.CheckPressure)?.Reason);
        Assert.Null(_bench.Do(Failure).Cuff(35, 150).Active(Alarm.CheckPressure));
    }

    [Fact]
    public void Each_failed_measurement_sounds_even_beside_a_low_reading()
    {
        _bench.Cuff(1, 80).Do(Failure).Do(new AcknowledgeCommand()).To(5);

        _bench.Do(Failure).To(10).Do(Failure);

        Assert.Equal(3, _bench.Changes(Alarm.CheckPressure).Count(change => change.State == AlarmState.Raised));
    }

    [Theory]
    [InlineData(100, 600, DueCause.NearLimit)]
    [InlineData(115, 1350, DueCause.NearLimit)]
    [InlineData(116, 2100, DueCause.Routine)]
    public void The_wait_is_the_time_that_a_fall_of_1_point_2_mmHg_a_minute_needs_to_pass_the_limit_by_2(
        double mmHg, double waitS, DueCause cause)
    {
        _bench.Cuff(0, mmHg);

        Assert.Equal((waitS, cause), (Due.TimeS, Due.Cause));
    }

    [Theory]
    [InlineData(120, 110, DueCause.NearLimit)]
    [InlineData(121, 110, DueCause.Falling)]
    [InlineData(102, 94, DueCause.NearLimit)]
    [InlineData(103, 94, DueCause.Falling)]
    public void Pressure_is_said_to_be_falling_when_it_has_lost_over_8_mmHg_and_half_of_what_is_left(
        double firstMmHg, double secondMmHg, DueCause cause)
    {
        _bench.Do(new CuffCommand(firstMmHg, TimeS: -600)).Cuff(0, secondMmHg);

        Assert.Equal(cause, Due.Cause);
    }

    [Theory]
    [InlineData(2, 6, true)]
    [InlineData(3, 10, true)]
    [InlineData(2, 7, false)]
    [InlineData(1, 1, false)]
    public void Frequent_falls_shorten_the_wait_by_a_quarter(int falls, int sessions, bool isShorter)
    {
        PastSession Past(int i) => new(i + 1, i < falls ? 89 : 90, 130);
        var history = new PatientHistory("p", [.. Enumerable.Range(0, sessions).Select(Past)]);

        _bench.Do(new StartCommand("p", SystolicMmHg: 110) { History = history });

        Assert.Equal((isShorter ? 825 : 1100, DueCause.NearLimit), (Due.TimeS, Due.Cause));
    }

    [Theory]
    [InlineData(null, 1000, true)]
    [InlineData(null, 999, false)]
    [InlineData(50.0, 650, true)]
    [InlineData(100.0, 1299, false)]
    public void A_fast_rate_shortens_the_wait_until_the_next_reading(double? weightKg, double rateMlH, bool isFast)
    {
        void Report(double mlH) => _bench.Do(new MachineMark(new() { UfRateMlH = mlH }, _bench.Monitor.TimeS));
        _bench.Do(new StartCommand(SystolicMmHg: 150) { TargetWeightKg = weightKg });

        Report(rateMlH);
        _bench.To(10);
        Report(0);

        Assert.Equal(isFast ? 1575 : 2100, Due.TimeS);
        Assert.Equal(20 + 2100, _bench.Cuff(20, 150).To(25).Rows[^1].CuffDue!.TimeS);
    }

    [Theory]
    [InlineData(499, 600)]
    [InlineData(501, 1200)]
    public void A_study_fixes_the_schedule_at_once_and_a_reading_just_before_its_time_stands_for_it(
        double takenS, double dueS)
    {
        _bench.Cuff(takenS, 150).Do(new StudyMark(new StudyTerms("s", 600, DateTimeOffset.UnixEpoch)));
        Assert.Equal(dueS, Due.TimeS);

        _bench.Do(new StudyMark());
        Assert.Equal(takenS + 2100, Due.TimeS);
    }

    [Fact]
    public void A_new_call_sounds_a_prompt_that_was_quieted_and_only_adds_its_reason_to_one_that_is_sounding()
    {
        var bench = new CoreBench();
        var prompt = new CuffPrompt(bench.Core, cuffStartsItself: false);

        Assert.True(prompt.Review(0, [Routine, null]));
        Assert.True(prompt.Review(0, [Routine, Sign]));
        Assert.False(prompt.Review(0, [Routine, Sign]));
        Assert.StartsWith("A sign. There has been no reading", bench.OnlyAlarm!.Reason);

        bench.Do(new AcknowledgeCommand());
        prompt.Review(0, [Routine, null]);
        Assert.Equal(["0 Raised", "0 Acknowledged"], bench.Log);

        prompt.Review(0, [Routine, Sign]);
        bench.Do(new AcknowledgeCommand());
        prompt.Renew(1);
        Assert.True(prompt.Review(0, [Routine, Sign]));
        Assert.Equal(3, bench.Log.Count(change => change == "0 Raised"));
    }

    [Fact]
    public void A_prompt_gives_the_last_readings_age_anew_each_minute()
    {
        CoreBench bench = new CoreBench().Wait(100).Do(new CuffCommand(120));
        var prompt = new CuffPrompt(bench.Core, cuffStartsItself: false);
        string ReasonAt(double timeS)
        {
            prompt.Review(timeS, [Routine]);
            return bench.OnlyAlarm!.Reason;
        }

        Assert.Equal("Take a cuff reading.", ReasonAt(100));
        Assert.Equal("The last reading, 120, is 1 min old. Take a cuff reading.", ReasonAt(160));
        Assert.Contains("1 min old", ReasonAt(219));
        Assert.Contains("2 min old", ReasonAt(220));
    }

    [Theory]
    [InlineData(99, 104, 100, true)]
    [InlineData(99, 103.9, 100, false)]
    [InlineData(99.9, 100, 900, true)]
    [InlineData(100, 130, 900, false)]
    public void An_estimate_within_10_of_the_limit_asks_after_15_seconds_if_it_has_slipped_or_the_reading_is_old(
        double estimateMmHg, double readingMmHg, double ageS, bool asks)
    {
        var low = new LowEstimate();
        var baseline = new Baseline(TimeS: 1000, readingMmHg, LimitMmHg: 90);
        double nowS = baseline.TimeS + ageS;
        low.Answer(nowS - 15);

        low.Step(nowS, estimateMmHg, baseline);
        Assert.Equal(asks, low.Call is not null);
    }

    [Fact]
    public void Its_call_outlasts_the_estimate_and_ends_when_that_is_15_clear_of_the_limit()
    {
        var low = new LowEstimate();
        var baseline = new Baseline(TimeS: 0, SystolicMmHg: 130, LimitMmHg: 90);

        foreach ((int i, double estimateMmHg) in ((double[])[95, 95, double.NaN, 104.9]).Index())
            low.Step(20 * (i + 1), estimateMmHg, baseline);
        Assert.Equal(20, low.Call?.TimeS);

        low.Step(100, 105, baseline);
        Assert.Null(low.Call);
    }
}
