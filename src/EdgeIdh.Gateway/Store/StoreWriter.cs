using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Prometheus;

namespace EdgeIdh.Gateway.Store;

/// <summary>Empties the queue into the store, a transaction at a time, and only then lets receipts say so.</summary>
internal sealed partial class StoreWriter(
    GatewaySettings settings, Database database, StoreQueue queue, IStoreListener listener, IEnumerable<IStoreFollower> followers,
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
        (List<(ChairId Chair, SessionMessage Message)> messages, INote[] notes) = queue.Take();
        IGrouping<(ChairId Chair, string Session), SessionMessage>[] sessions = [.. messages.GroupBy(each => (each.Chair, each.Message.Content.Session), each => each.Message)];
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
                Database.LogDown(logger, database.Name, LogText.Printable(error.Message));
            queue.IsStoring = false;
            queue.PutBack(notes);
            meters.Deferred.Inc(messages.Count);
        }
    }

    private Written[] Write(Connection db, IGrouping<(ChairId Chair, string Session), SessionMessage>[] sessions, INote[] notes)
    {
        foreach (INote note in notes)
            note.Store(db);
        if (!_chairsLoaded)
            LoadChairs(db);
        else if (sessions.Length == 0)
            db.Execute($"select 1");

        var writer = new SessionWriter(db, followers, time.GetUtcNow());
        return [.. sessions.Select(session => writer.Write(session.Key.Chair, session.Key.Session, [.. session]))];
    }

    private void Acknowledge(IGrouping<(ChairId Chair, string Session), SessionMessage>[] sessions, Written[] written)
    {
        foreach ((IGrouping<(ChairId Chair, string Session), SessionMessage> session, Written result) in sessions.Zip(written))
        {
            listener.SessionStored(session.Key.Chair, session.Key.Session, result.StoredSeq, isAwaited: result.IsComplete || result.Repeats > 0);
            meters.Stored.Inc(session.Count() - result.Repeats);
            meters.Repeated.Inc(result.Repeats);
            for (int i = 0; i < result.Conflicts; i++)
                refusals.Note(Refusal.Conflict, session.Key.Chair.ToString(), $"Session {session.Key.Session} already has that number, with other content. The first is kept.");
        }
    }

    private void LoadChairs(Connection db)
    {
        foreach ((ChairId id, RawJson info) in db.Query($"select unit, chair, info from chairs", row => (new ChairId(row.Text(0)!, row.Text(1)!), new RawJson(row.Text(2)!))))
        {
            try
            {
                if (settings.Serves(id.Unit))
                    listener.ChairRemembered(id, ReceivedMessage.Decode(Topic.Info, info.Utf8));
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
