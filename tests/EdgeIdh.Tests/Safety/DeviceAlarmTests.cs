using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Tests.Safety;

/// <summary>The alarms that only the gateway can raise, and what the station sounds.</summary>
public sealed class DeviceAlarmTests
{
    private const string Paused = "'time_s': 100, 'audio_paused_until_s': 110";

    private readonly DeviceBench _bench = DeviceBench.InSession();

    [Fact]
    public void A_chair_that_goes_silent_in_a_session_alarms_until_it_is_heard_and_an_idle_one_does_not()
    {
        Assert.Empty(_bench.After(14).Changes);
        Assert.Equal(AlarmPriority.Medium, _bench.After(1).After(1).View.Sounding);

        Assert.Equal(["chair_offline Raised", "chair_offline Cleared"], _bench.Health().After(0).Changes);
        Assert.Empty(new DeviceBench().Hear(Topic.Info, "{'session': null}").After(60).Changes);
    }

    [Fact]
    public void An_acknowledged_lost_chair_sounds_again_after_a_quarter_of_an_hour()
    {
        _bench.After(15).After(1000).Acknowledge().After(800).Acknowledge();

        Assert.Null(_bench.After(99).View.Sounding);
        Assert.NotNull(_bench.After(1).View.Sounding);
        Assert.Equal(["chair_offline Raised", "chair_offline Acknowledged", "chair_offline Raised"], _bench.Changes);
    }

    [Fact]
    public void A_shared_id_a_shared_patient_and_a_session_of_over_twelve_hours_each_alarm_while_they_last()
    {
        _bench.After(0, hasRival: true).After(0, sameCodeAt: new ChairId("u", "d"));
        _bench.Health(12 * 3600).After(0);
        Assert.Empty(_bench.View.Alarms);

        Assert.Equal(
            [
                "duplicate_id Raised", "duplicate_id Cleared", "duplicate_patient Raised", "duplicate_patient Cleared",
                "long_session Raised",
            ],
            _bench.After(1).Changes);
    }

    [Fact]
    public void Acknowledging_one_alarm_leaves_the_others_sounding_and_clearing_all_leaves_none()
    {
        _bench.After(15, hasRival: true).Acknowledge(Alarm.DuplicateId);
        Assert.Equal("chair_offline", _bench.View.Alarms.Single(alarm => alarm.State == AlarmState.Raised).Alarm);

        _bench.Device.GatewayAlarms.ClearAll("It was removed.", timeS: null, by: null);
        Assert.Empty(_bench.View.Alarms);
    }

    [Fact]
    public void The_most_urgent_alarm_is_first_and_gives_the_sound()
    {
        _bench.Alarms("{'alarm': 'check_pressure', 'priority': 'low'}").After(15);

        Assert.Equal(["chair_offline", "check_pressure"], _bench.View.Alarms.Select(alarm => alarm.Alarm));
        Assert.Equal(AlarmPriority.Medium, _bench.View.Sounding);
    }

    [Fact]
    public void A_pause_at_the_station_runs_out_and_a_new_alarm_breaks_it()
    {
        _bench.After(15).Device.GatewayAlarms.Pause(TimeSpan.FromSeconds(60));
        Assert.True(_bench.After(59).View is { Sounding: null, AudioPausedForS: 1 });
        Assert.NotNull(_bench.After(1).View.Sounding);

        _bench.Device.GatewayAlarms.Pause(TimeSpan.FromSeconds(60));
        Assert.NotNull(_bench.After(1, hasRival: true).View.Sounding);
    }

    [Fact]
    public void A_chairs_own_pause_quiets_the_station_only_while_the_chair_is_current_and_the_gateway_has_no_alarm()
    {
        static DeviceBench PausedChair() => DeviceBench.InSession().Info("'speed': 2").Alarms(DeviceBench.Red, Paused);

        Assert.True(PausedChair().After(1).View is { Sounding: null, AudioPausedForS: 4 });
        Assert.Equal(0, PausedChair().After(6).View.AudioPausedForS);
        Assert.Equal(AlarmPriority.High, PausedChair().After(1, hasRival: true).View.Sounding);
        Assert.Equal(AlarmPriority.High, PausedChair().After(15).Acknowledge().View.Sounding);
    }

    [Theory]
    [InlineData("'limit_mmhg': 100, 'session': 's'", 99, true)]
    [InlineData("'limit_mmhg': 100, 'session': 's'", 100, false)]
    [InlineData("'limit_mmhg': null, 'session': 's'", 89, true)]
    [InlineData("'limit_mmhg': null, 'session': 's'", 90, false)]
    [InlineData("'limit_mmhg': 70, 'session': null", 89, true)]
    public void A_low_reading_that_cannot_reach_its_chair_alarms_by_the_limit_of_the_open_session(
        string info, double systolicMmHg, bool isRed)
    {
        _bench.Hear(Topic.Info, $"{{{info}}}");

        Tell(Reading(atS: 0, systolicMmHg));

        Assert.Equal(isRed, _bench.View.Sounding == AlarmPriority.High);
    }

    [Fact]
    public void Such_a_reading_sounds_again_each_five_minutes_while_it_waits_and_so_does_a_newer_low_one()
    {
        MachineReading low = Reading(atS: 10, 80);
        Tell(low).Acknowledge().Clock.Advance(TimeSpan.FromSeconds(299));
        _bench.Health();
        Tell(Reading(atS: 5, 70));
        Assert.Null(Tell(low).After(0).View.Sounding);
        Assert.Equal(AlarmPriority.High, _bench.After(1).View.Sounding);

        _bench.Acknowledge();
        Assert.Equal(AlarmPriority.High, Tell(Reading(atS: 10, 75)).View.Sounding);
    }

    [Theory]
    [InlineData("a good reading follows")]
    [InlineData("the chair refuses it")]
    [InlineData("it is no longer told of")]
    public void Its_alarm_outlasts_its_cause_until_it_is_acknowledged(string end)
    {
        MachineReading low = Reading(atS: 0, 80);
        Tell(low);
        if (end == "a good reading follows")
            Tell(Reading(atS: 1, 120));
        else if (end == "the chair refuses it")
            _bench.Device.Undelivered.Concluded(_bench.Device, low, wasTaken: false);
        else
            _bench.After(5);

        Assert.Equal(AlarmPriority.High, _bench.After(0).View.Sounding);
        Assert.Empty(_bench.Acknowledge().After(0).View.Alarms);
    }

    [Fact]
    public void Its_alarm_ends_when_the_chair_takes_that_reading_and_no_other()
    {
        MachineReading low = Reading(atS: 10, 80);
        Tell(low);

        _bench.Device.Undelivered.Concluded(_bench.Device, Reading(atS: 0, 120), wasTaken: true);
        Assert.Single(_bench.View.Alarms);

        _bench.Device.Undelivered.Concluded(_bench.Device, low, wasTaken: true);
        Assert.Empty(_bench.After(0).View.Alarms);
    }

    private static MachineReading Reading(double atS, double systolicMmHg) =>
        new(DateTimeOffset.UnixEpoch.AddSeconds(atS), systolicMmHg);

    private DeviceBench Tell(MachineReading reading)
    {
        _bench.Device.Undelivered.Hear(_bench.Device, reading);
        return _bench;
    }
}
