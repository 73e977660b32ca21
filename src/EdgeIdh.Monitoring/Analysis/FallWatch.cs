using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods.Cuff;
using EdgeIdh.Methods.MedianHybrid;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Analysis.Schedule;
using EdgeIdh.Monitoring.Analysis.Signs;
using EdgeIdh.Monitoring.Safety;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Monitoring.Analysis;

/// <summary>
/// Weighs what the sensors and the readings say of a coming fall. It lets each sensor call the cuff, and raises
/// <c>idh_forecast</c>. It is fenced apart from the schedule, which keeps its own time if this fails.
/// </summary>
internal sealed class FallWatch
{
    private readonly SafetyCore _safety;
    private readonly ReadingVerdicts _verdicts;
    private readonly Fenced<CuffSchedule> _schedule;
    private readonly SensorSigns _signs;
    private readonly ContinuousPressure _pressure;
    private readonly CuffCaller[] _callers;
    private readonly PressureForecast _forecast;
    private readonly ForecastAlarm _alarm;
    private readonly bool _mayForecast;
    private readonly bool _usesBeats;
    private readonly bool _usesLine;
    private ReadingTrend? _trend;

    public FallWatch(
        SafetyCore safety,
        MonitorSettings settings,
        SensorSigns signs,
        ReadingVerdicts verdicts,
        Fenced<CuffSchedule> schedule)
    {
        _safety = safety;
        _verdicts = verdicts;
        _schedule = schedule;
        _signs = signs;
        _pressure = new ContinuousPressure(safety.Readings);
        _callers = [.. signs.Callers.Select(sign => new SignCaller(sign)), new PressureCaller(_pressure)];
        _forecast = new PressureForecast(safety);
        _alarm = new ForecastAlarm(safety);
        _mayForecast = settings.Forecast.RiskRole() == MethodRole.Alarm;
        _usesBeats = settings.RoleOf(MedianHybridMethod.Definition.Name) == MethodRole.Alarm;
        _usesLine = settings.RoleOf(CuffMethod.Definition.Name) == MethodRole.Alarm;
    }

    /// <inheritdoc cref="SensorSigns.InWords"/>
    public string? SignsInWords => _signs.InWords;

    public void Add(Role role, Beat beat) => _signs.Add(role, beat);

    /// <summary>Call after any change to the readings.</summary>
    public void ReviewReadings()
    {
        ReadingTrend? trend = ReadingTrend.Of(_safety.Readings);
        if (trend?.Latest.Number != _trend?.Latest.Number)
            Array.ForEach(_callers, caller => caller.Answer(trend?.Latest));
        _trend = trend;
    }

    /// <inheritdoc cref="ForecastAlarm.NoteWithdrawal"/>
    public void NoteWithdrawal(LoggedReading reading) => _alarm.NoteWithdrawal(reading);

    /// <summary>Call at each row, once the methods have written it.</summary>
    /// <param name="modelWarning">Why a trusted model expects a fall, if it does.</param>
    public void Step(in Observation now, double? heartRateBpm, string? modelWarning)
    {
        _signs.Step(now.TimeS, heartRateBpm);
        _pressure.Step(now.TimeS, _usesBeats ? now.BeatMmHg : double.NaN, _usesLine ? _verdicts.Line : null);
        CallCuff(now.TimeS);
        if (_safety.FixedReadingS is not null)
            _alarm.End("Readings are now taken at fixed times.");
        else if (_mayForecast)
            _alarm.Step(now.TimeS, Evidence(now.TimeS, modelWarning));
    }

    private void CallCuff(double timeS)
    {
        if (_schedule.Ask(static schedule => schedule.OpenBaseline) is not { } baseline)
            return;

        foreach (CuffCaller caller in _callers)
        {
            if (caller.Step(timeS, baseline) is { } call)
                _schedule.Run(call, static (schedule, call) => schedule.SensorCalls(call));
        }
    }

    /// <summary>Why a fall is expected, or null.</summary>
    private string? Evidence(double timeS, string? modelWarning)
    {
        bool hasSign = _signs.IsAnyStrong;
        string? byContinuous = _forecast.ByContinuous(timeS, _pressure, hasSign);
        if ((byContinuous ?? modelWarning) is not null)
            _schedule.Run(timeS, static (schedule, timeS) => schedule.FallIsForecast(timeS));

        // A reading that is in doubt is taken again before it is believed.
        bool isInDoubt = _verdicts.Latest is { Verdict: Verdict.Rejected };
        bool looksFurther = hasSign && !_pressure.IsKnown;
        string? byReadings = _trend is null || isInDoubt ? null : _forecast.ByReadings(_trend, looksFurther);
        if ((byContinuous ?? byReadings) is not { } byPressure)
            return modelWarning;
        return _signs.InWords is { } signs ? $"{byPressure} {signs}" : byPressure;
    }
}
