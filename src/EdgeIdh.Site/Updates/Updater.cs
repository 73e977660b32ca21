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

/// <summary>Takes a chair from an offer to a proven release. <see cref="Launcher"/> runs what this chooses.</summary>
internal sealed partial class Updater(
    VersionStore store, Version running, X509Certificate2 authority, TimeProvider time, ILogger logger)
{
    private const int Looks = 100, HealthyLooks = 10;

    private static readonly TimeSpan Stalled = TimeSpan.FromMinutes(1);

    private volatile UpdateStatus? _status;
    private volatile bool _heardGateway;

    /// <summary>The offer that was last unpacked or refused.</summary>
    private Offer? _settled;

    public UpdateStatus? Status => _status;

    /// <summary>
    /// Keeps a release on trial once it has worked, and been on the network, for a tenth of its limit. If it never
    /// does, the launcher's alarm ends it.
    /// </summary>
    public async Task JudgeTrialAsync(IRunningChair chair, TimeSpan limit, CancellationToken cancellation)
    {
        try
        {
            if (!Resume())
                return;

            int healthy = 0;
            while (healthy < HealthyLooks)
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
            Tell(UpdateState.Updated, running, "is healthy, and is kept");
        }
        catch (OperationCanceledException)
        {
            // The chair is stopping, and its next start goes on with the trial.
        }
        catch (Exception error) when (IsOfDisk(error))
        {
            LogProblem(error.Message);
        }
    }

    /// <exception cref="IOException">The download broke. The same offer may be tried again.</exception>
    public async Task ConsiderAsync(
        Offer? offer, IPackageSource gateway, IRunningChair chair, CancellationToken cancellation)
    {
        _heardGateway = true;
        VersionState state = store.State;
        if (state.Trial?.Release == running)
            return;
        if (offer is not null && _settled is not null && offer.Signature.SequenceEqual(_settled.Signature))
            return;

        // An offer can be taken back, or replaced, for as long as a session keeps the chair from switching.
        _settled = null;
        if (_status?.State is UpdateState.Waiting or UpdateState.Refused or UpdateState.Downloading)
            _status = null;

        // A release that failed here is a trouble for as long as it is the one on offer.
        if (_status?.State == UpdateState.RolledBack && offer?.Release != _status.Release)
            _status = null;
        if (offer is null || offer.Release == running || state.RolledBack == AcceptedOffer.Of(offer))
            return;

        string? refusal = RefusalOf(offer) ?? await FetchAsync(offer, gateway, cancellation);
        _settled = offer;
        if (refusal is not null)
        {
            Tell(UpdateState.Refused, offer.Release, $"was refused: {refusal}");
            return;
        }

        Tell(UpdateState.Waiting, offer.Release, "is verified, and starts once no session is open");
        chair.RetireWhenIdle();
    }

    /// <summary>
    /// For a chair that has stopped. Nothing on disk names a waiting release until now, so a crash, a power cut or a
    /// restart in a session brings back the release that was watching the patient.
    /// </summary>
    public void SwitchIfRetired(IRunningChair chair)
    {
        if (!chair.HasRetired || _settled is null || _status?.State != UpdateState.Waiting)
            return;

        try
        {
            store.BeginTrial(AcceptedOffer.Of(_settled));
        }
        catch (Exception error) when (IsOfDisk(error))
        {
            LogProblem(error.Message);
        }
    }

    private static bool IsOfDisk(Exception error) =>
        error is BadInputException or IOException or UnauthorizedAccessException;

    /// <returns>Whether this release is on trial.</returns>
    private bool Resume()
    {
        const int Most = VersionStore.MostTrialStarts;
        VersionState state = store.State;
        bool onTrial = state.Trial?.Release == running;
        if (onTrial)
        {
            Tell(UpdateState.Trial, running, $"is on trial: start {state.TrialStarts} of {Most}");
        }
        else if (state.RolledBack?.Release is { } failed && failed > running)
        {
            string what = $"was not healthy in {Most} starts, so the chair went back to {running}";
            Tell(UpdateState.RolledBack, failed, what);
        }
        else if (state.Current == running)
        {
            _status = new(UpdateState.Updated, running, $"Release {running} came as an update.");
        }

        return onTrial;
    }

    private string? RefusalOf(Offer offer)
    {
        if (offer.Version != VersionedJson.PresentVersion)
            return "its offer is of a later format, so install it from a card";
        if (!offer.IsSignedBy(authority))
            return "it is not signed with this site's key";
        if (offer.Architecture != DebPackage.OwnArchitecture)
            return $"it is for {offer.Architecture}";
        return offer.Release < running ? $"it is older than {running}" : null;
    }

    /// <returns>Why the package is refused, or null once it is unpacked.</returns>
    private async Task<string?> FetchAsync(Offer offer, IPackageSource gateway, CancellationToken cancellation)
    {
        try
        {
            (long bytes, string sha256) = await DownloadAsync(offer, gateway, cancellation);
            if (bytes < offer.Bytes)
                return $"it is cut off, at {bytes} of {offer.Bytes} bytes. Offer it again";
            if (sha256 != offer.Sha256)
                return "it is not the package that was signed. Offer it again";
            return Unpack();
        }
        finally
        {
            File.Delete(store.DownloadPath);
        }
    }

    private async Task<(long Bytes, string Sha256)> DownloadAsync(
        Offer offer, IPackageSource gateway, CancellationToken cancellation)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        using var stall = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        await using Stream source = await gateway.OpenPackageAsync(cancellation);
        await using FileStream file = PrivateFiles.Create(store.DownloadPath, PrivateFiles.Data);
        var fetching = new UpdateStatus(
            UpdateState.Downloading, offer.Release, $"Release {offer.Release} is being fetched.");
        byte[] buffer = new byte[1 << 16];
        long bytes = 0;
        while (bytes <= offer.Bytes)
        {
            int percent = (int)(100 * bytes / offer.Bytes);
            _status = fetching with { Percent = percent };
            stall.CancelAfter(Stalled);
            int read = await source.ReadAsync(buffer, stall.Token);
            if (read == 0)
                break;

            hash.AppendData(buffer, 0, read);
            await file.WriteAsync(buffer.AsMemory(0, read), cancellation);
            bytes += read;
        }

        return (bytes, Convert.ToHexStringLower(hash.GetHashAndReset()));
    }

    /// <returns>Why it cannot be done, or null.</returns>
    private string? Unpack()
    {
        try
        {
            store.Unpack(DebPackage.InPlace(store.DownloadPath));
            return null;
        }
        catch (Exception error) when (IsOfDisk(error) || error is InvalidDataException)
        {
            Exception cause = error is BadInputException { InnerException: { } inner } ? inner : error;
            return $"it cannot be unpacked ({cause.Message.TrimEnd('.')}). Mend that, and offer it again";
        }
    }

    private void Tell(UpdateState state, Version release, string what)
    {
        var status = new UpdateStatus(state, release, $"Release {release} {what}.");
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
