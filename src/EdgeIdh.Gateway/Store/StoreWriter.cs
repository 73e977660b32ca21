using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Live;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Prometheus;

namespace EdgeIdh.Gateway.Store;

/// <summary>Empties the queue into the store, a transaction at a time, and only then lets receipts say so.</summary>
internal sealed partial class StoreWriter(
    GatewaySettings settings, Database database, StoreQueue queue, Chairs chairs, IEnumerable<IStoreFollower> followers,
    Refusals refusals, Meters meters, TimeProvider time, ILogger<StoreWriter> logger) : BackgroundService
{
    // Gathering shares one wait for the disk among many messages. An idle store is still tried, so that health is true.
    private static readonly TimeSpan Gather = TimeSpan.FromMilliseconds(50), TryEvery = TimeSpan.FromSeconds(1);

    private bool _chairsLoaded;

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        Task.Factory.StartNew(() => Run(stoppingToken), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void Run(CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested)
        {
            StoreBatch();
            cancellation.WaitHandle.WaitOne(queue.IsStoring ? Gather : TryEvery);
            queue.Wait(queue.IsStoring ? TryEvery : TimeSpan.Zero, cancellation);
        }

        if (queue.IsStoring)
            StoreBatch();
    }

    private void StoreBatch()
    {
        (List<(LiveChair Chair, Said.Numbered Message)> messages, INote[] notes) = queue.Take();
        IGrouping<(LiveChair Chair, string Session), Said.Numbered>[] sessions = [.. messages.GroupBy(each => (each.Chair, each.Message.Session), each => each.Message)];
        try
        {
            Written[] written;
            using (messages.Count > 0 ? meters.Commit.NewTimer() : null)
                written = database.Write(db => Write(db, sessions, notes));
            Acknowledge(sessions, written);

            // A full disk still answers a read, so only a write shows that it is back.
            if (!queue.IsStoring && (messages.Count > 0 || notes.Length > 0 || settings.Database is not null))
            {
                queue.IsStoring = true;
                LogUp(database.Name);
            }
        }
        catch (StoreDownException error)
        {
            if (queue.IsStoring)
                Database.LogDown(logger, database.Name, Refusals.Printable(error.Message));
            queue.IsStoring = false;
            queue.PutBack(notes);
            meters.Deferred.Inc(messages.Count);
        }
    }

    private Written[] Write(Connection db, IGrouping<(LiveChair Chair, string Session), Said.Numbered>[] sessions, INote[] notes)
    {
        foreach (INote note in notes)
            note.Store(db);
        if (!_chairsLoaded)
            LoadChairs(db);
        else if (sessions.Length == 0)
            db.Execute($"select 1");

        var writer = new SessionWriter(db, followers, time.GetUtcNow());
        return [.. sessions.Select(session => writer.Write(session.Key.Chair.Id, session.Key.Session, [.. session]))];
    }

    private void Acknowledge(IGrouping<(LiveChair Chair, string Session), Said.Numbered>[] sessions, Written[] written)
    {
        foreach ((IGrouping<(LiveChair Chair, string Session), Said.Numbered> session, Written result) in sessions.Zip(written))
        {
            session.Key.Chair.Stored(session.Key.Session, result.StoredSeq, wanted: result.IsComplete || result.Repeats > 0);
            meters.Stored.Inc(session.Count() - result.Repeats);
            meters.Repeated.Inc(result.Repeats);
            for (int i = 0; i < result.Conflicts; i++)
                refusals.Note(Refusal.Conflict, session.Key.Chair.Id.ToString(), $"Session {session.Key.Session} already has that number, with other content. The first is kept.");
        }
    }

    private void LoadChairs(Connection db)
    {
        foreach ((ChairId id, RawJson info) in db.Query($"select unit, chair, info from chairs", row => (new ChairId(row.Text(0)!, row.Text(1)!), new RawJson(row.Text(2)!))))
        {
            try
            {
                if (settings.Serves(id.Unit))
                    chairs.FindOrAdd(id)?.Take(Said.Read(Topic.Info, info.Parse(), info.Utf8), retained: true);
            }
            catch (Exception error) when (error is JsonException or BadInputException)
            {
                // It shows once it is heard.
            }
        }

        _chairsLoaded = true;
    }

    [LoggerMessage(LogLevel.Information, "The store at {Store} is back.")]
    private partial void LogUp(string store);
}
