using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Messaging.Delivery;
using EdgeIdh.Site.Authority;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Gateway.Backups;

/// <summary>
/// Makes a backup each night, at a start that finds the night's missing, and after an erasure, so that the newest never
/// holds an erased patient. The work has a thread of its own.
/// </summary>
internal sealed partial class BackupService(
    GatewaySettings settings, DailyBackup backup, Database database, TimeProvider time, ILogger<BackupService> logger)
    : BackgroundService, IGatewayFacts
{
    // When a unit has no patients, by the gateway's local time.
    private static readonly TimeSpan NightAt = TimeSpan.FromHours(2);

    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan FirstRetry = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan LongestRetry = TimeSpan.FromHours(2);

    // The timer that copies the authority runs four times an hour.
    private static readonly TimeSpan AuthorityWithin = TimeSpan.FromHours(1);

    private readonly Lock _looking = new();
    private readonly long _startedAt = time.GetTimestamp();
    private volatile BackupState _state = new();
    private BackupExtras? _newest;
    private bool _hasCopiedRecordings;
    private long _failedAt;
    private TimeSpan _retryAfter;

    public IEnumerable<GatewayFact> Facts() => _state.Facts(settings, time.GetUtcNow());

    /// <summary>Does whatever is due. It waits for the disk.</summary>
    public void Look(CancellationToken cancellation)
    {
        lock (_looking)
        {
            if (_state.Failure is not null && time.GetElapsedTime(_failedAt) < _retryAfter)
                return;

            try
            {
                DoWhatIsDue(cancellation);
                _retryAfter = TimeSpan.Zero;
                _state = _state with { Failure = null, LacksAuthority = LacksAuthority() };
            }
            catch (Exception error)
            {
                // Whatever the cause, it must not stop the gateway, and its alarms with it.
                NoteFailure(error.Message.TrimEnd('.'));
            }
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (settings.BackupsKept == 0)
            return;

        await OnOwnThreadAsync(() => Disk.Attempt(() => Review()));
        using var timer = new PeriodicTimer(LookEvery, time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
            await OnOwnThreadAsync(() => Look(stoppingToken));
    }

    private static Task OnOwnThreadAsync(Action work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private void DoWhatIsDue(CancellationToken cancellation)
    {
        if (IsDue(Review()))
        {
            _newest = backup.Write();
            _hasCopiedRecordings = false;
            LogMade(Review()?.Path);
        }

        if (!_hasCopiedRecordings)
            backup.CopyRecordings(cancellation);
        _hasCopiedRecordings = true;
    }

    /// <summary>The folder is the record, so a backup that somebody has deleted no longer counts.</summary>
    /// <returns>The newest, or null.</returns>
    private KeptBackup? Review()
    {
        DateTimeOffset now = time.GetUtcNow();
        List<KeptBackup> kept = backup.Folder.List(now);
        KeptBackup? newest = kept.Find(each => !BackupFolder.IsFromFuture(each, now));
        _state = _state with { LastMade = newest?.Made, Count = kept.Count };
        return newest;
    }

    private bool IsDue(KeptBackup? newest)
    {
        DateTimeOffset sinceNight = time.GetLocalNow() - NightAt;
        DateTimeOffset lastNight = time.GetUtcNow() - sinceNight.TimeOfDay;
        if (newest is null || newest.Made < lastNight.AddSeconds(-1))
            return true;

        try
        {
            _newest ??= BackupExtras.In(newest.Path);
            return _newest is null || database.Read(ErasureTable.Count) > _newest.Erasures;
        }
        catch (BadInputException)
        {
            return true;
        }
        catch (StoreDownException)
        {
            // Today's is made, so nothing has failed yet.
            return false;
        }
    }

    private bool LacksAuthority()
    {
        bool isRootsJob = _newest?.Site?.HasAuthority() == false && SiteBackup.IsInSite(settings.IdentityPath!);
        if (!isRootsJob || time.GetElapsedTime(_startedAt) < AuthorityWithin)
            return false;

        DateTime copied = File.GetLastWriteTimeUtc(AuthorityCopy.PathIn(settings.BackupPath));
        return time.GetUtcNow().UtcDateTime - copied > TimeSpan.FromDays(1);
    }

    private void NoteFailure(string failure)
    {
        _failedAt = time.GetTimestamp();
        _retryAfter = TimeSpan.FromTicks(Math.Clamp(2 * _retryAfter.Ticks, FirstRetry.Ticks, LongestRetry.Ticks));
        _state = _state with { Failure = failure };
        LogFailed(failure);
    }

    [LoggerMessage(LogLevel.Information, "Made and checked the backup {Path}.")]
    private partial void LogMade(string? path);

    [LoggerMessage(LogLevel.Error, "The backup failed, and will be tried again: {Failure}.")]
    private partial void LogFailed(string failure);
}
