using EdgeIdh.Site.Disk;

namespace EdgeIdh.Site.Updates;

/// <summary>Which offer a release came by.</summary>
internal sealed record AcceptedOffer(Version Release, DateTimeOffset Offered)
{
    public static AcceptedOffer Of(Offer offer) => new(offer.Release, offer.Offered);
}

/// <summary>The file <c>state.json</c>. Replacing it is the only step of an update that changes what runs.</summary>
/// <param name="Current">The latest release that proved healthy; null if that is the installed one.</param>
/// <param name="TrialStarts">Counted before each start, so that it needs nothing of the release on trial.</param>
internal sealed record VersionState(
    int Version,
    Version? Current = null,
    AcceptedOffer? Trial = null,
    int TrialStarts = 0,
    AcceptedOffer? RolledBack = null);

/// <summary>
/// The releases in a chair's data folder, and which of them to run. The installed one is never touched, so it is always
/// there to go back to.
/// </summary>
internal sealed class VersionStore(string dataPath)
{
    // More than one, because a power cut during a trial says nothing about the release.
    public const int MostTrialStarts = 3;

    private readonly string _folder = Path.GetFullPath(Path.Combine(dataPath, "updates"));

    public VersionState State
    {
        get => File.Exists(StatePath)
            ? VersionedJson.Load(StatePath, SiteJson.Default.VersionState, "Delete it.")
            : new VersionState(VersionedJson.PresentVersion);
        private set => VersionedJson.Save(StatePath, value, SiteJson.Default.VersionState);
    }

    public string DownloadPath => Path.Combine(PrivateFiles.MakeFolder(_folder), "download.deb");

    private string StatePath => Path.Combine(_folder, "state.json");

    public string ProgramOf(Version release) => Path.Combine(_folder, release.ToString(), DebPackage.ProgramName);

    /// <summary>Nothing refers to its folder until <see cref="BeginTrial"/>, so it may be cut short anywhere.</summary>
    public void Unpack(DebPackage package)
    {
        VersionState state = State;
        if (state.Trial is not null)
            State = state with { Trial = null };

        foreach (string folder in Directory.GetDirectories(_folder))
        {
            if (Path.GetFileName(folder) != state.Current?.ToString())
                Directory.Delete(folder, recursive: true);
        }

        package.Unpack(PrivateFiles.MakeFolder(Path.GetDirectoryName(ProgramOf(package.Version))!));
        Posix.FlushFolder(_folder);
    }

    public void BeginTrial(AcceptedOffer offer) => State = State with { Trial = offer, TrialStarts = 0 };

    public void Keep(Version release) => State = new VersionState(VersionedJson.PresentVersion, release);

    /// <summary>Counts a start of the release on trial, or gives that release up.</summary>
    /// <returns>The release to run, or null for the installed one.</returns>
    public (Version Release, bool OnTrial)? Choose(Version installed)
    {
        VersionState state = State;
        if (state.Trial is { } trial && trial.Release > installed && state.TrialStarts < MostTrialStarts)
        {
            State = state with { TrialStarts = state.TrialStarts + 1 };
            return (trial.Release, true);
        }

        if (state.Trial is not null)
        {
            AcceptedOffer? rolledBack = state.Trial.Release > installed ? state.Trial : null;
            State = state with { Trial = null, TrialStarts = 0, RolledBack = rolledBack };
        }

        return Proven(installed);
    }

    /// <summary>A newer package from <c>dpkg</c> outranks an older update.</summary>
    public (Version Release, bool OnTrial)? Proven(Version installed) =>
        State.Current is { } current && current > installed ? (current, false) : null;
}
