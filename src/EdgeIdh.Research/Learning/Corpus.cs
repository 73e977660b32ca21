using EdgeIdh.Contracts;
using EdgeIdh.Formats;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Forecasting;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;
using EdgeIdh.Simulation;

namespace EdgeIdh.Research.Learning;

/// <summary>Simulated sessions, each of a new patient, with seeds that count up from the first.</summary>
public sealed record SimulatedSet(SimulationSettings First, int Count)
{
    public override string ToString() => $"simulator, {SimulationSettings.NameOf(First.Scenario)}, seeds {First.Seed} to {First.Seed + Count - 1}, {First.Minutes} min";
}

/// <summary>The sessions to train or evaluate on: recordings if there is a path, else simulated ones.</summary>
/// <param name="Settings">Gives the settings to use from those that a file holds, or from the defaults.</param>
/// <param name="CachePath">Where each session's features are kept between runs; null to keep none.</param>
public sealed record CorpusRequest(string? InputPath, SimulatedSet? Simulated, InputOptions Options, Func<MonitorSettings, MonitorSettings> Settings, string? CachePath)
{
    public string Source => InputPath is null ? $"{Simulated}" : Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(InputPath)));
}

/// <summary>Runs the monitor over many sessions, on every core, and keeps what the forecast needs of each.</summary>
internal static class Corpus
{
    /// <summary>A quarter of the work of 1 kHz, for the same features: see <c>BulkSimulationTests</c>.</summary>
    public const int BulkRateHz = 250;

    public static LabelledSession[] Load(CorpusRequest request, Action<string>? progress, CancellationToken cancellation)
    {
        // A short session's features stand for the code that made them, so that a changed method finds no stale ones.
        var cache = new FeatureCache(request.CachePath, Simulate(new SimulationSettings(Scenario.GradualIdh, 0, Minutes: 16), new MonitorSettings { Forecast = new() { CuffThreshold = 1 } }, BulkRateHz, cancellation));
        int done = 0;
        LabelledSession[] LoadAll<T>(IReadOnlyList<T> items, Func<T, LabelledSession> load) => items.MapOnAllCores(item =>
        {
            LabelledSession session = load(item);
            progress?.Invoke($"Read {Interlocked.Increment(ref done)} of {items.Count} sessions");
            return session;
        }, cancellation);

        return request.Simulated is var (first, count)
            ? LoadAll([.. Enumerable.Range(0, count)], i => Load(first with { Seed = first.Seed + i }, request, cache, cancellation))
            : LoadAll(Manifest.Read(request.InputPath!, request.Options.Tables), row => Load(row, request, cache, cancellation));
    }

    public static LabelledSession Simulate(SimulationSettings simulation, MonitorSettings settings, int rateHz, CancellationToken cancellation)
    {
        var simulator = new Simulator(simulation with { RateHz = rateHz });
        List<(double TimeS, double MmHg)> truth = [];
        void KeepTruth(SessionInput _)
        {
            if (truth.Count == 0 || simulator.Truth.TimeS > truth[^1].TimeS)
                truth.Add((simulator.Truth.TimeS, simulator.Truth.SystolicMmHg));
        }

        (Observation[] rows, _) = Observe(SimulatedSession.Feed(simulator), settings with { Ring = settings.Ring with { FilterRateHz = rateHz } }, KeepTruth, cancellation);
        return LabelledSession.Of($"{SimulationSettings.NameOf(simulation.Scenario)}-{simulation.Seed}", SimulatedSession.PatientCode(simulation), simulated: true, rows, truth);
    }

    private static LabelledSession Load(SimulationSettings simulation, CorpusRequest request, FeatureCache cache, CancellationToken cancellation)
    {
        MonitorSettings settings = request.Settings(new MonitorSettings());

        // A simulated nurse takes the early readings that cuff_risk asks for, so here, unlike in a recording, its model changes the session.
        static string Numbers(CuffFit? fit) => fit is null ? "" : $"{fit.Intercept} {string.Join(' ', fit.Weights)}";
        string asking = $"{Numbers(settings.Forecast.CuffModel.WithoutHistory)} {Numbers(settings.Forecast.CuffModel.WithHistory)} {settings.Forecast.CuffRiskThreshold()}";
        return cache.Get($"{simulation} {simulation.Minutes} {KeyOf(settings)} {asking}", () => Simulate(simulation, settings, BulkRateHz, cancellation));
    }

    private static LabelledSession Load(ManifestRow row, CorpusRequest request, FeatureCache cache, CancellationToken cancellation)
    {
        static string Stamp(string? path) => path is null ? "" : $"{Path.GetFullPath(path)} {new FileInfo(path).Length} {File.GetLastWriteTimeUtc(path).Ticks}";

        using var file = new SessionFile(row.SignalPath, request.Options with { CuffPath = row.CuffPath, RateHz = Files.IsTable(row.SignalPath) ? request.Options.RateHz : null });
        MonitorSettings settings = request.Settings(file.Header?.Settings ?? new MonitorSettings());
        string files = string.Join(' ', file.Paths.Append(row.CuffPath).Append(row.TruthPath).Select(Stamp));
        LabelledSession session = cache.Get($"{files} {request.Options.Tables} {request.Options.Start} {file.Layout.RateHz} {string.Join(' ', file.Layout.Channels)} {KeyOf(settings)}", () =>
        {
            (Observation[] rows, string? patientCode) = Observe(file, settings, null, cancellation);
            bool simulated = file.Header?.SourceKind == SourceKind.Simulated;
            return LabelledSession.Of("", patientCode ?? file.Header?.Patient ?? "", simulated, rows, simulated && row.TruthPath is not null ? [.. Manifest.ReadTruth(row.TruthPath)] : null);
        });

        // With no pressure at all, a session would pass for one without a fall.
        if (session.Rows.All(observation => double.IsNaN(observation.CuffMmHg) && double.IsNaN(observation.BeatMmHg)))
            throw new BadInputException($"{row.SignalPath}: it has no cuff reading and no beat pressures, so nothing says whether the pressure fell. Give it a cuff file, or leave it out.");

        // Failing a code, the recordings in one sub-folder are one patient's.
        return session with { Name = row.Name, Patient = row.Patient ?? (session.Patient.Length > 0 ? session.Patient : row.Name.Split('/', '\\')[0]) };
    }

    private static string KeyOf(MonitorSettings settings) => $"{settings with { Forecast = null! }}";

    private static (Observation[] Rows, string? PatientCode) Observe(ISessionFeed feed, MonitorSettings settings, Action<SessionInput>? afterEach, CancellationToken cancellation)
    {
        List<Observation> rows = [];
        var monitor = new SessionMonitor(feed.Layout, settings with { Forecast = settings.Forecast with { Model = null } }, output =>
        {
            if (output is FeatureRow row)
                rows.Add(row.Observation);
        });
        SessionRun.Run(feed, monitor, untilS: null, afterEach, cancellation);
        return ([.. rows], monitor.Facts.PatientCode);
    }
}
