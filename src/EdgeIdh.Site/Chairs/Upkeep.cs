using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Messages;
using EdgeIdh.Site.Identities;
using EdgeIdh.Site.Updates;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Site.Chairs;

/// <summary>Looks after a chair's certificate, release and clock. Nothing that goes wrong here stops the chair.</summary>
public sealed partial class Upkeep(UpkeepSettings settings, string? dataPath, IRunningChair chair, TimeProvider time, ILogger<Upkeep> logger)
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(5), WrongBy = TimeSpan.FromMinutes(1);

    private readonly Updater? _updater = settings is { Gateway: not null, Credentials: { } credentials } && dataPath is not null
        ? new Updater(new VersionStore(dataPath), Launcher.Running, credentials.Authority, time, logger)
        : null;

    private volatile Validity? _validity = Validity.Of(settings.Credentials);

    /// <summary>How far the board's clock is ahead of the gateway's; null if it is about right, or the gateway has not been heard.</summary>
    private TimeSpan? ClockError => time.GetUtcNow() - chair.Now is var error && error.Duration() >= WrongBy ? error : null;

    /// <summary>Its members of <c>health</c>. It reads no file, so the engine's thread may ask.</summary>
    public IEnumerable<Field> Health()
    {
        (DateTimeOffset? expires, UpdateStatus? update) = (_validity?.Expires, _updater?.Status);
        return
        [
            new("clock_error_s", ClockError is { } error ? Math.Round(error.TotalSeconds) : null),
            new("certificate_expires", expires is null ? null : Wire.Text(expires.Value)),
            new("certificate_days_left", expires is null ? null : Expiry.DaysLeft(expires.Value, chair.Now)),
            new("update_state", update?.State.Name()), new("update_version", update?.Release.ToString()),
            new("update_percent", update?.Percent), new("update_reason", update?.Reason),
        ];
    }

    public Task RunAsync(CancellationToken cancellation) => _updater is null ? WarnAsync(cancellation) : Task.WhenAll(
        WarnAsync(cancellation),
        Task.Run(() => Task.WhenAll(_updater.JudgeTrialAsync(chair, settings.TrialLimit, cancellation), KeepCheckingInAsync(_updater, cancellation)), CancellationToken.None));

    private async Task WarnAsync(CancellationToken cancellation)
    {
        for (string? told = null; !cancellation.IsCancellationRequested; await PauseAsync(LookEvery, cancellation))
        {
            string? trouble = Trouble();
            if (trouble is not null && trouble != told)
                LogProblem(trouble);
            told = trouble;
        }
    }

    private string? Trouble()
    {
        string? clock = ClockError is { } error ? $"This board's clock is wrong: it is {(error > TimeSpan.Zero ? "ahead of" : "behind")} the gateway's, which is used in its place."
            : chair.Now < _validity?.Starts ? $"This board's clock is wrong: it says {chair.Now:yyyy-MM-dd}, before its certificate was made. Alarms work, and the gateway will give it the time."
            : chair.Now > _validity?.Expires ? $"This board's clock says {chair.Now:yyyy-MM-dd}. If that is wrong, the gateway will give it the time."
            : null;
        string? expiry = _validity is { } validity ? Expiry.Warning(settings.Credentials!.Identity, validity.Expires, chair.Now) : null;
        return clock is null || expiry is null ? clock ?? expiry : $"{clock} {expiry}";
    }

    private async Task KeepCheckingInAsync(Updater updater, CancellationToken cancellation)
    {
        // After a failure to reach the gateway it tries sooner, since a release on trial is judged by whether it does.
        for (string? told = null; !cancellation.IsCancellationRequested;)
        {
            TimeSpan pause = settings.CheckEvery < LookEvery ? settings.CheckEvery : LookEvery;
            try
            {
                using var gateway = new GatewayClient(settings.Gateway!, settings.Credentials!, time);
                CheckIn answer = await gateway.CheckInAsync(cancellation);
                pause = settings.CheckEvery;
                await updater.ConsiderAsync(answer.Offer, gateway, chair, cancellation);
                Renew(answer.Certificate);
                told = null;
            }
            catch (Exception error) when (error is HttpRequestException or OperationCanceledException or JsonException or BadInputException or IOException or UnauthorizedAccessException)
            {
                if (!cancellation.IsCancellationRequested && error.GetBaseException().Message is var failure && failure != told)
                    LogNoCheckIn(settings.Gateway!, (told = failure).TrimEnd('.'));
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

    private async Task PauseAsync(TimeSpan pause, CancellationToken cancellation) => await Task.Delay(pause, time, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    [LoggerMessage(LogLevel.Warning, "{Problem}")]
    private partial void LogProblem(string problem);

    [LoggerMessage(LogLevel.Warning, "Checking in at {Gateway} failed: {Failure}. Monitoring goes on; renewals and updates wait.")]
    private partial void LogNoCheckIn(Uri gateway, string failure);

    [LoggerMessage(LogLevel.Information, "The certificate was renewed.")]
    private partial void LogRenewed();

    private sealed record Validity(DateTimeOffset Starts, DateTimeOffset Expires)
    {
        public static Validity? Of(Credentials? credentials) => credentials?.Certificate is { } certificate ? new(certificate.Starts(), certificate.Expires()) : null;
    }
}
