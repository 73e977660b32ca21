using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Messaging;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Prometheus;

namespace EdgeIdh.Gateway.Store;

/// <summary>Empties the queue into the store, a transaction at a time, and only then lets receipts say so.</summary>
internal sealed partial class StoreWriter(
    GatewaySettings settings,
    Database database,
    StoreQueue queue,
    StoreClock clock,
    IStoreListener listener,
    IEnumerable<IStoreFollower> followers,
    Meters meters,
    TimeProvider time,
    ILogger<StoreWriter> logger) : BackgroundService
{
    // Gathering shares one wait for the disk among many messages.
    private static readonly TimeSpan GatherFor = TimeSpan.FromMilliseconds(50);

    // An idle store is still tried, so that health is true.
    private static readonly TimeSpan TryEvery = TimeSpan.FromSeconds(1);

    private readonly TokenBucket _conflictWarnings = new(perSecond: 0.1, burst: 3, time);
    private bool _hasRecalledChairs;

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.Factory.StartNew(
        () => Run(stoppingToken), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Run(CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested)
        {
            Store(queue.Take());
            cancellation.WaitHandle.WaitOne(queue.IsStoring ? GatherFor : TryEvery);
            if (queue.IsStoring)
                queue.Wait(TryEvery, cancellation);
        }

        if (queue.IsStoring)
            Store(queue.Take());
    }

    private void Store(StoreBatch batch)
    {
        Written[] results;
        try
        {
            using (batch.Sessions.Count > 0 ? meters.Commit.NewTimer() : null)
                results = database.Write(db => Write(db, batch));
        }
        catch (StoreDownException error)
        {
            if (queue.IsStoring)
                Database.LogDown(logger, database.Name, LogText.Printable(error.Message));
            queue.IsStoring = false;
            queue.PutBack(batch.Notes);
            meters.Deferred.Inc(batch.MessageCount);
            return;
        }

        foreach ((SessionMessages session, Written result) in batch.Sessions.Zip(results))
            Announce(session, result);

        // A full disk still answers a read, so only a write shows that SQLite is back.
        if (!queue.IsStoring && (!batch.IsEmpty || settings.Database is not null))
        {
            queue.IsStoring = true;
            LogUp(database.Name);
        }
    }

    private Written[] Write(Connection db, StoreBatch batch)
    {
        foreach (INote note in batch.Notes)
            note.Store(db);
        if (!_hasRecalledChairs)
        {
            listener.ChairsRemembered(ChairTable.OfUnits(db, settings.Units));
            _hasRecalledChairs = true;
        }

        if (batch.IsEmpty)
            db.Ping();

        var writer = new SessionWriter(db, followers, time.GetUtcNow(), clock.Skew(db));
        return [.. batch.Sessions.Select(each => writer.Write(each.Chair, each.Session, each.Messages))];
    }

    private void Announce(SessionMessages session, Written result)
    {
        bool isAwaited = result.IsDelivered || result.Repeats > 0 || result.Conflicts > 0;
        listener.SessionStored(session.Chair, session.Session, result.StoredSeq, isAwaited);
        meters.Stored.Inc(session.Messages.Count - result.Repeats);
        meters.Repeated.Inc(result.Repeats);
        meters.Conflicting.Inc(result.Conflicts);
        if (result.Conflicts > 0 && _conflictWarnings.TryTake())
            LogConflict(session.Chair, session.Session);
    }

    [LoggerMessage(LogLevel.Information, "The store at {Store} is back.")]
    private partial void LogUp(string store);

    [LoggerMessage(
        LogLevel.Warning,
        "{Chair} has used a number of session {Session} for two messages. "
        + "Both are kept, and the session is not complete.")]
    private partial void LogConflict(ChairId chair, string session);
}
