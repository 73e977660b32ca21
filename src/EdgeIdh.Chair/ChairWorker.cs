using EdgeIdh.Chair.Sessions;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Messaging;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Site.Chairs;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair;

/// <summary>The service at a chair: the engine on a thread of its own, and beside it the link to the broker, the disk budget and the upkeep.</summary>
public sealed class ChairWorker : BackgroundService, IRunningChair
{
    private static readonly TimeSpan LastDelivery = TimeSpan.FromSeconds(2), Poll = TimeSpan.FromMilliseconds(20);

    private readonly Outbox _outbox;
    private readonly DataFolder? _data;
    private readonly DiskBudget? _budget;
    private readonly CommandDesk _desk;
    private readonly ChairEngine _engine;
    private readonly ChairLink _link;
    private readonly ChairClock _clock;
    private readonly Upkeep _upkeep;
    private readonly TimeProvider _time;

    /// <exception cref="BadInputException">The data folder cannot be used.</exception>
    public ChairWorker(ChairSettings settings, TimeProvider time, ILoggerFactory loggers)
    {
        ILogger logger = loggers.CreateLogger<ChairWorker>();
        _clock = new ChairClock(time, Board.This.IsClockSynchronised);
        _time = time;
        _data = settings.DataPath is null ? null : new DataFolder(settings.DataPath);
        _outbox = new Outbox(new Backlog(_data?.OutboxPath, _data?.Bookmark.Found?.Session, time));
        _budget = _data is null ? null : new DiskBudget(_data, _outbox.Backlog, settings.DiskBudgetMb, logger);
        _desk = new CommandDesk(_outbox);
        _link = new ChairLink(settings.Id, settings.Brokers, _outbox, _clock, _desk.Receive, time, loggers.CreateLogger<ChairLink>());
        _upkeep = new Upkeep(settings.Upkeep, settings.DataPath, this, time, loggers.CreateLogger<Upkeep>());
        _engine = new ChairEngine(new Surroundings(settings, _data, _outbox, _clock, Board.This, () => _link.Trouble, time, logger) { MoreHealth = _upkeep.Health }, _desk, _budget);
    }

    public long Progress => _engine.Progress;

    public bool InSession => _engine.Session is not null;

    public bool HasRetired => _engine.HasRetired;

    public bool IsConnected => _link.IsConnected;

    public DateTimeOffset Now => _clock.Now;

    public void RetireWhenIdle() => _engine.RetireWhenIdle();

    public override void Dispose()
    {
        base.Dispose();
        _engine.Dispose();
        _desk.Dispose();
        _data?.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // The link outlives the engine by a moment, so that the last messages are told.
        using var stop = new CancellationTokenSource();
        Task link = _link.RunAsync(stop.Token), budget = _budget?.RunAsync(_time, stop.Token) ?? Task.CompletedTask, upkeep = _upkeep.RunAsync(stop.Token);
        try
        {
            await Task.Factory.StartNew(() => _engine.Run(stoppingToken), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            for (long since = _time.GetTimestamp(); !_outbox.IsEmpty && _time.GetElapsedTime(since) < LastDelivery;)
                await Task.Delay(Poll, _time, CancellationToken.None);
            await stop.CancelAsync();
            await Task.WhenAll(link, budget, upkeep);
        }
    }
}
