using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Analysis.Schedule;
using EdgeIdh.Monitoring.Analysis.Signs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Monitoring.Safety;
using EdgeIdh.Monitoring.Safety.Dialysis;
using EdgeIdh.Monitoring.Safety.Gauges;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Monitoring.Analysis;

/// <summary>
/// All of a session that is not safety: beats, methods, the forecast and their alarms. It reads the safety core, which
/// never calls it. Each part is behind a fence, so one that throws costs only its own results.
/// </summary>
internal sealed class SessionAnalysis : IMethodHost
{
    private const int TicksPerSecond = (int)(1 / SessionClock.TickS);
    private const int TicksPerRow = (int)(FeatureRow.EveryS / SessionClock.TickS);

    // When one signal takes over from another, a beat that both saw must not count twice.
    private const double SameBeatS = 0.2;

    private readonly MonitorSettings _settings;
    private readonly SafetyCore _safety;
    private readonly Action<Output> _emit;
    private readonly Action<Role, Beat> _takeBeat;
    private readonly Column[] _inShadow;
    private readonly FaultWatch _faults;
    private readonly BeatStreams _beats;
    private readonly BeatPressures _pressures;
    private readonly CuffRiskWatch _cuffRisk;
    private readonly Fenced<CuffSchedule> _schedule;
    private readonly Fenced<SensorWatch> _sensors;
    private readonly Fenced<ForecastWatch> _forecast;
    private readonly Fenced<FallWatch> _falls;
    private AccessType _accessBefore;

    public SessionAnalysis(SignalLayout layout, MonitorSettings settings, SafetyCore safety, Action<Output> emit)
    {
        Layout = layout;
        _settings = settings;
        _safety = safety;
        _emit = emit;
        _takeBeat = TakeBeat;
        _inShadow = [.. ColumnsInShadow(settings)];
        _faults = new FaultWatch(safety.Board, emit);
        _beats = new BeatStreams(layout, _faults);
        Methods = new RunningMethods(settings.Methods, this, _faults);
        Verdicts = new ReadingVerdicts(layout, safety, Methods.Find<IReadingJudge>());
        _pressures = new BeatPressures(SourceOf(MeasuredPressure), Methods.Find<IPressureTrend>(), emit);
        _cuffRisk = new CuffRiskWatch(safety, _faults.Make("the cuff risk", () => settings.Forecast));
        _schedule = _faults.Make(
            "the reminder to take a reading",
            () => new CuffSchedule(safety, settings, Verdicts, _cuffRisk),
            Alarm.CheckPressure);
        _sensors = _faults.Make(
            "the check of the sensors",
            () => new SensorWatch(safety.Board, layout, IsUsable, IsImplausible, _beats),
            Alarm.SensorFault);
        _forecast = _faults.Make("the fused risk", () => new ForecastWatch(settings));
        _falls = _faults.Make(
            "the forecast",
            () => new FallWatch(safety, settings, new SensorSigns(layout, settings, Methods), Verdicts, _schedule),
            Alarm.IdhForecast);
    }

    public RunningMethods Methods { get; }

    public ReadingVerdicts Verdicts { get; }

    /// <summary>Counts the times that a cuff reading has been asked for.</summary>
    public int CuffRequests { get; private set; }

    public SignalLayout Layout { get; }

    public MethodSettings Settings => _settings;

    public RingClassifier? RingClassifier => _settings.Forecast.Model?.RingClassifier;

    public AccessType Access => _safety.Access;

    public Role? MeasuredPressure => _safety switch
    {
        { Systolic: not null } => Role.Sbp,
        { Wave: not null } => Role.Abp,
        _ => null,
    };

    private double TimeS => _safety.Clock.TickTimeS;

    private ReadingDue? CuffDue => _schedule.Ask(static schedule => schedule.Due);

    private bool IsWaveLow =>
        _safety.Wave?.Level is { Kind: not PressureKind.Pulseless } level && level.MmHg < _safety.Limit.MmHg;

    public bool HasPulse(Role role) => _beats.HasPulse(role, TimeS);

    /// <summary>Takes samples that end at or before the next tick.</summary>
    public void Push(SampleBlock part)
    {
        for (int channel = 0; channel < Layout.Channels.Count; channel++)
        {
            Role role = Layout.Channels[channel].Role;
            ReadOnlySpan<double> samples = _safety.Clock.SamplesOf(part, channel);
            _beats.Push(role, samples);
            Methods.Push(role, samples);
        }
    }

    /// <summary>Call at each tick, after the safety core's.</summary>
    public void Tick()
    {
        Methods.Tick(TimeS);
        TakeBeats();
        if (_safety.Clock.Ticks % TicksPerSecond == 0)
            _beats.Review(TimeS);

        // In a gap no sensor is to blame.
        if (!_safety.Gaps.IsInGap)
            _sensors.Run(static sensors => sensors.Tick());
        if (_safety.Clock.Ticks % TicksPerRow == 0)
            _emit(NextRow());
        else
            ReviewSchedule(TimeS);
        _faults.Report();
    }

    /// <summary>A log's readings may go on after the last sample. One that came late was overdue meanwhile.</summary>
    public void WaitForReadingAt(double timeS)
    {
        double dueS = CuffDue?.TimeS ?? double.NaN;
        if (!(dueS > _safety.Board.TimeS && dueS < timeS))
            return;

        _safety.Board.AdvanceTo(dueS);
        ReviewSchedule(dueS);
    }

    /// <summary>Follows an entry that the safety core has applied.</summary>
    public void Apply(JournalEntry entry)
    {
        // A patient's own access comes and goes with their code.
        bool isNewAccess = Access != _accessBefore;
        _accessBefore = Access;
        switch (entry)
        {
            case CorrectAccessCommand:
            case CorrectPatientCommand or HistoryCommand when isNewAccess:
                foreach (CuffJudged changed in Verdicts.JudgeAgain(entry.By))
                    _emit(changed);
                ReviewReadings();
                break;
            case CuffCommand { Replaces: { } mistyped }:
                ForgetReading(mistyped);
                break;
            case OverrideCuffCommand { Decision: CuffOverride.Withdraw } withdraw:
                ForgetReading(withdraw.Reading);
                break;
            case CuffCommand or OverrideCuffCommand or PatientCommand or LimitsCommand:
                ReviewReadings();
                break;
            case CuffFailedMark failed:
                _schedule.Run(schedule => schedule.MeasurementFailed(failed.Reason));
                ReviewSchedule(_safety.Board.TimeS);
                break;
            case FaultMark { Alarm: Alarm.SensorFault } fault:
                _sensors.Run(sensors => sensors.SetHostFault(fault.Reason));
                break;
            case ResumeMark:
                _sensors.Run(sensors => sensors.SetHostFault(null));
                break;
        }

        _faults.Report();
    }

    /// <summary>Gives the last beats, and an account of each method.</summary>
    public void Finish()
    {
        _beats.Finish();
        TakeBeats();
        _faults.Report(raisesAlarm: false);
        foreach (MethodStatus status in Methods.Statuses())
            _emit(MethodAccounted.Of(_safety.TimeS, status));
    }

    private static IEnumerable<Column> ColumnsInShadow(MonitorSettings settings) => settings.Methods.All
        .Where(method => settings.RoleOf(method.Name) == MethodRole.Shadow)
        .SelectMany(method => method.Columns)
        .Where(column => !column.IsAlwaysShown);

    private static PressureSource SourceOf(Role? measured) => measured switch
    {
        Role.Sbp => PressureSource.Sbp,
        Role.Abp => PressureSource.Abp,
        _ => PressureSource.Estimate,
    };

    private bool IsUsable(Role role) => role switch
    {
        Role.ArterialLine or Role.VenousLine => !Verdicts.IsDead(role),
        _ when IsImplausible(role) => false,
        Role.Sbp => !_safety.Systolic!.IsSilent,

        // A wave that is raising the red alarm needs no second one, though its pulse be too slow or faint for a rate.
        Role.Abp when IsWaveLow => true,
        _ => HasPulse(role) || !_beats.IsTracking(role),
    };

    private bool IsImplausible(Role role) => role switch
    {
        Role.Sbp => _safety.Systolic!.IsImplausible,
        Role.Abp => _safety.Wave!.IsImplausible,
        _ => false,
    };

    private void ForgetReading(int number)
    {
        _forecast.Run(static forecast => forecast.NoteWithdrawal());
        _falls.Run(falls => falls.NoteWithdrawal(_safety.Readings[number]));
        ReviewReadings();
    }

    private void ReviewReadings()
    {
        Methods.ReviewReadings(Verdicts.InTimeOrder);
        _cuffRisk.Review();
        _falls.Run(static falls => falls.ReviewReadings());
        _schedule.Run(static schedule => schedule.ReviewReadings());
        ReviewSchedule(_safety.Board.TimeS);
    }

    private void ReviewSchedule(double timeS)
    {
        if (_schedule.Ask(timeS, static (schedule, timeS) => schedule.Review(timeS)))
            CuffRequests++;
    }

    private void TakeBeats()
    {
        _beats.Drain(_takeBeat);
        if (_safety.Systolic is null)
            return;

        foreach (BeatPressure beat in _safety.Systolic.Fresh)
            _pressures.Add(beat);
    }

    private void TakeBeat(Role role, Beat beat)
    {
        _emit(new BeatRow(beat.TimeS, role, beat.Quality) { Beat = beat });
        Methods.Add(role, beat);
        _falls.Run((role, beat), static (falls, found) => falls.Add(found.role, found.beat));

        if (_pressures.Source == PressureSource.Abp && role == Role.Abp && beat.IsGood && !IsImplausible(role))
            _pressures.Add(new BeatPressure(beat.TimeS, beat.Peak));

        bool isEstimated = _pressures.Source == PressureSource.Estimate;
        if (isEstimated && role == _beats.LeadingRole(TimeS) && beat.TimeS > _pressures.LastBeatS + SameBeatS)
            _pressures.Add(new BeatPressure(beat.TimeS, Verdicts.EstimateMmHg(TimeS)));
    }

    private FeatureRow NextRow()
    {
        Observation now = Observe();
        FluidState fluid = _safety.Treatment.StateAt(TimeS);
        Forecast? forecast = _forecast.Ask(now, static (forecast, now) => forecast.Step(now));
        string? modelWarning = _forecast.Ask(static forecast => forecast.Warning);
        _falls.Run(falls => falls.Step(now, _beats.HeartRateBpm, modelWarning));
        _schedule.Run(schedule => schedule.NoteFluid(TimeS, fluid));
        ReviewSchedule(TimeS);
        return new FeatureRow(TimeS, _settings.Methods, WithoutShadowed(now.Columns))
        {
            HeartRateBpm = _beats.HeartRateBpm,
            PressureSource = _pressures.Source,
            LimitMmHg = now.LimitMmHg,
            CuffRisk = _cuffRisk.At(TimeS),
            CuffDue = CuffDue,
            SensorSigns = _falls.Ask(static falls => falls.SignsInWords),
            History = _safety.History,
            Fluid = fluid,
            Forecast = forecast,
            Observation = now,
        };
    }

    private Observation Observe()
    {
        ReadingLog readings = _safety.Readings;
        return new Observation(TimeS, Methods.Write(TimeS))
        {
            BeatMmHg = _pressures.MeasuredMmHg(TimeS),
            CuffTimeS = readings.Latest?.Reading.TimeS ?? double.NaN,
            CuffMmHg = readings.Latest?.SystolicMmHg ?? double.NaN,
            PreviousCuffMmHg = readings.Previous?.SystolicMmHg ?? double.NaN,
            FirstCuffMmHg = readings.PreDialysis?.SystolicMmHg ?? double.NaN,
            LimitMmHg = _safety.Limit.MmHg,
            CuffFacts = _cuffRisk.Facts,
        };
    }

    private NamedValues WithoutShadowed(NamedValues columns)
    {
        NamedValues shown = _inShadow.Length == 0 ? columns : columns.Copy();
        foreach (Column column in _inShadow)
            shown[column.Name] = double.NaN;
        return shown;
    }
}
