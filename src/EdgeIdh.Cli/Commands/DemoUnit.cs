using EdgeIdh.Chair;
using EdgeIdh.Contracts;
using EdgeIdh.Messaging;
using EdgeIdh.Simulation;
using Microsoft.Extensions.Logging.Abstractions;

namespace EdgeIdh.Cli.Commands;

/// <summary>The demo's simulated chairs.</summary>
internal sealed record DemoUnit(int Chairs, double Speed)
{
    /// <summary>Each chair joins its session partway, the first a few minutes before its patient's pressure falls.</summary>
    private static readonly Patient[] Cast =
    [
        new(Scenario.GradualIdh, Minutes: 120, JoinAtMin: 83, "A slow fall, with a warning before it"),
        new(Scenario.Stable, 240, 50, "Nothing goes wrong"),
        new(Scenario.CuffOutliers, 240, 35, "One cuff reading in four is wrong"),
        new(Scenario.AtrialFibrillation, 240, 20, "An irregular pulse"),
        new(Scenario.RingOff, 180, 45, "The ring comes off"),
        new(Scenario.SuddenIdh, 120, 0, "A sudden fall, with no sign before it"),
        new(Scenario.Compensated, 240, 30, "The pressure sags and holds"),
        new(Scenario.PumpChange, 180, 40, "The pump's speed changes"),
        new(Scenario.Motion, 240, 15, "A restless hand"),
    ];

    private static readonly Patient Extra = new(Scenario.Random, Minutes: 240, JoinAtMin: 0, Story: "");

    /// <summary>What happens in each of the first chairs.</summary>
    public IEnumerable<string> Stories => Cast.Take(Chairs).Select(patient => patient.Story);

    /// <summary>Runs until it is stopped, or until a chair fails.</summary>
    public async Task RunAsync(IReadOnlyList<BrokerAddress> brokers, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task[] running = [.. Enumerable.Range(1, Chairs).Select(number => RunChairAsync(number, brokers, stop.Token))];
        await Task.WhenAny(running);
        await stop.CancelAsync();
        await Task.WhenAll(running);
    }

    private static async Task RunWorkerAsync(ChairSettings chair, CancellationToken stop)
    {
        if (stop.IsCancellationRequested)
            return;

        using var worker = new ChairWorker(chair, TimeProvider.System, NullLoggerFactory.Instance);
        await worker.StartAsync(CancellationToken.None);
        await worker.ExecuteTask!.WaitAsync(stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await worker.StopAsync(CancellationToken.None);
        if (worker.ExecuteTask.IsFaulted)
            await worker.ExecuteTask;
    }

    /// <summary>After the session that it was joined in, the chair waits for whoever is trying the station to start another.</summary>
    private async Task RunChairAsync(int number, IReadOnlyList<BrokerAddress> brokers, CancellationToken stop)
    {
        Patient patient = Cast.ElementAtOrDefault(number - 1) ?? Extra;
        var id = new ChairId("demo", $"{number:00}-{SimulationSettings.NameOf(patient.Scenario)}");
        ChairSource source = ChairCommand.SimulatedSource(new SimulationSettings(patient.Scenario, Seed: number, patient.Minutes));
        var chair = new ChairSettings(id, brokers, source) { Name = $"Chair {number}", Speed = Speed };

        await RunWorkerAsync(chair with { HeadStartS = 60 * patient.JoinAtMin }, stop);
        await RunWorkerAsync(chair with { AutoStart = false }, stop);
    }

    private sealed record Patient(Scenario Scenario, double Minutes, double JoinAtMin, string Story);
}
