using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// Removes what is past its retention, by the <see cref="StoreClock"/>, and only for this gateway's own units,
/// whose retention may differ from another's. It takes one session to a transaction, so that receipts never wait long.
/// </summary>
internal sealed partial class Housekeeping(
    GatewaySettings settings, Database database, StoreClock clock, TimeProvider time, ILogger<Housekeeping> logger)
    : BackgroundService
{
    private static readonly TimeSpan Every = TimeSpan.FromHours(1);

    public async Task TidyAsync(CancellationToken cancellation)
    {
        DateTimeOffset now = await database.WriteAsync(clock.Save, cancellation);
        if (settings.Retention is { } retention)
            await RemoveExpiredAsync(now, retention, cancellation);
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        StoreChores.RepeatAsync(TidyAsync, Every, time, stoppingToken);

    private async Task RemoveExpiredAsync(DateTimeOffset now, TimeSpan retention, CancellationToken cancellation)
    {
        DateTimeOffset oldest = now - retention;
        List<StoredSession> expired =
            await database.ReadAsync(db => SessionTable.ReceivedBefore(db, oldest, settings.Units), cancellation);
        int removed = 0;
        foreach (StoredSession session in expired)
        {
            if (await database.WriteAsync(db => Remove(db, session), cancellation) == 0)
                continue;

            removed++;
            if (session.IsDelivered)
                new ChairFiles(settings.DataPath, session.Chair).TryDeleteSession(session.Session);
        }

        removed += await database.WriteAsync(db => ImportTable.DeleteOlder(db, oldest, settings.Units), cancellation);
        await database.WriteAsync(db => PatientTable.DeleteUnused(db, oldest, settings.Units), cancellation);
        if (removed > 0)
            LogRemoved(removed, retention.TotalDays);
    }

    private int Remove(Connection db, StoredSession session)
    {
        // The hospital has yet to be sent some of it.
        if (settings.Hl7 is not null && HospitalTable.AnyWaitsFor(db, session.Id))
            return 0;

        // The rest of an unfinished session may still come, and must then be taken.
        return session.IsDelivered
            ? SessionTable.DeleteForGood(db, session.Id, by: null, time.GetUtcNow())
            : SessionTable.Delete(db, session.Id);
    }

    [LoggerMessage(LogLevel.Information, "Removed {Count} sessions that were older than {Days} days.")]
    private partial void LogRemoved(int count, double days);
}
