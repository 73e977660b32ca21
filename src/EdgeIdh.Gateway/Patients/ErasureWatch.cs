using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Brokers;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Messaging.Uploads;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Patients;

/// <summary>
/// Follows up erasures, whichever process made them, and has the chairs ask about their recordings again. A chair that
/// is offline asks when it returns. It starts ahead of the broker, so that a restored store is erased before use.
/// </summary>
internal sealed partial class ErasureWatch(
    ErasureLedger ledger, Database database, IBroker broker, TimeProvider time, ILogger<ErasureWatch> logger)
    : BackgroundService, IGatewayFacts
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromMinutes(1);

    private readonly HashSet<string> _carriedOut = [];
    private bool _hasReapplied;
    private long _failedAt;
    private volatile string? _failure;

    public IEnumerable<GatewayFact> Facts() =>
        _failure is { } failure ? [new GatewayFact("Erasure", failure, NeedsAttention: true)] : [];

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        await AttemptAsync(() => ReapplyAsync(cancellationToken));
        await base.StartAsync(cancellationToken);
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(LookEvery, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            if (_failure is not null && time.GetElapsedTime(_failedAt) < RetryAfter)
                continue;

            _failure = null;
            await AttemptAsync(() => ReapplyAsync(stoppingToken));
            await AttemptAsync(() => database.ReadAsync(CarryOutNew, stoppingToken).WaitAsync(stoppingToken));
        }
    }

    private async Task ReapplyAsync(CancellationToken cancellation)
    {
        if (_hasReapplied)
            return;

        int count = await ledger.ReapplyAsync(cancellation);
        _hasReapplied = true;
        if (count > 0)
            LogReapplied(count);
    }

    /// <summary>It runs on the store's thread, since it waits for the disk.</summary>
    private int CarryOutNew(Connection db)
    {
        if (ErasureTable.Count(db) == _carriedOut.Count)
            return 0;

        List<ErasureRecord> news = ErasureTable.All(db).FindAll(record => !_carriedOut.Contains(record.Id));
        foreach (ErasureRecord record in news)
        {
            if (ledger.TryCarryOut(record))
                _carriedOut.Add(record.Id);
            else
                Fail("An erased patient's recordings cannot all be deleted. Check the gateway's disks.");
        }

        foreach (ChairId chair in news.SelectMany(record => record.Sessions).Select(each => each.ChairId()).Distinct())
            broker.Send(chair, new UploadAnswer(UploadVerdict.Recheck));
        return news.Count;
    }

    private async Task AttemptAsync(Func<Task> work)
    {
        try
        {
            await work();
        }
        catch (StoreDownException)
        {
            // The writer reports it, and the next look catches up.
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            Fail($"The record of erasures cannot be read. {error.Message}");
        }
    }

    private void Fail(string failure)
    {
        _failure = failure;
        _failedAt = time.GetTimestamp();
        LogFailed(failure);
    }

    [LoggerMessage(LogLevel.Warning, "The store was from before {Count} erasures, which have now been made again.")]
    private partial void LogReapplied(int count);

    [LoggerMessage(LogLevel.Error, "{Failure}")]
    private partial void LogFailed(string failure);
}
