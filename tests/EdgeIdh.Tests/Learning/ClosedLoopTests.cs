using EdgeIdh.Monitoring;
using EdgeIdh.Research.ClosedLoop;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Learning;

public sealed class ClosedLoopTests
{
    // It passes 90 at 1,250 s, and stays low.
    private static readonly SimulationSettings Falling = new(Scenario.Random, Seed: 3, Minutes: 40)
    {
        Course = new PressureCourse("ramp", [(0, 140), (1000, 140), (1400, 60)]),
        RateHz = 50,
        Sensors = SensorSet.None,
    };

    [Fact]
    public void A_fixed_schedule_is_late_by_its_wait_the_nurses_and_the_cuffs_with_or_without_sensors()
    {
        SessionResult alone = Run(Falling, fixedS: 1800);
        SessionResult worn = Run(Falling with { Sensors = SensorSet.Ppg | SensorSet.Lines }, fixedS: 1800);

        Assert.Equal(1251, alone.Truth.FallS!.Value, tolerance: 1);
        Assert.InRange(alone.LateS!.Value, 550 + 20 + 25 - 2, 550 + 80 + 39 + 2);
        Assert.Equal(alone.LateS.Value, alone.UnknownS, tolerance: 2);
        Assert.Equal((alone.LateS, alone.Readings, alone.Prompts), (worn.LateS, worn.Readings, worn.Prompts));
    }

    [Fact]
    public void With_the_line_our_schedule_finds_the_same_fall_within_three_minutes() =>
        Assert.InRange(Run(Falling with { Sensors = SensorSet.Lines }, fixedS: null).LateS!.Value, 0, 180);

    [Fact]
    public void A_fall_that_is_never_found_counts_as_an_hour_late()
    {
        SessionResult missed = Run(Falling, fixedS: 3600);

        var late = Lateness.Of([missed, missed with { LateS = 120 }, missed with { LateS = 7200 }]);

        Assert.Null(missed.LateS);
        Assert.Equal(new Lateness(Falls: 3, NeverFound: 2, MedianMin: 60, Percentile90Min: 60), late);
    }

    private static SessionResult Run(SimulationSettings simulation, double? fixedS) => NursedSession.Run(
        simulation,
        SessionTruth.Of(simulation),
        new(),
        new MonitorSettings { Alarms = new() { CuffFixedS = fixedS } },
        TestContext.Current.CancellationToken);
}
