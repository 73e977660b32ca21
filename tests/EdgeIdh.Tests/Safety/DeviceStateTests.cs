using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Gateway.Live;

namespace EdgeIdh.Tests.Safety;

/// <summary>Nothing that is old or left over ever passes on the station for a chair's present state.</summary>
public sealed class DeviceStateTests
{
    private const string Ended = "{'session': 's', 'seq': 9, 'time_s': 105, 'type': 'session', 'state': 'ended'}";

    [Fact]
    public void A_chair_is_online_from_its_first_word_until_it_has_been_silent_for_fifteen_seconds()
    {
        var bench = new DeviceBench();
        Assert.True(bench.View is { Online: false, Current: false, HeardSAgo: null });

        Assert.True(bench.After(60).Info().Health().Alarms().After(14.9).View is { Online: true, Current: true });
        Assert.True(bench.After(0.1).View is { Online: false, Current: false, HeardSAgo: 15 });
    }

    [Theory]
    [InlineData("'b'", "b", false)]
    [InlineData("'b'", null, false)]
    [InlineData("null", "b", false)]
    [InlineData("'b'", "a", true)]
    public void A_will_takes_a_chair_offline_unless_it_is_of_an_earlier_connection(string now, string? will, bool stays)
    {
        DeviceBench bench = DeviceBench.InSession().Hear(Topic.Status, $"{{'online': true, 'connection': {now}}}");

        bench.Device.Presence.Leave(will);

        Assert.Equal(stays, bench.View.Online);
        Assert.True(bench.Health().View.Online);
    }

    [Fact]
    public void A_late_will_does_not_bring_back_a_chair_that_has_left()
    {
        DeviceBench bench = DeviceBench.InSession().Hear(Topic.Status, "{'online': true, 'connection': 'b'}");

        bench.Device.Presence.Leave("b");
        bench.Device.Presence.Leave("a");
        Assert.False(bench.View.Online);

        bench.Device.Presence.Leave("b");
        Assert.False(bench.View.Online);
    }

    [Theory]
    [InlineData(Topic.Info)]
    [InlineData(Topic.Health)]
    [InlineData(Topic.Alarms)]
    public void A_chair_that_returns_is_current_only_once_it_has_said_everything_again(Topic last)
    {
        DeviceBench bench = DeviceBench.InSession().After(20);
        Dictionary<Topic, Action> say = new()
        {
            [Topic.Info] = () => bench.Info(),
            [Topic.Health] = () => bench.Health(),
            [Topic.Alarms] = () => bench.Alarms(),
        };

        foreach (Topic topic in say.Keys.Except([last]))
            say[topic]();
        Assert.True(bench.View is { Online: true, Current: false });
        Assert.True(bench.Device.State.IsBehind);

        say[last]();
        Assert.True(bench.Health().View.Current);
        Assert.False(bench.Device.State.IsBehind);
    }

    [Fact]
    public void Alarms_are_waited_for_if_the_heartbeat_counts_them_or_they_were_ever_sent()
    {
        const string Uncounted = "{'session': 's', 'time_s': 100}";

        Assert.False(new DeviceBench().Info().Health().View.Current);
        Assert.False(DeviceBench.InSession().After(20).Info().Hear(Topic.Health, Uncounted).View.Current);
        Assert.True(new DeviceBench().Info().Hear(Topic.Health, Uncounted).View.Current);
        Assert.True(new DeviceBench().Hear(Topic.Info, "{'session': null}").View.Current);
    }

    [Fact]
    public void A_heartbeat_shows_that_a_change_of_alarms_or_of_session_was_missed()
    {
        static bool IsBehind(DeviceBench bench) => bench.Device.State.IsBehind;

        Assert.True(IsBehind(DeviceBench.InSession().Health(revision: 2)));
        Assert.True(IsBehind(DeviceBench.InSession().Hear(Topic.Health, "{'session': 'next'}")));
        Assert.True(IsBehind(new DeviceBench().Info().Hear(Topic.Health, "{'session': 's'}")));
        Assert.False(IsBehind(DeviceBench.InSession().Hear(Topic.Health, "{'uptime_s': 5}")));
        Assert.False(IsBehind(new DeviceBench().Info()));
    }

    [Fact]
    public void A_row_goes_on_ageing_by_the_wall_clock_while_its_chair_is_silent()
    {
        DeviceBench bench = new DeviceBench().Info("'speed': 4").Health().Alarms().Row(1, 92).After(10);

        Assert.True(bench.View is { TimeS: 140, FeaturesAgeS: 12 });
    }

    [Fact]
    public void A_backlog_or_another_sessions_row_neither_replaces_the_newest_nor_turns_the_clock_back()
    {
        DeviceBench bench = DeviceBench.InSession().Row(5, 80);

        bench.Row(4, 75).Row(5, 76).Row(6, 500, session: "other").Alarms(more: "'time_s': 10");
        Assert.True(bench.View is { Session: "s", TimeS: 100, FeaturesAgeS: 20 });

        Assert.True(bench.Row(6, 105).View is { TimeS: 105, FeaturesAgeS: 0 });
        Assert.Equal(110, bench.Alarms(more: "'time_s': 110").View.TimeS);
        Assert.Equal(108, bench.Health(108).View.TimeS);
    }

    [Fact]
    public void Until_a_heartbeat_gives_the_time_no_row_is_called_fresh()
    {
        DeviceBench bench = new DeviceBench().Row(1, 5).Alarms();
        Assert.True(bench.View is { Session: "s", TimeS: null, FeaturesAgeS: null });

        Assert.Equal(3595, bench.Health(3600).View.FeaturesAgeS);
        Assert.Equal(3605, bench.Row(2, 3605).View.TimeS);
    }

    [Fact]
    public void A_row_opens_no_session_on_a_chair_that_has_said_that_it_is_idle()
    {
        Assert.Null(new DeviceBench().Hear(Topic.Info, "{'session': null}").Row(1, 5).View.Session);
        Assert.Null(new DeviceBench().Row(1, 5).Hear(Topic.Events, Ended).Row(2, 10).View.Session);
    }

    [Fact]
    public void An_ended_session_leaves_nothing_on_show_and_a_late_message_does_not_open_it_again()
    {
        DeviceBench bench = DeviceBench.InSession().Row(1, 100).Hear(Topic.Events, Ended).Health();

        Assert.True(bench.View is { Session: null, TimeS: null, Features: null, RiskTrend: [] });
    }

    [Fact]
    public void The_next_patient_has_none_of_the_last_ones_row_trend_time_or_code()
    {
        DeviceBench bench = DeviceBench.InSession().Row(1, 100);
        Assert.Equal("p", bench.Device.PatientCode);

        bench.Hear(Topic.Health, "{'session': 'next'}");

        Assert.True(bench.View is { Session: "next", TimeS: null, Features: null, RiskTrend: [] });
        Assert.Null(bench.Device.PatientCode);
    }

    [Fact]
    public void The_trend_has_a_point_for_each_minute_of_the_last_hour()
    {
        DeviceBench bench = DeviceBench.InSession();

        foreach (int seq in Enumerable.Range(1, 140))
            bench.Row(seq, 30 * seq);

        IEnumerable<double?> minutesS = Enumerable.Range(11, 60).Select(minute => (double?)60 * minute);
        Assert.Equal(minutesS, bench.View.RiskTrend.Select(point => point[0]));
    }

    [Fact]
    public void A_remembered_message_never_replaces_a_later_one_or_reopens_its_session()
    {
        ChairState state = new DeviceBench().Device.State;
        void Recall(Topic topic, string session, int minute) => state.Recall(DeviceBench.Message(
            topic, $"{{'session': '{session}', 'time': '2026-01-01T10:0{minute}:00Z', 'active': []}}"));

        Recall(Topic.Alarms, "old", minute: 1);
        Recall(Topic.Info, "new", minute: 5);
        Recall(Topic.Info, "old", minute: 2);
        Recall(Topic.Alarms, "old", minute: 3);

        Assert.Equal(("new", "new"), (state.Session, state.Info!.Session));
        Assert.False(state.IsConfirmed);
    }

    [Theory]
    [InlineData(30, 160.0)]
    [InlineData(0, 100.0)]
    [InlineData(-30, null)]
    public void A_restarted_gateway_shows_the_red_alarm_and_counts_the_time_that_it_was_away(int awayS, double? timeS)
    {
        SavedDevice saved = DeviceBench.InSession(DeviceBench.Red).Info("'speed': 2").Device.Save();
        var restarted = new DeviceBench();

        restarted.Device.Restore(saved with { Saved = restarted.Clock.GetUtcNow().AddSeconds(-awayS) });

        Assert.True(restarted.View is { Session: "s", Current: false, Sounding: AlarmPriority.High });
        Assert.Equal((timeS, "p"), (restarted.View.TimeS, restarted.Device.PatientCode));
    }

    [Fact]
    public void What_was_saved_does_not_overwrite_a_chair_that_has_spoken_since()
    {
        DeviceBench bench = DeviceBench.InSession(DeviceBench.Red);

        bench.Device.Restore(DeviceBench.InSession().Device.Save());

        Assert.Equal(AlarmPriority.High, bench.View.Sounding);
    }

    [Fact]
    public void A_nurses_order_shows_while_the_chair_is_away_and_hides_nothing_once_it_is_back()
    {
        DeviceBench bench = DeviceBench.InSession(DeviceBench.Red).Row(1, 100).After(20);
        Device device = bench.Device;
        string? ShownCode() => bench.View.Info!.Parse().GetProperty("patient_code").GetString();
        (AlarmState, string?, string?) Shown() => (device.OwnAlarms.Single().State, device.PatientCode, ShownCode());

        device.Orders.Add(new AcknowledgeCommand { Session = "s" }, device.OwnAlarms.Single());
        device.Orders.Add(new CorrectPatientCommand("q") { Session = "s" });
        Assert.Equal((AlarmState.Acknowledged, "q", "q"), Shown());

        bench.Info().Health().Alarms(DeviceBench.Red);
        Assert.Equal((AlarmState.Raised, "p", "p"), Shown());
    }

    [Fact]
    public void A_session_that_a_nurse_ends_for_an_absent_chair_stays_ended_until_the_chair_says_otherwise()
    {
        DeviceBench bench = DeviceBench.InSession(DeviceBench.Red).Row(1, 100).After(20);
        var restarted = new DeviceBench();

        bench.Device.Orders.Add(new StopCommand { Session = "s" });
        restarted.Device.Restore(bench.After(1).Device.Save());

        Assert.All([bench.View, restarted.View], view =>
            Assert.True(view is { Session: null, TimeS: null, Features: null, RiskTrend: [], Alarms: [] }));

        bench.Info().Health().Alarms(DeviceBench.Red);
        Assert.True(bench.View is { Session: "s", Sounding: AlarmPriority.High });
    }
}
