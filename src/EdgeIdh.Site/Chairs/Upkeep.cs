using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Messaging;
using EdgeIdh.Site.Identities;
using EdgeIdh.Site.Updates;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Site.Chairs;

/// <summary>
/// Looks after a chair's certificate, release and clock. Nothing that goes wrong here stops the chair.
/// </summary>
public sealed partial class Upkeep(
    UpkeepSettings settings, string? dataPath, IRunningChair chair, TimeProvider time, ILogger<Upkeep> logger)
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(5);

    private readonly Updater? _updater = settings is { Gateway: not null, Credentials: { } own } && dataPath is not null
        ? new Updater(new VersionStore(dataPath), Launcher.Running, own.Authority, time, logger)
        : null;

    private volatile Validity? _validity = Validity.Of(settings.Credentials);
    private volatile bool _hasCompletedSession;
    private volatile string? _checkInProblem;

    private TimeSpan ShortPause => settings.CheckEvery < LookEvery ? settings.CheckEvery : LookEvery;

    /// <summary>Its members of <c>health</c>. It reads no file, so the engine's thread may ask.</summary>
    public IEnumerable<Field> Health()
    {
        DateTimeOffset? expires = _validity?.Expires;
        UpdateStatus? update = _updater?.Status;
        return
        [
            new("certificate_expires", expires is null ? null : Wire.Text(expires.Value)),
            new("certificate_days_left", expires is null ? null : Expiry.DaysLeft(expires.Value, chair.Now)),
            new("update_state", update?.State.Name()),
            new("update_version", update?.Release.ToString()),
            new("update_percent", update?.Percent),
            new("update_reason", update?.Reason),
            new("check_in_problem", _checkInProblem),
        ];
    }

    /// <param name="cancellation">Cancel it only once the chair has stopped.</param>
    public async Task RunAsync(CancellationToken cancellation)
    {
        Task warning = WarnAsync(cancellation);
        if (_updater is not null)
            await Task.Run(() => UpdateAsync(_updater, cancellation), CancellationToken.None);
        await warning;
    }

    private async Task UpdateAsync(Updater updater, CancellationToken cancellation)
    {
        await Task.WhenAll(
            updater.JudgeTrialAsync(chair, settings.TrialLimit, cancellation),
            KeepCheckingInAsync(updater, cancellation),
            AwaitCompletedSessionAsync(cancellation));
        updater.SwitchIfRetired(chair);
    }

    private async Task AwaitCompletedSessionAsync(CancellationToken cancellation)
    {
        await UntilAsync(() => chair.InSession, cancellation);
        await UntilAsync(() => !chair.InSession, cancellation);

        // A chair that is stopping also leaves its session, but does no more work.
        long progress = chair.Progress;
        await UntilAsync(() => chair.Progress != progress, cancellation);
        _hasCompletedSession = !cancellation.IsCancellationRequested;
    }

    private async Task UntilAsync(Func<bool> condition, CancellationToken cancellation)
    {
        while (!condition() && !cancellation.IsCancellationRequested)
            await PauseAsync(ShortPause, cancellation);
    }

    private async Task WarnAsync(CancellationToken cancellation)
    {
        string told = "";
        while (!cancellation.IsCancellationRequested)
        {
            string trouble = $"{ClockWarning()} {ExpiryWarning()}".Trim();
            if (trouble.Length > 0 && trouble != told)
                LogProblem(trouble);
            told = trouble;
            await PauseAsync(LookEvery, cancellation);
        }
    }

    private string? ClockWarning()
    {
        TimeSpan error = time.GetUtcNow() - chair.Now;
        if (error.Duration() >= ChairClock.WrongBy)
        {
            string side = error > TimeSpan.Zero ? "ahead of" : "behind";
            return $"This board's clock is wrong: it is {side} the gateway's, which is used in its place.";
        }

        DateTimeOffset now = chair.Now;
        if (now < _validity?.Starts)
        {
            return $"This board's clock is wrong: it says {now:yyyy-MM-dd}, before its certificate was made. " +
                "Alarms work, and the gateway will give it the time.";
        }

        return now > _validity?.Expires
            ? $"This board's clock says {now:yyyy-MM-dd}. If that is wrong, the gateway will give it the time."
            : null;
    }

    private string? ExpiryWarning() =>
        _validity is { } validity ? Expiry.Warning(settings.Credentials!.Identity, validity.Expires, chair.Now) : null;

    private async Task KeepCheckingInAsync(Updater updater, CancellationToken cancellation)
    {
        while (!cancellation.IsCancellationRequested)
        {
            // It tries sooner after failing to reach the gateway, since a release on trial is judged by that.
            TimeSpan pause = ShortPause;
            try
            {
                using var gateway = new GatewayClient(settings.Gateway!, settings.Credentials!, time);
                CheckIn answer = await gateway.CheckInAsync(Launcher.Running, _hasCompletedSession, cancellation);
                pause = settings.CheckEvery;
                await updater.ConsiderAsync(answer.Offer, gateway, chair, cancellation);
                Renew(answer.Certificate);
                _checkInProblem = null;
            }
            catch (Exception error) when (error is HttpRequestException or OperationCanceledException or JsonException
                or BadInputException or IOException or UnauthorizedAccessException)
            {
                string failure = error is OperationCanceledException
                    ? "the gateway does not answer"
                    : error.GetBaseException().Message.TrimEnd('.');
                if (!cancellation.IsCancellationRequested && failure != _checkInProblem)
                    LogNoCheckIn(settings.Gateway!, failure);
                _checkInProblem = failure;
            }

            await PauseAsync(pause, cancellation);
        }
    }

    private void Renew(string? certificate)
    {
        if (certificate is not null && settings.Credentials!.TryRenew(certificate))
            LogRenewed();
        _validity = Validity.Of(settings.Credentials);
    }

    private async Task PauseAsync(TimeSpan pause, CancellationToken cancellation) =>
        await Task.Delay(pause, time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    [LoggerMessage(LogLevel.Warning, "{Problem}")]
    private partial void LogProblem(string problem);

    [LoggerMessage(
        LogLevel.Warning, "Checking in at {Gateway} failed: {Failure}. Monitoring goes on; renewals and updates wait.")]
    private partial void LogNoCheckIn(Uri gateway, string failure);

    [LoggerMessage(LogLevel.Information, "The certificate was renewed.")]
    private partial void LogRenewed();

    private sealed record Validity(DateTimeOffset Starts, DateTimeOffset Expires)
    {
        public static Validity? Of(Credentials? credentials) =>
            credentials?.Certificate is { } certificate ? new(certificate.Starts(), certificate.Expires()) : null;
    }
}
