using EdgeIdh.Gateway.Settings;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Store;

/// <summary>Packs older sessions and removes those past their retention, one to a transaction so that receipts never wait long.</summary>
internal sealed partial class Housekeeping(GatewaySettings settings, Database database, TimeProvider time, ILogger<Housekeeping> logger) : BackgroundService
{
    private static readonly TimeSpan Every = TimeSpan.FromHours(1);

    public async Task TidyAsync(CancellationToken cancellation)
    {
        DateTimeOffset now = time.GetUtcNow();
        if (settings.Retention is { } retention && await SessionsAsync($"received_ms < {now - retention}", cancellation) is { Count: > 0 } expired)
        {
            foreach (long id in expired)
                await database.WriteAsync(db => db.Execute($"delete from sessions where id = {id}"), cancellation);
            LogRemoved(expired.Count, retention.TotalDays);
        }

        foreach (long id in await SessionsAsync($"packed_seq < stored_seq and received_ms <= {now - settings.PackAfter} and ended_ms is not null and stored_seq = last_seq", cancellation))
            await database.WriteAsync(db => db.Query($"select stored_seq from sessions where id = {id}", row => row.Whole(0)!.Value).Sum(seq => Packing.Pack(db, id, seq)), cancellation);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Every, time);
        do
        {
            try
            {
                await TidyAsync(stoppingToken);
            }
            catch (StoreDownException)
            {
                // The writer reports it, and the next round catches up.
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    // A gateway keeps house only for its own units, whose retention may differ from another's.
    private async Task<List<long>> SessionsAsync(Sql condition, CancellationToken cancellation) =>
    [
        .. (await database.ReadAsync(db => db.Query($"select id, unit from sessions where {condition}", row => (Id: row.Whole(0)!.Value, Unit: row.Text(1)!)), cancellation))
            .Where(session => settings.Serves(session.Unit)).Select(session => session.Id),
    ];

    [LoggerMessage(LogLevel.Information, "Removed {Count} sessions that were older than {Days} days.")]
    private partial void LogRemoved(int count, double days);
}
