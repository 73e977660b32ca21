using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Messaging.Delivery;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Uploads;

/// <summary>
/// Watches the room that is left for recordings, and any that were lost. It also deletes those that the store's own
/// housekeeping cannot know of.
/// </summary>
internal sealed partial class RecordingKeeper(
    GatewaySettings settings,
    Database database,
    StoreClock clock,
    RecordingSpace space,
    TimeProvider time,
    ILogger<RecordingKeeper> logger)
    : BackgroundService, IGatewayFacts
{
    private const string Subject = "Recordings";
    private const int WarningWeeks = 4;
    private const int MostChairsNamed = 5;

    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan SweepEvery = TimeSpan.FromHours(1);
    private static readonly TimeSpan Week = TimeSpan.FromDays(7);

    private long? _sweptAt;
    private long _weekBytes;
    private volatile GatewayFact? _room;
    private volatile GatewayFact? _losses;

    public IEnumerable<GatewayFact> Facts() => new[] { _room, _losses }.OfType<GatewayFact>();

    /// <summary>It runs on the store's threads, since it waits for the disk.</summary>
    public async Task LookAsync(CancellationToken cancellation)
    {
        if (_sweptAt is null || time.GetElapsedTime(_sweptAt.Value) >= SweepEvery)
        {
            _sweptAt = time.GetTimestamp();
            await SweepAsync(cancellation);
        }

        _losses = await database.ReadAsync(ReviewRoomAndLosses, cancellation).WaitAsync(cancellation);
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        StoreChores.RepeatAsync(TryLookAsync, LookEvery, time, stoppingToken);

    private async Task TryLookAsync(CancellationToken cancellation)
    {
        try
        {
            await LookAsync(cancellation);
        }
        catch (Exception error) when (error is not (OperationCanceledException or StoreDownException))
        {
            LogFault(error);
        }
    }

    private async Task SweepAsync(CancellationToken cancellation)
    {
        if (!Directory.Exists(RecordingShelf.RootIn(settings.DataPath)))
            return;

        foreach ((StrayRecording stray, Deletion deletion) in await database.ReadAsync(DueForDeletion, cancellation))
            await database.WriteAsync(db => Delete(db, stray, deletion), cancellation);
    }

    private List<(StrayRecording, Deletion)> DueForDeletion(Connection db)
    {
        _weekBytes = BytesOfLastWeek();

        DateTimeOffset? oldest = clock.Now(db) - settings.Retention;
        var expiry = new Deletion(time.GetUtcNow(), By: null);
        List<(StrayRecording, Deletion)> due = [];
        foreach (StrayRecording stray in StrayRecording.AllIn(db, settings.DataPath))
        {
            if ((stray.Deletion(db) ?? (stray.Arrived < oldest ? expiry : null)) is { } deletion)
                due.Add((stray, deletion));
        }

        return due;
    }

    private bool Delete(Connection db, StrayRecording stray, Deletion deletion)
    {
        if (SessionTable.Find(db, stray.Chair, stray.Session) is not null)
            return false;

        ErasureTable.Bar(db, stray.Chair, stray.Session, deletion);
        return new RecordingShelf(settings.DataPath, stray.Chair).TryDelete(stray.Session);
    }

    private long BytesOfLastWeek()
    {
        DateTime since = (time.GetUtcNow() - Week).UtcDateTime;
        var root = new DirectoryInfo(RecordingShelf.RootIn(settings.DataPath));
        IEnumerable<FileInfo> files = root.EnumerateFiles("*.idh", SearchOption.AllDirectories);
        return files.Where(file => file.Exists && file.LastWriteTimeUtc >= since).Sum(file => file.Length);
    }

    private GatewayFact? ReviewRoomAndLosses(Connection db)
    {
        Disk.Attempt(ReviewRoom);

        List<ChairId> losses = CardRemovalTable.LossesSince(db, time.GetUtcNow() - Week, settings.Units);
        string chairs = string.Join(", ", losses.Distinct().Take(MostChairsNamed));
        string text = $"Recordings lost in the last week, as their chairs ran out of room: {losses.Count} ({chairs}).";
        return losses.Count == 0 ? null : new GatewayFact("Lost recordings", text, NeedsAttention: true);
    }

    private void ReviewRoom()
    {
        const string Remedy = "Give the gateway a larger disk, or set retention_days.";

        DiskSpace disk = space.Disk();
        long roomBytes = space.RoomBytes();
        long reserveBytes = disk.FreeBytes - disk.SpareBytes;
        string room = $"There is room for {DiskSpace.InWords(roomBytes)} more";
        string pace = _weekBytes > 0 ? $", and the last week brought {DiskSpace.InWords(_weekBytes)}" : "";
        bool isShort = roomBytes < Math.Max(reserveBytes, WarningWeeks * _weekBytes);
        string text = roomBytes <= 0
            ? $"The gateway's disk has no room for more, so they stay on the chairs' cards. {Remedy}"
            : $"{room}{pace}. {(isShort ? Remedy : "")}".TrimEnd();

        if (isShort && _room?.NeedsAttention != true)
            LogShort(text);
        _room = new GatewayFact(Subject, text, isShort);
    }

    [LoggerMessage(LogLevel.Warning, "Room for recordings is running out. {State}")]
    private partial void LogShort(string state);

    [LoggerMessage(LogLevel.Error, "The recordings could not be looked through. Alarms go on.")]
    private partial void LogFault(Exception error);
}
