using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Research;
using EdgeIdh.Simulation;

namespace EdgeIdh.Tests.Support;

internal static class RingRun
{
    /// <summary>The four features of each row that has them, in a simulated session with only the ring.</summary>
    public static double[] Features(SimulationSettings simulation, RingSettings ring)
    {
        var simulator = new Simulator(simulation with { Sensors = SensorSet.Ring, RateHz = 250 });
        return
        [
            .. Bench.Run(SimulatedSession.Feed(simulator), new MonitorSettings { Ring = ring })
                .OfType<FeatureRow>()
                .Select(row => RingFeatures.From(row.Columns))
                .OfType<RingFeatures>()
                .SelectMany(row => new[] { row.First, row.Second, row.Third, row.Fourth }),
        ];
    }
}
