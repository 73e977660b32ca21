using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Formats.Folders;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Recordings;
using EdgeIdh.Simulation;

namespace EdgeIdh.Research.Learning.Sessions;

/// <summary>Runs the monitor over many sessions, on every core, and keeps what the forecast needs of each.</summary>
internal sealed class Corpus(CorpusRequest request, FeatureCache cache, CancellationToken cancellation)
{
    /// <summary>A quarter of the work of 1 kHz, for the same features: see <c>BulkSimulationTests</c>.</summary>
    public const int BulkRateHz = 250;

    public static LabelledSession[] Load(
        CorpusRequest request, Action<string>? progress, CancellationToken cancellation)
    {
        // A short session's features stand for the code that made them, so that a changed method finds no stale ones.
        LabelledSession sample = Simulate(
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

    public static LabelledSession Simulate(
        SimulationSettings simulation, MonitorSettings settings, int rateHz, CancellationToken cancellation)
    {
        var simulator = new Simulator(simulation with { RateHz = rateHz });
        List<(double TimeS, double MmHg)> truth = [];
        void KeepTruth(SessionInput _)
        {
            if (truth.Count == 0 || simulator.Truth.TimeS > truth[^1].TimeS)
                truth.Add((simulator.Truth.TimeS, simulator.Truth.SystolicMmHg));
        }

        MonitorSettings atRate = settings with { Ring = settings.Ring with { FilterRateHz = rateHz } };
        (Observation[] rows, _) = Observe(SimulatedSession.Feed(simulator), atRate, KeepTruth, cancellation);
        return LabelledSession.Of(NameOf(simulation), SimulatedSession.PatientCode(simulation), true, rows, truth);
    }

    private static string NameOf(SimulationSettings simulation) =>
        $"{SimulationSettings.NameOf(simulation.Scenario)}-{simulation.Seed}";

    private static string KeyOf(MonitorSettings settings) => $"{settings with { Forecast = null! }}";

    private static string KeyOf(CuffModel model) =>
        $"{model.Level} {model.Spread} {model.WithoutHistory} {model.WithHistory}";

    private static string KeyOfFile(string path) =>
        $"{Path.GetFullPath(path)} {new FileInfo(path).Length} {File.GetLastWriteTimeUtc(path).Ticks}";

    private static (Observation[] Rows, string? PatientCode) Observe(
        ISessionFeed feed, MonitorSettings settings, Action<SessionInput>? afterEach, CancellationToken cancellation)
    {
        List<Observation> rows = [];
        void KeepRow(Output output)
        {
            if (output is FeatureRow row)
                rows.Add(row.Observation);
        }

        MonitorSettings withoutForecast = settings with { Forecast = settings.Forecast with { Model = null } };
        var monitor = new SessionMonitor(feed.Layout, withoutForecast, KeepRow);
        SessionRun.Run(feed, monitor, untilS: null, afterEach, cancellation);
        Observation[] sound = [.. rows];
        WithdrawnReadings.LeaveOut(sound, [.. monitor.CuffVerdicts]);
        return (sound, monitor.Facts.PatientCode);
    }

    private LabelledSession[] LoadAll<T>(
        IReadOnlyList<T> items, Func<T, LabelledSession> load, Action<string>? progress)
    {
        int done = 0;
        LabelledSession LoadAndCount(T item)
        {
            LabelledSession session = load(item);
            progress?.Invoke($"Read {Interlocked.Increment(ref done)} of {items.Count} sessions");
            return session;
        }

        return items.MapOnAllCores(LoadAndCount, cancellation);
    }

    private LabelledSession LoadSimulated(SimulationSettings simulation)
    {
        MonitorSettings settings = request.Settings(new MonitorSettings());

        // A simulated nurse takes the early readings that cuff_risk asks for, so its model changes the session.
        string key = $"{simulation} {simulation.Minutes} {KeyOf(settings)} {KeyOf(settings.Forecast.CuffModel)} "
            + $"{settings.Forecast.CuffRiskThreshold()}";
        if (cache.Find(key, settings.Methods) is { } kept)
            return kept with { Name = NameOf(simulation), Patient = SimulatedSession.PatientCode(simulation) };

        LabelledSession session = Simulate(simulation, settings, BulkRateHz, cancellation);
        cache.Keep(key, session);
        return session;
    }

    private LabelledSession LoadRecorded(ManifestRow row)
    {
        using var file = new SessionFile(row.SignalPath, row.OptionsFrom(request.Options));
        LabelledSession session = FindOrObserve(row, file);

        // With no pressure at all, a session would pass for one without a fall.
        if (session.Rows.All(each => double.IsNaN(each.CuffMmHg) && double.IsNaN(each.BeatMmHg)))
        {
            throw new BadInputException(
                $"{row.SignalPath}: it has no cuff reading and no beat pressures, so nothing says whether the "
                + "pressure fell. Give it a cuff file, or leave it out.");
        }

        // Failing a code, the recordings in one sub-folder are one patient's.
        string ownPatient = session.Patient.Length > 0 ? session.Patient : row.Name.Split('/', '\\')[0];
        return session with { Name = row.Name, Patient = row.Patient ?? ownPatient };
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
    private LabelledSession FindOrObserve(ManifestRow row, SessionFile file)
    {
        MonitorSettings settings = request.Settings(file.Header?.Settings ?? new MonitorSettings());
        IEnumerable<string> paths = file.Paths.Append(row.CuffPath).Append(row.TruthPath).OfType<string>();
        string key = $"{string.Join(' ', paths.Select(KeyOfFile))} {request.Options.Tables} {request.Options.Start} "
            + $"{file.Layout.RateHz} {string.Join(' ', file.Layout.Channels)} {KeyOf(settings)}";
        string firstCode = file.Header is null ? "" : ReadFirstCode(row.SignalPath) ?? file.Header.Patient ?? "";
        if (cache.Find(key, settings.Methods) is { } kept)
            return kept with { Patient = firstCode };

        (Observation[] rows, string? lastCode) = Observe(file, settings, afterEach: null, cancellation);
        bool simulated = file.Header?.SourceKind == SourceKind.Simulated;
        (double, double)[]? truth = simulated && row.TruthPath is { } path ? [.. Manifest.ReadTruth(path)] : null;
        var session = LabelledSession.Of("", lastCode ?? firstCode, simulated, rows, truth);

        // The cache keeps no code, and one that was mended during the session is found only by replaying it.
        if (session.Patient == firstCode)
            cache.Keep(key, session);
        return session;
    }
}
