using EdgeIdh.Contracts.Study;
using EdgeIdh.Gateway.Store;
using Microsoft.Extensions.Hosting;

namespace EdgeIdh.Gateway.Live;

/// <summary>
/// The study that each unit is running, for receipts to tell its chairs. The store is read again and again, since a
/// command or another gateway may have started or ended one.
/// </summary>
internal sealed class RunningStudies(Database database, TimeProvider time) : BackgroundService
{
    private static readonly TimeSpan ReadEvery = TimeSpan.FromSeconds(2);

    private readonly SemaphoreSlim _reading = new(1);
    private volatile Dictionary<string, StudyTerms>? _byUnit;

    /// <summary>False until the store has answered once.</summary>
    public bool AreKnown => _byUnit is not null;

    public StudyTerms? Of(string unit) => _byUnit?.GetValueOrDefault(unit);

    /// <summary>While the store is down, what was last read stands.</summary>
    public async Task RefreshAsync(CancellationToken cancellation)
    {
        // One at a time, or a slow read could put back a study that has just been ended.
        await _reading.WaitAsync(cancellation);
        try
        {
            Task<List<StoredStudy>> reading = database.ReadAsync(StudyTable.Running, cancellation);
            List<StoredStudy> running = await reading.WaitAsync(cancellation);
            _byUnit = running.ToDictionary(study => study.Unit, study => study.Terms);
        }
        catch (StoreDownException)
        {
            // The writer reports it.
        }
        finally
        {
            _reading.Release();
        }
    }

    public override void Dispose()
    {
        base.Dispose();
        _reading.Dispose();
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(ReadEvery, time);
        do
        {
            await RefreshAsync(stoppingToken);
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }
}
