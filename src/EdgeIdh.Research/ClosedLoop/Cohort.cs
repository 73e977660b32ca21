using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Monitoring;
using EdgeIdh.Simulation;

namespace EdgeIdh.Research.ClosedLoop;

/// <summary>Simulated sessions to put through several schedules. Their histories and truths are found once.</summary>
internal sealed class Cohort(
    IReadOnlyList<SimulationSettings> simulations,
    MonitorSettings settings,
    Action<string>? progress,
    CancellationToken cancellation)
{
    private const int RateHz = 125;

    private readonly Member[] _members = simulations.MapOnAllCores(Member.Of, cancellation);
    private readonly Dictionary<(double? FixedMin, Kit Kit), ScheduleScore> _scores = [];

    public double Minutes => simulations.Max(simulation => simulation.Minutes);

    /// <param name="fixedMin">Null for our own schedule.</param>
    public ScheduleScore Score(double? fixedMin, Kit kit)
    {
        if (_scores.TryGetValue((fixedMin, kit), out ScheduleScore? known))
            return known;

        string schedule = fixedMin is null ? "our schedule" : $"a reading every {fixedMin} min";
        MonitorSettings used = SettingsFor(fixedMin);
        int done = 0;
        SessionResult Run(Member member)
        {
            SimulationSettings worn = member.Simulation with { Sensors = SensorsOf(kit), RateHz = RateHz };
            SessionResult result = NursedSession.Run(worn, member.Truth, member.Start, used, cancellation);
            progress?.Invoke($"Trying {schedule} ({kit.Name()}): {Interlocked.Increment(ref done)} of {_members.Length}");
            return result;
        }

        var score = ScheduleScore.Of(fixedMin, kit, _members.MapOnAllCores(Run, cancellation));
        _scores.Add((fixedMin, kit), score);
        return score;
    }

    private static SensorSet SensorsOf(Kit kit) => kit switch
    {
        Kit.CuffAlone => SensorSet.None,
        Kit.Finger => SensorSet.Finger,
        _ => SensorSet.All,
    };

    private MonitorSettings SettingsFor(double? fixedMin) => settings with
    {
        Alarms = settings.Alarms with { CuffFixedS = 60 * fixedMin },
        CuffStartsItself = false,
        Ring = settings.Ring with { FilterRateHz = 250 },
    };

    private sealed record Member(SimulationSettings Simulation, SessionTruth Truth, StartCommand Start)
    {
        public static Member Of(SimulationSettings simulation) =>
            new(simulation, SessionTruth.Of(simulation), SimulatedSession.StartOf(simulation));
    }
}
