using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using EdgeIdh.Contracts;
using EdgeIdh.Site.Chairs;
using EdgeIdh.Site.Disk;
using Microsoft.Extensions.Logging;

namespace EdgeIdh.Site.Updates;

internal enum UpdateState
{
    Downloading,
    Waiting,
    Trial,
    Updated,
    RolledBack,
    Refused,
}

internal sealed record UpdateStatus(UpdateState State, Version Release, string Reason, int? Percent = null);

/// <summary>Takes a chair from an offer to a proven release. <see cref="Launcher"/> makes the switch, and the way back.</summary>
internal sealed partial class Updater(VersionStore store, Version running, X509Certificate2 authority, TimeProvider time, ILogger logger)
{
    private const int Looks = 100, HealthyLooks = 10;

    private static readonly TimeSpan Stalled = TimeSpan.FromMinutes(1);

    private volatile UpdateStatus? _status;
    private volatile bool _heardGateway;
    private byte[] _settled = [];

    public UpdateStatus? Status => _status;

    /// <summary>Keeps a release on trial once it has worked, and been on the network, for a tenth of its limit. If it never does, the launcher's alarm ends it.</summary>
    public async Task JudgeTrialAsync(IRunningChair chair, TimeSpan limit, CancellationToken cancellation)
    {
        try
        {
            if (!Resume())
                return;

            for (int healthy = 0; healthy < HealthyLooks;)
            {
                long before = chair.Progress;
                await Task.Delay(limit / Looks, time, cancellation);
                bool works = chair.Progress != before;
                healthy = works && chair.IsConnected && _heardGateway ? healthy + 1 : 0;

                // A patient who is being monitored outranks the trial.
                if (works && chair.InSession)
                    _ = Posix.Alarm((uint)Math.Ceiling(limit.TotalSeconds));
            }

            store.Keep(running);
            _ = Posix.Alarm(0);
            Tell(new(UpdateState.Updated, running, $"Release {running} is healthy, and is kept."));
        }
        catch (Exception error) when (error is OperationCanceledException or BadInputException or IOException or UnauthorizedAccessException)
        {
            if (error is not OperationCanceledException)
                LogProblem(error.Message);
        }
    }

    /// <exception cref="IOException">The download broke, or the disk failed. The same offer may be tried again.</exception>
    public async Task ConsiderAsync(Offer? offer, IPackageSource gateway, IRunningChair chair, CancellationToken cancellation)
    {
        _heardGateway = true;
        VersionState state = store.State;
        if (state.Trial?.Release == running)
            return;

        // An offer can be taken back, or replaced, for as long as a session keeps the chair from switching.
        if (_status?.State is UpdateState.Waiting or UpdateState.Refused or UpdateState.Downloading && offer?.Signature.SequenceEqual(_settled) != true)
        {
            store.CancelTrial();
            (_status, _settled) = (null, []);
        }

        if (offer is null || offer.Release == running || offer.Signature.SequenceEqual(_settled) || state.RolledBack == new Taken(offer.Release, offer.Offered))
            return;

        string? refusal = offer.Version != VersionedJson.PresentVersion ? "its offer is of a later format, so install it from a card"
            : !offer.IsSignedBy(authority) ? "it is not signed with this site's key"
            : offer.Architecture != DebPackage.OwnArchitecture ? $"it is for {offer.Architecture}"
            : offer.Release < running ? $"it is older than {running}"
            : await FetchAsync(offer, gateway, cancellation);
        if (refusal is null)
            store.BeginTrial(new Taken(offer.Release, offer.Offered));
        _settled = offer.Signature;
        Tell(refusal is null
            ? new(UpdateState.Waiting, offer.Release, $"Release {offer.Release} is verified, and starts once no session is open.")
            : new(UpdateState.Refused, offer.Release, $"Release {offer.Release} was refused: {refusal}."));
        if (refusal is null)
            chair.RetireWhenIdle();
    }

    /// <returns>Whether this release is on trial.</returns>
    private bool Resume()
    {
        VersionState state = store.State;
        if (state.Trial?.Release == running)
            Tell(new(UpdateState.Trial, running, $"Release {running} is on trial: start {state.TrialStarts} of {VersionStore.MostTrialStarts}."));
        else if (state.RolledBack is { Release: var failed } && failed > running)
            Tell(new(UpdateState.RolledBack, failed, $"Release {failed} was not healthy in {VersionStore.MostTrialStarts} starts, so the chair went back to {running}."));
        else if (state.Current == running)
            _status = new(UpdateState.Updated, running, $"Release {running} came as an update.");
        return state.Trial?.Release == running;
    }

    /// <returns>Why the package is refused, or null once it is unpacked.</returns>
    private async Task<string?> FetchAsync(Offer offer, IPackageSource gateway, CancellationToken cancellation)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using var stall = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        byte[] buffer = new byte[1 << 16];
        long bytes = 0;
        try
        {
            await using (Stream source = await gateway.OpenPackageAsync(cancellation))
            await using (FileStream file = PrivateFiles.Create(store.DownloadPath, PrivateFiles.Data))
            {
                for (int read = -1; read != 0 && bytes <= offer.Bytes; bytes += read)
                {
                    _status = new(UpdateState.Downloading, offer.Release, $"Release {offer.Release} is being fetched.", (int)(100 * bytes / offer.Bytes));
                    stall.CancelAfter(Stalled);
                    read = await source.ReadAsync(buffer, stall.Token);
                    hash.AppendData(buffer, 0, read);
                    await file.WriteAsync(buffer.AsMemory(0, read), cancellation);
                }
            }

            if (bytes < offer.Bytes)
                return $"it is cut off, at {bytes} of {offer.Bytes} bytes. Offer it again";
            if (Convert.ToHexStringLower(hash.GetHashAndReset()) != offer.Sha256)
                return "it is not the package that was signed. Offer it again";
            store.Unpack(DebPackage.InPlace(store.DownloadPath));
            return null;
        }
        finally
        {
            File.Delete(store.DownloadPath);
        }
    }

    private void Tell(UpdateStatus status)
    {
        _status = status;
        if (status.State is UpdateState.Refused or UpdateState.RolledBack)
            LogProblem(status.Reason);
        else
            LogStep(status.Reason);
    }

    [LoggerMessage(LogLevel.Information, "{Step}")]
    private partial void LogStep(string step);

    [LoggerMessage(LogLevel.Warning, "{Problem}")]
    private partial void LogProblem(string problem);
}
