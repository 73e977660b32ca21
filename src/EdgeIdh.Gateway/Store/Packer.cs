using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// Keeps the store small. It packs the features of this gateway's units, which are nearly all of the store, and then
/// gives the room that they took back to the disk. It takes one pack to a transaction, so receipts never wait long.
/// </summary>
internal sealed partial class Packer(
    GatewaySettings settings, Database database, StoreClock clock, TimeProvider time, ILogger<Packer> logger)
    : BackgroundService
{
    private const int ListedAtOnce = 100;

    private static readonly TimeSpan Every = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan ShrinkEvery = TimeSpan.FromHours(1);
    private static readonly TimeSpan UsuallyPlottedFor = TimeSpan.FromDays(7);
    private static readonly TimeSpan QuietFor = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan LongestWaitForQuiet = TimeSpan.FromDays(1);

    private long? _shrunkAt;
    private long? _awaitsQuietSince;

    // PostgreSQL keeps deleted rows while an older transaction may want them, so the next round shrinks again.
    private bool _hasFreshDeletions;

    private TimeSpan PlottedFor => settings.PackAfter ?? UsuallyPlottedFor;

    /// <summary>Returns once none is due, but for any that changes as fast as it is packed.</summary>
    /// <returns>How many packs it made.</returns>
    public async Task<int> CatchUpAsync(CancellationToken cancellation)
    {
        int packs = 0;
        List<StoredSession> due;
        do
        {
            DateTimeOffset now = await database.ReadAsync(clock.Now, cancellation);
            due = await database.ReadAsync(db => Due(db, now), cancellation);
            foreach (StoredSession session in due)
                packs += await PackAsync(session, now, cancellation);
        }
        while (due.Count == ListedAtOnce);
        return packs;
    }

    /// <summary>Drops what dashboards need no longer, and gives free room back to the disk.</summary>
    public async Task ShrinkAsync(CancellationToken cancellation)
    {
        long? awaitedSince = _awaitsQuietSince;
        _awaitsQuietSince = null;
        _shrunkAt = time.GetTimestamp();
        int expired = await database.WriteAsync(
            db => PlotTable.DeleteOlder(db, clock.Now(db) - PlottedFor, settings.Units), cancellation);
        _hasFreshDeletions |= expired > 0;

        bool mayPause = HasPassed(LongestWaitForQuiet, awaitedSince) || await IsQuietAsync(cancellation);
        try
        {
            if (!await database.TryShrinkAsync(mayPause, cancellation))
                _awaitsQuietSince = awaitedSince ?? _shrunkAt;
        }
        catch (StoreDownException error)
        {
            LogNotShrunk(LogText.Printable(error.Message.TrimEnd('.')));
        }
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        StoreChores.RepeatAsync(DoRoundAsync, Every, time, stoppingToken);

    private async Task DoRoundAsync(CancellationToken cancellation)
    {
        bool hadFreshDeletions = _hasFreshDeletions;
        _hasFreshDeletions = await CatchUpAsync(cancellation) > 0;
        if (_hasFreshDeletions || hadFreshDeletions || await IsShrinkDueAsync(cancellation))
            await ShrinkAsync(cancellation);
    }

    private List<StoredSession> Due(Connection db, DateTimeOffset now) =>
        SessionTable.DueForPacking(db, now, settings.PackAfter ?? TimeSpan.Zero, settings.Units, ListedAtOnce);

    private async Task<int> PackAsync(StoredSession session, DateTimeOffset now, CancellationToken cancellation)
    {
        int packs = 0;
        while (await database.ReadAsync(db => NextPack(db, session, now), cancellation) is { } packing)
        {
            if (await database.WriteAsync(packing.TryKeep, cancellation))
                packs++;
        }

        await database.WriteAsync(db => SessionTable.MarkPacked(db, session), cancellation);
        return packs;
    }

    private Packing? NextPack(Connection db, StoredSession session, DateTimeOffset now)
    {
        try
        {
            return Packing.Next(db, session, isPlotted: SessionTable.WasHeardSince(db, session.Id, now - PlottedFor));
        }
        catch (Exception error) when (!Database.IsFailure(error))
        {
            // Whatever is wrong with one session's rows, it must not stop a gateway that carries alarms.
            LogNotPacked(error, session.Chair, session.Session);
            return null;
        }
    }

    private async Task<bool> IsShrinkDueAsync(CancellationToken cancellation) =>
        _shrunkAt is null
        || HasPassed(ShrinkEvery, _shrunkAt)
        || (_awaitsQuietSince is not null && await IsQuietAsync(cancellation));

    private Task<bool> IsQuietAsync(CancellationToken cancellation) =>
        database.ReadAsync(db => !SessionTable.AnyOpenHeardSince(db, clock.Now(db) - QuietFor), cancellation);

    private bool HasPassed(TimeSpan span, long? since) => since is { } start && time.GetElapsedTime(start) >= span;

    [LoggerMessage(LogLevel.Error, "Session {Session} of {Chair} could not be packed. Its rows stay as they are.")]
    private partial void LogNotPacked(Exception error, ChairId chair, string session);

    [LoggerMessage(
        LogLevel.Warning,
        "The store's free room could not be given back to the disk: {Failure}. It is tried again each hour.")]
    private partial void LogNotShrunk(string failure);
}
