using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Research.Learning.Scoring;
using EdgeIdh.Simulation;

namespace EdgeIdh.Research.ClosedLoop;

/// <summary>What came of one session under one schedule.</summary>
/// <param name="LateS">From the true fall until the red alarm was up; null if it never was, or with no fall.</param>
/// <param name="UnknownS">The time for which the true pressure was under the limit with no red alarm.</param>
/// <param name="Prompts">The times that <c>check_pressure</c> began to sound.</param>
/// <param name="RedAlarms">The times that <c>low_pressure</c> went up.</param>
internal sealed record SessionResult(
    SessionTruth Truth,
    double DurationS,
    double? LateS,
    double UnknownS,
    int Readings,
    int Prompts,
    int RedAlarms,
    List<Episode> Forecasts);

/// <summary>
/// A simulated session through the real monitor, with a nurse who measures before dialysis and then only when asked.
/// She treats a fall once the red alarm is up, and never before it has come, so every schedule meets the same fall.
/// </summary>
internal sealed class NursedSession
{
    private readonly Simulator _simulator;
    private readonly SessionTruth _truth;
    private readonly List<Episode> _forecasts = [];
    private double? _lateS;
    private double _judgedUntilS;
    private double _unknownS;
    private int _prompts;
    private int _redAlarms;
    private bool _isRed;

    private NursedSession(Simulator simulator, SessionTruth truth)
    {
        _simulator = simulator;
        _truth = truth;
    }

    public static SessionResult Run(
        SimulationSettings simulation,
        SessionTruth truth,
        StartCommand start,
        MonitorSettings settings,
        CancellationToken cancellation)
    {
        using var simulator = new Simulator(simulation with { HasRoutineReadings = false, NurseWaitsForAlarm = true });
        return new NursedSession(simulator, truth).Run(start, settings, cancellation);
    }

    private SessionResult Run(StartCommand start, MonitorSettings settings, CancellationToken cancellation)
    {
        using ISessionFeed feed = SimulatedSession.Feed(_simulator, () => start);
        var monitor = new SessionMonitor(feed.Layout, settings, Hear);
        SessionRun.Run(feed, monitor, untilS: null, _ => Attend(monitor), cancellation);
        int readings = monitor.CuffVerdicts.Count;
        return new SessionResult(_truth, monitor.TimeS, _lateS, _unknownS, readings, _prompts, _redAlarms, _forecasts);
    }

    private void Hear(Output output)
    {
        if (output is not AlarmChanged change)
            return;

        bool isForecastUp = _forecasts is [.., { EndS: double.PositiveInfinity }];
        switch (change.Alarm, change.State)
        {
            case (Alarm.CheckPressure, AlarmState.Raised):
                _prompts++;
                break;
            case (Alarm.LowPressure, AlarmState.Raised) when !_isRed:
                _isRed = true;
                _redAlarms++;
                break;
            case (Alarm.LowPressure, AlarmState.Cleared):
                _isRed = false;
                break;
            case (Alarm.IdhForecast, AlarmState.Raised) when !isForecastUp:
                _forecasts.Add(new Episode(change.TimeS, double.PositiveInfinity));
                break;
            case (Alarm.IdhForecast, AlarmState.Cleared):
                _forecasts[^1] = _forecasts[^1] with { EndS = change.TimeS };
                break;
        }
    }

    private void Attend(SessionMonitor monitor)
    {
        // An alarm that was left to latch would pass for having found a later fall.
        if (monitor.Alarms.Sounding == AlarmPriority.High)
            monitor.Apply(new AcknowledgeCommand(Alarm.LowPressure));

        double timeS = monitor.TimeS;
        if (!_isRed && _simulator.Truth.SystolicMmHg < _truth.LimitMmHg)
            _unknownS += timeS - _judgedUntilS;
        _judgedUntilS = timeS;

        if (_isRed && _lateS is null && timeS >= _truth.FallS)
        {
            _lateS = timeS - _truth.FallS;
            _simulator.Treat();
        }
    }
}
