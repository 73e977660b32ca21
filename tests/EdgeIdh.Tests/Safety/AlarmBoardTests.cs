using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Monitoring.Safety;

namespace EdgeIdh.Tests.Safety;

public sealed class AlarmBoardTests
{
    private readonly AlarmBoard _board = new(_ => { });

    [Fact]
    public void Acknowledging_one_alarm_leaves_the_red_one_sounding()
    {
        _board.Set(Alarm.SensorFault, "Off.");
        _board.Set(Alarm.LowPressure, "Low.");

        _board.Acknowledge(Alarm.SensorFault, by: null);

        Assert.Equal(AlarmPriority.High, _board.Panel.Sounding);
        Assert.True(_board.IsAcknowledged(Alarm.SensorFault));
    }

    [Theory]
    [InlineData(AlarmPriority.High, 5)]
    [InlineData(AlarmPriority.Medium, 15)]
    [InlineData(AlarmPriority.Low, 30)]
    public void Acknowledging_again_does_not_put_off_the_reminder(AlarmPriority priority, int quietMin)
    {
        _board.Set(Alarm.SensorFault, priority, "Off.");
        At(10).Acknowledge(only: null, by: null);

        At(10 + 60 * quietMin - 1).Acknowledge(only: null, by: null);
        Assert.Null(_board.Panel.Sounding);

        Assert.Equal(priority, At(10 + 60 * quietMin).Panel.Sounding);
    }

    [Fact]
    public void An_acknowledged_alarm_sounds_again_if_it_becomes_more_urgent_and_not_if_less()
    {
        _board.Set(Alarm.SensorFault, AlarmPriority.Medium, "All are off.");
        _board.Acknowledge(only: null, by: null);

        _board.Set(Alarm.SensorFault, AlarmPriority.Low, "All are off.");
        Assert.True(_board.Panel is { Sounding: null, Active: [{ Priority: AlarmPriority.Low }] });

        _board.Set(Alarm.SensorFault, AlarmPriority.Medium, "All are off.");
        Assert.Equal(AlarmPriority.Medium, _board.Panel.Sounding);
    }

    [Fact]
    public void The_end_of_a_session_ends_its_pause()
    {
        _board.PauseAudio(120);

        _board.ClearAll("Stopped.", by: null);

        Assert.Null(_board.Panel.AudioPausedUntilS);
    }

    private AlarmBoard At(double timeS)
    {
        _board.AdvanceTo(timeS);
        _board.Tick();
        return _board;
    }
}
