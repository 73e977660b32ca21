using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Escalations;
using EdgeIdh.Gateway.Store;
using Microsoft.Extensions.Time.Testing;

namespace EdgeIdh.Tests.Escalations;

/// <summary>Which alarms are due, and when, on a clock that the test moves.</summary>
public sealed class EscalationBookTests
{
    private static readonly TimeSpan SetWait = TimeSpan.FromSeconds(60);
    private static readonly PublishedAlarm Red = new("low_pressure", Reason: "76/44 is low.", SinceS: 100);
    private static readonly PublishedAlarm Lost = new("chair_offline", AlarmPriority.Medium, SinceS: 100);

    private readonly FakeTimeProvider _time = new();
    private readonly List<INote> _kept = [];
    private EscalationBook _book;

    public EscalationBookTests() => _book = new EscalationBook(_kept.Add, _time);

    [Fact]
    public void Only_a_red_alarm_or_a_lost_chair_is_due_and_only_once_it_has_waited()
    {
        PublishedAlarm yellow = new("idh_forecast", AlarmPriority.Medium, SinceS: 100);
        WatchedChair chair = Chair(Lost, yellow, Red);
        Assert.Empty(DueAfter(0, chair));
        Assert.Empty(DueAfter(59.9, chair));
        Assert.Equal(["low_pressure", "chair_offline"], DueAfter(0.1, chair));
    }

    [Fact]
    public void An_answer_ends_it_and_sounding_again_begins_a_new_wait()
    {
        DueAfter(0, Chair(Red));
        Assert.Empty(DueAfter(59, Chair(Red with { State = AlarmState.Acknowledged })));

        WatchedChair again = Chair(Red with { SinceS = 459 }) with { TimeS = 459 };
        Assert.Empty(DueAfter(300, again));
        Assert.Empty(DueAfter(59, again));
        Assert.Single(DueAfter(1, again));
        Assert.Equal(2, _kept.OfType<StoredEscalation>().DistinctBy(spell => spell.Id).Count());
    }

    [Fact]
    public void A_reading_that_breaks_a_pause_does_not_begin_the_wait_again()
    {
        DueAfter(0, Chair(Red));
        WatchedChair raisedAnew = Chair(Red with { SinceS = 150 }) with { TimeS = 150 };
        Assert.Empty(DueAfter(50, raisedAnew));
        Assert.Single(DueAfter(10, raisedAnew));
    }

    [Fact]
    public void A_red_alarm_goes_on_waiting_when_its_chair_goes_offline()
    {
        DueAfter(0, Chair(Red));
        WatchedChair offline = Chair(Red, Lost with { SinceS = 130 }) with { TimeS = 130, IsCurrent = false };
        Assert.Empty(DueAfter(30, offline));
        Assert.Equal(["low_pressure"], DueAfter(30, offline));
        Assert.Equal(["low_pressure", "chair_offline"], DueAfter(30, offline));
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(60, false)]
    public void An_alarm_that_sounded_out_of_reach_counts_that_time_by_the_wall(double speed, bool isDue)
    {
        WatchedChair returned = Chair(Red) with { TimeS = 700, Info = new InfoMessage { Speed = speed } };

        // An answer that was given at the station meanwhile has a moment to reach the chair.
        Assert.Empty(DueAfter(0, returned));
        Assert.Equal(isDue, DueAfter(3, returned).Length == 1);
    }

    [Fact]
    public void After_a_restart_the_wait_goes_on_also_for_a_chair_that_has_not_yet_been_missed_again()
    {
        DueAfter(0, Chair(Red, Lost));
        Restart(afterS: 40);
        _book.Review([], knowsChairs: false);

        WatchedChair remembered = Chair(Red) with { IsCurrent = false, HasBeenHeard = false };
        Assert.Empty(DueAfter(19, remembered));
        Assert.Equal(["low_pressure", "chair_offline"], DueAfter(1, remembered));

        // Nobody is called to an alarm that was answered at the chair while the gateway was down.
        Assert.Empty(DueAfter(1, Chair()));
        Assert.Equal(2, _kept.OfType<EscalationEnd>().Count());
    }

    [Fact]
    public void A_chair_that_restarts_with_its_alarm_is_the_same_escalation_and_with_a_later_alarm_is_not()
    {
        DueAfter(0, Chair(Red));
        string first = _book.Open.Single().Stored.Id;
        Assert.Empty(DueAfter(70, Chair() with { Info = new InfoMessage { Recovering = true } }));
        Assert.Single(DueAfter(1, Chair(Red)));
        Assert.Equal(first, _book.Open.Single().Stored.Id);

        DueAfter(1, Chair(Red) with { IsCurrent = false });
        Assert.Empty(DueAfter(400, Chair(Red with { SinceS = 570 }) with { TimeS = 572 }));
        Assert.NotEqual(first, _book.Open.Single().Stored.Id);
    }

    [Fact]
    public void The_longest_unanswered_of_the_red_alarms_comes_first()
    {
        WatchedChair lost = Chair(Lost with { SinceS = 0 }) with { Id = new ChairId("u", "lost") };
        WatchedChair older = Chair(Red with { SinceS = 70 }) with { Id = new ChairId("u", "older") };

        _book.Review([lost, Chair(Red), older], knowsChairs: true);

        Assert.Equal(["older", "c", "lost"], _book.Open.Select(open => open.Stored.Chair.Chair));
        Assert.Equal([30, 0, 100], _book.Open.Select(open => open.NoticeFor(1).UnansweredS));
    }

    [Fact]
    public void A_chair_whose_clock_is_wrong_neither_puts_a_call_off_nor_counts_more_than_a_day()
    {
        Assert.Equal(TimeSpan.Zero, Chair().AgeOf(Red with { SinceS = 5000 }));
        Assert.Equal(TimeSpan.FromDays(1), (Chair() with { TimeS = 1e15 }).AgeOf(Red));
    }

    [Fact]
    public void A_wait_of_nothing_calls_at_once()
    {
        DueAfter(0, Chair(Red));

        Assert.True(_book.Open.Single().HasWaited(TimeSpan.Zero));
    }

    [Fact]
    public void A_restart_tells_again_only_the_receivers_that_were_not_reached()
    {
        DueAfter(0, Chair(Red));
        StoredEscalation stored = _book.Open.Single().Stored;
        EscalationPost reached = new(stored.Id, 1, "pager", _time.GetUtcNow(), Failure: null);
        EscalationPost missed = reached with { Receiver = 2, Failure = "No answer." };

        _book = new EscalationBook(_kept.Add, _time);
        _book.Restore([stored with { Posts = [reached, missed] }]);

        Escalation open = _book.Open.Single();
        Assert.Equal([false, true, true], Enumerable.Range(1, 3).Select(number => open.DeliveryTo(number).WantsTry));
        DueAfter(1, Chair());
        Assert.Equal(new EscalationEnd(stored.Id, WasTried: true), _kept[^1]);
    }

    [Fact]
    public void Of_two_stored_spells_of_one_alarm_the_later_goes_on_and_the_earlier_is_ended()
    {
        DueAfter(0, Chair(Red));
        StoredEscalation later = _book.Open.Single().Stored;
        _kept.Clear();

        _book = new EscalationBook(_kept.Add, _time);
        _book.Restore([later with { Id = "earlier" }, later]);
        _book.Restore([later]);

        Assert.Equal(later.Id, _book.Open.Single().Stored.Id);
        Assert.Equal([new EscalationEnd("earlier", WasTried: false)], _kept);
    }

    [Fact]
    public void An_alarm_is_stored_when_it_begins_or_is_raised_anew_and_not_at_each_look()
    {
        DueAfter(0, Chair(Red));
        DueAfter(1, Chair(Red));
        DueAfter(1, Chair(Red with { SinceS = 102, Reason = "70/40 is low." }));

        Assert.Equal([Red.Reason, "70/40 is low."], _kept.Cast<StoredEscalation>().Select(stored => stored.Reason));
    }

    [Fact]
    public void An_escalation_outlasts_a_doubt_about_its_chair_but_not_an_answer_or_the_chairs_removal()
    {
        WatchedChair away = Chair() with { IsCurrent = false };
        bool Outlasts(PublishedAlarm alarm, bool knowsChairs, params WatchedChair[] then)
        {
            DueAfter(0, Chair(alarm));
            _book.Review(then, knowsChairs);
            return _book.Open.Any();
        }

        Assert.True(Outlasts(Red, knowsChairs: true, away));
        Assert.True(Outlasts(Red, knowsChairs: false));
        Assert.False(Outlasts(Red, knowsChairs: true));
        Assert.False(Outlasts(Red, knowsChairs: false, Chair()));
        Assert.False(Outlasts(Lost, knowsChairs: true, away));

        PublishedAlarm[] answers = [Red with { State = AlarmState.Acknowledged }, Lost with { State = AlarmState.Acknowledged }];
        Assert.False(Outlasts(Red, knowsChairs: true, away with { Alarms = answers }));
        Assert.False(Outlasts(Lost, knowsChairs: true, away with { Alarms = answers, HasBeenHeard = false }));
    }

    [Fact]
    public void A_notice_names_the_chair_and_says_if_its_patient_is_simulated()
    {
        DueAfter(0, Chair(Red) with { Info = new InfoMessage { Name = "Window", SourceKind = "hardware" } });
        Assert.True(_book.Open.Single() is { ChairName: "Window", IsSimulated: false });

        Restart(afterS: 1);
        var simulated = new InfoMessage { Name = "Door", SourceKind = "simulated" };
        DueAfter(0, Chair(Lost) with { Info = simulated });
        Restart(afterS: 1);
        DueAfter(0, Chair() with { Info = simulated, HasBeenHeard = false });
        Assert.True(_book.Open.Single() is { ChairName: "Door", IsSimulated: true });
    }

    [Theory]
    [InlineData("Cuff reading 76/44 is under the limit of 90 mmHg.", "P-17", true)]
    [InlineData("Cuff reading 76/44 is under the limit of 90 mmHg.", "7", true)]
    [InlineData("Cuff reading 76/44 is under the limit of 90 mmHg.", "90", false)]
    [InlineData("Note on ANNA b: dizzy.", "anna-B", false)]
    [InlineData("Note on 王: dizzy.", "王", false)]
    [InlineData("It was entered as Q-4 at first.", "P-17", false)]
    [InlineData("Patient 204817 is low.", null, false)]
    public void A_reason_that_may_hold_a_code_is_replaced_whole(string reason, string? code, bool isPassed)
    {
        DueAfter(0, Chair(Red with { Reason = reason }) with { Info = new InfoMessage { PatientCode = code } });
        string expected = isPassed ? reason : "Go to the patient. The station has the details.";
        Assert.Equal(expected, _book.Open.Single().NoticeFor(1).Reason);
    }

    [Fact]
    public void A_code_stays_out_of_a_chairs_name_and_out_of_a_reason_once_it_has_been_corrected()
    {
        WatchedChair chair = Chair(Red with { Reason = "Anna is low." });
        DueAfter(0, chair with { Info = new InfoMessage { PatientCode = "anna", Name = "Anna's chair" } });
        Assert.DoesNotContain("Anna", _book.Open.Single().NoticeFor(1).Text);
        DueAfter(1, chair with { Info = new InfoMessage { PatientCode = "bert" } });
        Assert.DoesNotContain("Anna", _book.Open.Single().NoticeFor(1).Text);
    }

    private static WatchedChair Chair(params PublishedAlarm[] alarms) =>
        new(new ChairId("u", "c"), "s", alarms, TimeS: 100);

    private string[] DueAfter(double seconds, WatchedChair chair)
    {
        _time.Advance(TimeSpan.FromSeconds(seconds));
        _book.Review([chair], knowsChairs: true);
        return [.. _book.Open.Where(open => open.HasWaited(SetWait)).Select(open => open.Stored.Alarm)];
    }

    private void Restart(double afterS)
    {
        _time.Advance(TimeSpan.FromSeconds(afterS));
        _book = new EscalationBook(_kept.Add, _time);
        _book.Restore([.. _kept.OfType<StoredEscalation>()]);
    }
}
