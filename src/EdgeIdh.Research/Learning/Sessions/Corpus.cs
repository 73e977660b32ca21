using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Formats.Folders;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings;
using EdgeIdh.Simulation;

namespace EdgeIdh.Research.Learning.Sessions;

/// <summary>Runs the monitor over many sessions, on every core, and keeps what the forecast needs of each.</summary>
internal sealed class Corpus(CorpusRequest request, FeatureCache cache, CancellationToken cancellation)
{
    /// <summary>A quarter of the samples of 1 kHz, for the same features: see <c>BulkSimulationTests</c>.</summary>
    public const int BulkRateHz = 250;

    public static LabelledSession[] Load(
        CorpusRequest request, Action<string>? progress, CancellationToken cancellation)
    {
        // A short session's features stand for the code that made them, so that a changed method finds no stale ones.
        ObservedSession sample = Simulate(
            new SimulationSettings(Scenario.GradualIdh, 0, Minutes: 16),
            new MonitorSettings { Forecast = new() { CuffThreshold = 1 } },
            BulkRateHz,
            cancellation);
        CacheFolder? folder = request.CachePath is null ? null : CacheFolder.Open(request.CachePath);
        var corpus = new Corpus(request, new FeatureCache(folder, sample), cancellation);
        return request.Simulated is { } simulated
            ? corpus.LoadAll(simulated.Sessions(), corpus.LoadSimulated, progress)
            : corpus.LoadAll(Manifest.Read(request.InputPath!, request.Options.Tables), corpus.LoadRecorded, progress);
    }

    public static ObservedSession Simulate(
        SimulationSettings simulation, MonitorSettings settings, int rateHz, CancellationToken cancellation)
    {
        var simulator = new Simulator(simulation with { RateHz = rateHz });
        List<(double TimeS, double MmHg)> truth = [];
        void KeepTruth(SessionInput _)
        {
            if (truth.Count == 0 || simulator.Truth.TimeS > truth[^1].TimeS)
                truth.Add((simulator.Truth.TimeS, simulator.Truth.SystolicMmHg));
        }

        var observer = new SessionObserver();
        SessionMonitor monitor = Run(SimulatedSession.Feed(simulator), settings, observer, KeepTruth, cancellation);
        ObservedSession session = observer.Finish(monitor, simulated: true, truthPath: null);
        return session with { Name = NameOf(simulation), Truth = [.. truth] };
    }

    private static string NameOf(SimulationSettings simulation) =>
        $"{SimulationSettings.NameOf(simulation.Scenario)}-{simulation.Seed}";

    private static string KeyOf(MonitorSettings settings) => $"{settings with { Forecast = null! }}";

    private static string KeyOf(CuffModel model) =>
        $"{model.Level} {model.Spread} {model.WithoutHistory} {model.WithHistory}";

    private static string KeyOfFile(string path) =>
        $"{Path.GetFullPath(path)} {new FileInfo(path).Length} {File.GetLastWriteTimeUtc(path).Ticks}";

    private static SessionMonitor Run(
        ISessionFeed feed,
        MonitorSettings settings,
        SessionObserver observer,
        Action<SessionInput>? afterEach,
        CancellationToken cancellation)
    {
        MonitorSettings withoutForecast = settings with { Forecast = settings.Forecast with { Model = null } };
        var monitor = new SessionMonitor(feed.Layout, withoutForecast, observer.Take);
        SessionRun.Run(feed, monitor, untilS: null, afterEach, cancellation);
        return monitor;
    }

    private LabelledSession[] LoadAll<T>(
        IReadOnlyList<T> items, Func<T, ObservedSession> load, Action<string>? progress)
    {
        int done = 0;
        LabelledSession LoadAndCount(T item)
        {
            LabelledSession session = load(item).Label(request.Labelling);
            progress?.Invoke($"Read {Interlocked.Increment(ref done)} of {items.Count} sessions");
            return session;
        }

        return items.MapOnAllCores(LoadAndCount, cancellation);
    }

    private ObservedSession LoadSimulated(SimulationSettings simulation)
    {
        MonitorSettings settings = request.Settings(new MonitorSettings());

        // A simulated nurse takes the early readings that cuff_risk asks for, so its model changes the session.
        string key = $"{simulation} {simulation.Minutes} {KeyOf(settings)} {KeyOf(settings.Forecast.CuffModel)} "
            + $"{settings.Forecast.CuffRiskThreshold()}";
        if (cache.Find(key, settings.Methods) is { } kept)
            return kept with { Name = NameOf(simulation), Patient = SimulatedSession.PatientCode(simulation) };

        ObservedSession session = Simulate(simulation, settings, BulkRateHz, cancellation);
        cache.Keep(key, session);
        return session;
    }

    private ObservedSession LoadRecorded(ManifestRow row)
    {
        using var file = new SessionFile(row.SignalPath, row.OptionsFrom(request.Options));
        ObservedSession session = FindOrObserve(row, file);

        // With no pressure at all, a session would pass for one without a fall.
        if (!session.HasPressures)
        {
            throw new BadInputException(
                $"{row.SignalPath}: it has no cuff reading and no beat pressures, so nothing says whether the "
                + "pressure fell. Give it a cuff file, or leave it out.");
        }

        return session with { Name = row.Name, Patient = row.PatientOf(session.Patient), SignalPath = row.SignalPath };
    }

    /// <summary>The code that a recording's session was started with, which comes before its first sample.</summary>
    private string? ReadFirstCode(string path)
    {
        using var file = new SessionFile(path, request.Options);
        while (file.TryRead(out SessionInput input) && input.Entry is not null)
        {
            if (input.Entry is StartCommand start)
                return start.PatientCode;
        }

        return null;
    }

    /// <returns>The session under the code that its file gives it, which may be empty.</returns>
    private ObservedSession FindOrObserve(ManifestRow row, SessionFile file)
    {
        MonitorSettings settings = request.Settings(file.Header?.Settings ?? new MonitorSettings());
        IEnumerable<string> paths = file.Paths.Append(row.CuffPath).Append(row.TruthPath).OfType<string>();
        string key = $"{string.Join(' ', paths.Select(KeyOfFile))} {request.Options.Tables} {request.Options.Start} "
            + $"{file.Layout.RateHz} {string.Join(' ', file.Layout.Channels)} {KeyOf(settings)} "
            + string.Join(' ', row.OptionsFrom(request.Options).Map);
        string firstCode = file.Header is null ? "" : ReadFirstCode(row.SignalPath) ?? file.Header.Patient ?? "";
        if (cache.Find(key, settings.Methods) is { } kept)
            return kept with { Patient = firstCode };

        var observer = new SessionObserver();
        SessionMonitor monitor = Run(file, settings, observer, afterEach: null, cancellation);
        bool simulated = file.Header?.SourceKind == SourceKind.Simulated;
        ObservedSession session = observer.Finish(monitor, simulated, row.TruthPath);
        if (session.Patient.Length == 0)
            session = session with { Patient = firstCode };

        // The cache keeps no code, and one that was mended during the session is found only by replaying it.
        if (session.Patient == firstCode)
            cache.Keep(key, session);
        return session;
    }
}
