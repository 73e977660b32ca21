using EdgeIdh.Formats;
using EdgeIdh.Monitoring;
using EdgeIdh.Simulation;

namespace EdgeIdh.Research.Learning.Sessions;

/// <summary>Simulated sessions, each of a new patient, with seeds that count up from the first.</summary>
public sealed record SimulatedSet(SimulationSettings First, int Count)
{
    internal SimulationSettings[] Sessions() =>
        [.. Enumerable.Range(0, Count).Select(i => First with { Seed = First.Seed + i })];

    public override string ToString()
    {
        string scenario = SimulationSettings.NameOf(First.Scenario);
        return $"simulator, {scenario}, seeds {First.Seed} to {First.Seed + Count - 1}, {First.Minutes} min";
    }
}

/// <summary>The sessions to train or evaluate on: recordings if there is a path, else simulated ones.</summary>
/// <param name="Settings">Gives the settings to use from those that a file holds, or from the defaults.</param>
/// <param name="CachePath">Where each session's features are kept between runs; null to keep none.</param>
public sealed record CorpusRequest(
    string? InputPath,
    SimulatedSet? Simulated,
    InputOptions Options,
    Func<MonitorSettings, MonitorSettings> Settings,
    string? CachePath)
{
    public Labelling Labelling { get; init; } = Labelling.Usual;

    public string Source => InputPath is null
        ? $"{Simulated}"
        : Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(InputPath)));

    /// <summary>Never a relative path, which would leave patients' features wherever the command was run.</summary>
    public static string? DefaultCachePath()
    {
        string? caches = Environment.GetEnvironmentVariable("XDG_CACHE_HOME");
        if (!Path.IsPathRooted(caches))
            caches = Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".cache");
        return Path.IsPathRooted(caches) ? Path.Combine(caches, "edgeidh") : null;
    }
}
