using System.Collections.Concurrent;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Contracts;
using EdgeIdh.Messaging;
using EdgeIdh.Monitoring;

namespace EdgeIdh.Chair.Hosting;

/// <summary>
/// Runs any number of chairs with no board on a few threads. A chair takes one only while it has work.
/// </summary>
/// <param name="monitor">For every new session.</param>
public sealed class ChairHost(MonitorSettings monitor) : IChairHost, IDisposable
{
    // More than the cores, since a chair that closes a session waits for the disk.
    private const int Threads = 6;

    // About a week of one chair's messages: as far back as a restored store can be made whole.
    private const double DiskBudgetMb = 100;

    // The gateway's temperature is no chair's.
    private static readonly HostComputer Computer = HostComputer.This with { TemperatureC = () => null };

    private readonly BlockingCollection<Action> _turns = [];

    // One at a time, so that hundreds of replays after a restart leave a core for the alarms.
    private readonly TaskFactory _replays = new(new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler);
    private int _hasThreads;

    public IHostedChair Open(HostedChairSetup setup)
    {
        if (Interlocked.Exchange(ref _hasThreads, 1) == 0)
            StartThreads();

        SourceKind kind = setup.IsSimulated ? SourceKind.Simulated : SourceKind.Hardware;
        var source = new ChairSource(kind, "the gateway", () => new ClockFeed(setup.Time)) { IsHosted = true };
        var settings = new ChairSettings(setup.Id, Brokers: [], source)
        {
            Name = setup.Name,
            DataPath = setup.DataPath,
            DiskBudgetMb = DiskBudgetMb,
            AutoStart = false,
            Monitor = monitor,
        };
        var services = new ChairServices(settings, new DataFolder(setup.DataPath), Computer, setup.Time, setup.Logger)
        {
            RunReplay = _replays.StartNew,
        };
        return new HostedChair(services, setup.Publish, _turns.Add);
    }

    /// <summary>Stop its chairs first.</summary>
    public void Dispose() => _turns.CompleteAdding();

    private void StartThreads()
    {
        for (int i = 0; i < Threads; i++)
            new Thread(Work) { IsBackground = true, Name = "Hosted chairs" }.Start();
    }

    private void Work()
    {
        foreach (Action turn in _turns.GetConsumingEnumerable())
            turn();
    }
}
