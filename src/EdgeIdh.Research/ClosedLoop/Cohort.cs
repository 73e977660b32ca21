using EdgeIdh.Contracts.Commands;
using EdgeIdh.Methods;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Simulation;

namespace EdgeIdh.Research.ClosedLoop;

/// <summary>Simulated sessions to put through several schedules. Their histories and truths are found once.</summary>
internal sealed class Cohort(
    IReadOnlyList<SimulationSettings> simulations,
    MonitorSettings settings,
    Action<string>? progress,
    CancellationToken cancellation)
{
    private const int RateHz = 100;
    private const int CoarseStepsPerBeat = 80;

    private readonly MonitorSettings _settings = WithoutIdleWork(settings);
    private readonly Member[] _members = simulations.MapOnAllCores(Member.Of, cancellation);
    private readonly Dictionary<(double? FixedMin, Kit Kit), ScheduleScore> _scores = [];

    public double Minutes => simulations.Max(simulation => simulation.Minutes);

    /// <param name="fixedMin">Null for our own schedule.</param>
    public ScheduleScore Score(double? fixedMin, Kit kit)
    {
        if (_scores.TryGetValue((fixedMin, kit), out ScheduleScore? known))
            return known;

        string schedule = fixedMin is null ? "our schedule" : $"a reading every {fixedMin} min";
        MonitorSettings used = _settings with { Alarms = _settings.Alarms with { CuffFixedS = 60 * fixedMin } };
        int done = 0;
        SessionResult Run(Member member)
        {
            SimulationSettings worn = member.Simulation with { Sensors = SensorsOf(kit), RateHz = RateHz };
            SessionResult result = NursedSession.Run(worn, member.Truth, member.Start, used, cancellation);
            int count = Interlocked.Increment(ref done);
            progress?.Invoke($"Trying {schedule} ({ScheduleText.NameOf(kit)}): {count} of {_members.Length}");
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

    /// <summary>
    /// A fused risk that is not trusted raises no alarm, so it is left out, and the ring's fit, which only feeds it, is
    /// made coarse. A method that is only shown is left out too.
    /// </summary>
    private static MonitorSettings WithoutIdleWork(MonitorSettings settings)
    {
        bool IsIdle(MethodDefinition method) =>
            method.IsAdvisoryByDefault && settings.RoleOf(method.Name) != MethodRole.Alarm;

        bool isTrusted = settings.Forecast.IsModelTrusted();
        return settings with
        {
            Methods = settings.Methods.Without(IsIdle),
            Forecast = isTrusted ? settings.Forecast : settings.Forecast with { Model = null },
            Ring = isTrusted ? settings.Ring : settings.Ring with { StepsPerBeat = CoarseStepsPerBeat },
        };
    }

    private sealed record Member(SimulationSettings Simulation, SessionTruth Truth, StartCommand Start)
    {
        public static Member Of(SimulationSettings simulation) =>
            new(simulation, SessionTruth.Of(simulation), SimulatedSession.StartOf(simulation));
    }
}
