using EdgeIdh.Chair;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Messaging;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Simulation;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeIdh.Tests.Browser;

/// <summary>The chair's own worker, in real time, on a simulated patient whose cuff measures only on its schedule.</summary>
internal sealed class TestChair : IAsyncDisposable
{
    private readonly ChairWorker _worker;

    private TestChair(ChairSettings settings) =>
        _worker = new ChairWorker(settings, TimeProvider.System, NullLoggerFactory.Instance);

    public static async Task<TestChair> StartAsync(
        BrokerAddress broker,
        string id,
        Scenario scenario = Scenario.Stable,
        Func<ChairSettings, ChairSettings>? change = null,
        bool hasCuff = true)
    {
        ISessionFeed Open()
        {
            var simulator = new Simulator(new SimulationSettings(scenario, Seed: 1, Minutes: 120));
            var signals = new SourceFeed(simulator);
            return hasCuff ? new CuffedFeed(signals, new ScheduledCuff(simulator.Cuff)) : signals;
        }

        var settings = new ChairSettings(new ChairId("u", id), [broker], new ChairSource(SourceKind.Simulated, "test", Open));
        var chair = new TestChair(change?.Invoke(settings) ?? settings);
        await chair._worker.StartAsync(CancellationToken.None);
        return chair;
    }

    public async ValueTask DisposeAsync()
    {
        await _worker.StopAsync(CancellationToken.None);
        _worker.Dispose();
    }

    /// <summary>So that no reading but the test's answers an alarm.</summary>
    private sealed class ScheduledCuff(ICuff cuff) : ICuff
    {
        public bool TryTake(out CuffReading reading) => cuff.TryTake(out reading);

        public void RequestReading()
        {
        }
    }
}
