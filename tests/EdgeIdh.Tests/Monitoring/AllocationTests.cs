using EdgeIdh.Monitoring;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Monitoring;

public sealed class AllocationTests
{
    /// <summary>A beat, a row and an alarm are objects, and are made at the monitor's ticks, four a second.</summary>
    [Fact]
    public void Between_ticks_the_samples_of_five_channels_allocate_nothing()
    {
        // The runtime allocates on this thread now and then, as when it recompiles. What we allocate is in every run.
        (long BetweenTicks, long AtTicks)[] runs = [CountBytes(), CountBytes(), CountBytes()];

        Assert.Equal(0, runs.Min(run => run.BetweenTicks));
        Assert.All(runs, run => Assert.True(run.AtTicks > 0));
    }

    private static (long BetweenTicks, long AtTicks) CountBytes()
    {
        using var simulator = new Simulator(new SimulationSettings(Scenario.Motion, Seed: 1, Minutes: 4));
        var monitor = new SessionMonitor(simulator.Layout, new MonitorSettings(), _ => { });
        long betweenTicks = 0, atTicks = 0;
        while (simulator.TryRead(out SampleBlock second))
        {
            for (int start = 0; start < second.Length; start += 250)
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                monitor.Push(second.Slice(start, 249));
                long middle = GC.GetAllocatedBytesForCurrentThread();
                monitor.Push(second.Slice(start + 249, 1));
                if (monitor.TimeS < 60)
                    continue;

                betweenTicks += middle - before;
                atTicks += GC.GetAllocatedBytesForCurrentThread() - middle;
            }
        }

        return (betweenTicks, atTicks);
    }
}
