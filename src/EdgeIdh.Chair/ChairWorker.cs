using EdgeIdh.Chair.Machine;
using EdgeIdh.Chair.Storage;
using EdgeIdh.Chair.Uploads;
using EdgeIdh.Contracts;
using EdgeIdh.Messaging;
using EdgeIdh.Site.Chairs;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Chair;

/// <summary>
/// The service at a chair: the engine on a thread of its own, and beside it the link to the broker, the disk budget,
/// the sender of recordings, the upkeep and any machine on its serial port.
/// </summary>
public sealed class ChairWorker : BackgroundService, IRunningChair
{
    private static readonly TimeSpan LastDeliveryWithin = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan PollEvery = TimeSpan.FromMilliseconds(20);

    private readonly ChairServices _chair;
    private readonly ChairLink _link;
    private readonly Upkeep _upkeep;
    private readonly ChairEngine _engine;

    // Null if nothing is recorded.
    private readonly RecordingSender? _sender;

    /// <exception cref="BadInputException">The data folder cannot be used.</exception>
    public ChairWorker(ChairSettings settings, TimeProvider time, ILoggerFactory loggers)
    {
        DataFolder? data = settings.DataPath is null ? null : new DataFolder(settings.DataPath);
        _chair = new ChairServices(settings, data, HostComputer.This, time, loggers.CreateLogger<ChairWorker>());
        _link = new ChairLink(
            settings.Id,
            _chair.Instance,
            settings.Brokers,
            _chair.Outbox,
            _chair.Clock,
            _chair.Inbox,
            time,
            loggers.CreateLogger<ChairLink>());
        _upkeep = new Upkeep(settings.Upkeep, settings.DataPath, this, time, loggers.CreateLogger<Upkeep>());
        _engine = new ChairEngine(_chair, _link, Health);
        if (_chair.Card is { } card)
            _sender = new RecordingSender(card, _link.Uploads, time, loggers.CreateLogger<RecordingSender>());
    }

    public long Progress => _engine.Progress;

    public bool InSession => _engine.Session is not null;

    public bool HasRetired { get; private set; }

    public bool IsConnected => _link.IsConnected;

    public DateTimeOffset Now => _chair.Clock.Now;

    public void RetireWhenIdle() => _engine.RetireWhenIdle();

    public override void Dispose()
    {
        base.Dispose();
        _engine.Dispose();
        _chair.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // The link outlives the engine by a moment, so that the last messages are told.
        using var stop = new CancellationTokenSource();
        SerialMachine? machine = _chair.Settings.Machine is { } port ? new SerialMachine(_chair, port) : null;
        Task[] companions =
        [
            _link.RunAsync(stop.Token),
            _chair.Budget?.RunAsync(_chair.Time, stop.Token) ?? Task.CompletedTask,
            _sender?.RunAsync(stop.Token) ?? Task.CompletedTask,
            _upkeep.RunAsync(stop.Token),
            machine?.RunAsync(stop.Token) ?? Task.CompletedTask,
        ];
        try
        {
            await OwnThread.Run(() => RunEngine(stoppingToken));
        }
        finally
        {
            await DeliverLastMessagesAsync();
            await stop.CancelAsync();
            await Task.WhenAll(companions);
        }
    }

    private void RunEngine(CancellationToken cancellation)
    {
        using ChairEngine engine = _engine;
        TimeSpan wait = TimeSpan.Zero;
        while (!cancellation.IsCancellationRequested && !MayExit())
        {
            bool wasInSession = InSession;
            wait = engine.Step(wait);
            if (wasInSession && !InSession)
                TidyAfterSession();
        }

        HasRetired = engine.IsDone();
    }

    private void TidyAfterSession()
    {
        // Otherwise the ended session's buffers would still be held while the next one's are made.
        if (_chair.Settings.HasOwnProcess)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        _sender?.Recheck();
    }

    /// <summary>A chair that exits after its one session first sends the recording.</summary>
    private bool MayExit() => _engine.IsDone() && !(_chair.Settings.AutoStart && _sender?.IsWorthWaitingFor == true);

    private IEnumerable<Field> Health()
    {
        string?[] troubles = [_sender?.Trouble, _chair.Budget?.Warning];
        string trouble = string.Join(' ', troubles.OfType<string>());
        return
        [
            new("recordings_waiting", _sender?.Waiting),
            new("recordings_trouble", trouble.Length > 0 ? trouble : null),
            .. _upkeep.Health(),
        ];
    }

    private async Task DeliverLastMessagesAsync()
    {
        long startedAt = _chair.Time.GetTimestamp();
        while (!_chair.Outbox.IsEmpty && _chair.Time.GetElapsedTime(startedAt) < LastDeliveryWithin)
            await Task.Delay(PollEvery, _chair.Time, CancellationToken.None);
    }
}
