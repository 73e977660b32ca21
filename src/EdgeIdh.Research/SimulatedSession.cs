using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Simulation;

namespace EdgeIdh.Research;

/// <summary>The simulator as a session, with a monitor in the loop so that the readings it asks for are taken.</summary>
public static class SimulatedSession
{
    public static ISessionFeed Feed(Simulator simulator) => Feed(simulator, () => StartOf(simulator.Settings));

    internal static ISessionFeed Feed(Simulator simulator, Func<StartCommand> start)
    {
        var signals = new SourceFeed(simulator, start);
        return new CuffedFeed(new SimulatedMachineFeed(signals, simulator), simulator.Cuff);
    }

    /// <summary>It holds the patient's history, which takes ten earlier sessions to make.</summary>
    internal static StartCommand StartOf(SimulationSettings simulation)
    {
        string code = PatientCode(simulation);
        var history = new PatientHistory(code, EarlierSessions.Of(simulation).Select(past =>
            new PastSession(
                past.DaysAgo,
                past.Readings.Min(reading => reading.SystolicMmHg),
                past.Readings.Max(reading => reading.SystolicMmHg))));
        return new StartCommand(code) { History = history };
    }

    internal static string PatientCode(SimulationSettings simulation) =>
        $"simulated-{simulation.PatientSeed ?? simulation.Seed}";

    /// <summary>Writes <c>session.idh</c>, <c>truth.csv</c> and <c>truth.json</c>.</summary>
    /// <param name="progress">Told the seconds of signal done so far.</param>
    public static void Write(
        SimulationSettings simulation,
        MonitorSettings settings,
        string outPath,
        Action<double>? progress = null,
        CancellationToken cancellation = default)
    {
        var simulator = new Simulator(simulation);
        using ISessionFeed feed = Feed(simulator);
        using var folder = new OutputFolder(outPath);
        using (var buffered = new BufferedStream(folder.Create("session.idh"), 1 << 16))
        using (var truth = new CsvWriter(folder.Create("truth.csv"), Fields(default)))
        {
            var header = new RecordingHeader(feed.Layout, settings, SourceKind.Simulated)
            {
                Source = simulation.ToString(),
                Patient = PatientCode(simulation),
                Software = Product.Version,
            };
            var recording = new RecordingWriter(buffered, header);
            double writtenS = -1;
            void Record(SessionInput input)
            {
                recording.Write(input);
                if (simulator.Truth.TimeS > writtenS)
                    truth.Write(Fields(simulator.Truth));
                progress?.Invoke(writtenS);
                writtenS = simulator.Truth.TimeS;
            }

            var monitor = new SessionMonitor(feed.Layout, settings, _ => { });
            SessionRun.Run(feed, monitor, untilS: null, Record, cancellation);
            recording.End();
        }

        using (Stream outcome = folder.Create(TruthFile.Name))
            TruthFile.Write(outcome, simulator.Outcome);
        folder.Commit();
    }

    private static Field[] Fields(Truth truth) =>
    [
        new("time_s", truth.TimeS),
        new("sbp_mmhg", truth.SystolicMmHg),
        new("dbp_mmhg", truth.DiastolicMmHg),
        new("heart_rate_bpm", truth.HeartRateBpm),
        new("blood_volume_percent", truth.BloodVolumePercent),
        new("pvr_percent", truth.FingerResistancePercent),
        new("reflection_percent", truth.ReflectionPercent),
        new("flow_ml_min", truth.FlowMlMin),
    ];
}
