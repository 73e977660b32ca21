using EdgeIdh.Contracts.Alarms;
using static EdgeIdh.Tests.Signals.Rhythms;

namespace EdgeIdh.Tests.Monitoring;

public sealed class RateAlarmTests
{
    private const double RateHz = 250;

    private readonly Random _random = new(1);

    [Fact]
    public void Lost_capture_gives_no_rate_and_an_alarm_that_names_it()
    {
        Bench bench = new Bench(RateHz, (Role.Ecg, Noisy(CaptureLostAt30()))).To(42);

        Assert.Equal(75, bench.RowAt(30).HeartRateBpm!.Value, tolerance: 1);
        Assert.Null(bench.RowAt(35).HeartRateBpm);
        Assert.Contains("pacing spikes", bench.Active(Alarm.SensorFault)!.Reason);
        Assert.Equal(AlarmPriority.Medium, bench.Active(Alarm.SensorFault)!.Priority);
    }

    [Fact]
    public void With_capture_lost_the_rate_is_that_of_the_pulse()
    {
        double[] pulsesS = [.. Times(0.8).Where(t => t < 30), .. Times(2).Where(t => t > 31)];

        Bench bench = new Bench(RateHz, (Role.Ecg, Noisy(CaptureLostAt30())), (Role.Ppg, Noisy(Lay(pulsesS, Pulse))));

        Assert.Equal(30, bench.To(50).RowAt(50).HeartRateBpm!.Value, tolerance: 1);
        Assert.Contains("pacing spikes", bench.Active(Alarm.SensorFault)!.Reason);
    }

    [Fact]
    public void A_steady_ECG_and_a_pulse_that_disagree_give_no_rate_and_an_alarm_until_they_agree()
    {
        double[] beatsS = Times(0.6);
        double[] pulsesS = [.. beatsS.Where((t, i) => t > 50 || i % 2 == 0)];

        Bench bench = new Bench(RateHz, (Role.Ecg, Noisy(Lay(beatsS, Normal))), (Role.Ppg, Noisy(Lay(pulsesS, Pulse))));

        Assert.Null(bench.To(30).RowAt(30).HeartRateBpm);
        Assert.Contains("disagree, at 100 and 50 a minute", bench.Active(Alarm.SensorFault)!.Reason);
        Assert.Equal(100, bench.To(80).RowAt(80).HeartRateBpm!.Value, tolerance: 1);
        Assert.Contains("Every sensor", bench.Changes(Alarm.SensorFault)[^1].Reason);
    }

    [Fact]
    public void Where_early_beats_raise_no_pulse_the_rate_is_the_ECGs_and_the_alarm_gives_both()
    {
        Func<double, double> ecg = Lay(Times(0.5, 1), Normal);

        Bench bench = new Bench(RateHz, (Role.Ecg, Noisy(ecg)), (Role.Ppg, Noisy(Lay(Times(1.5), Pulse)))).To(40);

        Assert.Equal(80, bench.RowAt(40).HeartRateBpm!.Value, tolerance: 4);
        Assert.Contains("and 40 a minute", bench.Active(Alarm.SensorFault)!.Reason);
    }

    [Fact]
    public void A_flickering_lamp_in_place_of_a_finger_is_a_sensor_fault()
    {
        Bench bench = new Bench(25, (Role.Ppg, Noisy(t => 90 + Math.Sin(Math.Tau * 1.1 * t)))).To(50);

        Assert.All(bench.Rows, row => Assert.Null(row.HeartRateBpm));
        Assert.NotNull(bench.Active(Alarm.SensorFault));
    }

    private static Func<double, double> CaptureLostAt30()
    {
        Func<double, double> spikes = Lay(Times(0.8), t => Spike(t, RateHz));
        Func<double, double> beats = Lay([.. Times(0.8).Where(t => t < 30)], Paced);
        return t => spikes(t) + beats(t);
    }

    private Func<double, double> Noisy(Func<double, double> signal) => t => signal(t) + _random.Normal(0.01);
}
