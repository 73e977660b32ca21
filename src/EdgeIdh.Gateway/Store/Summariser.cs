using EdgeIdh.Gateway.Settings;
using EdgeIdh.Reports.Summaries;
using Microsoft.Extensions.Hosting;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// Keeps the summary of each session that is over. It reads outside any transaction and writes one session at a time,
/// so that even years of an earlier release's sessions hold up no receipt.
/// </summary>
internal sealed class Summariser(GatewaySettings settings, Database database, TimeProvider time) : BackgroundService
{
    private const int ListedAtOnce = 100;

    private static readonly TimeSpan Every = TimeSpan.FromSeconds(10);

    /// <summary>Returns once none is due, but for any that changes as fast as it is summed up.</summary>
    public async Task CatchUpAsync(CancellationToken cancellation)
    {
        int kept;
        do
        {
            List<StoredSession> due = await database.ReadAsync(
                db => SummaryTable.Due(db, time.GetUtcNow(), settings.Units, ListedAtOnce), cancellation);
            kept = 0;
            foreach (StoredSession session in due)
            {
                SessionFigures figures =
                    await database.ReadAsync(db => SessionStory.Figures(db, session), cancellation);
                if (await database.WriteAsync(db => SummaryTable.TryKeep(db, session, figures), cancellation))
                    kept++;
            }
        }
        while (kept > ListedAtOnce / 2);
    }

    protected override Task ExecuteAsync(CancellationToken stoppingToken) =>
        StoreChores.RepeatAsync(CatchUpAsync, Every, time, stoppingToken);
}
