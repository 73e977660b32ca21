using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Alarms;
using EdgeIdh.Monitoring.Forecasting;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;
using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Monitoring;

/// <summary>
/// One dialysis session: samples and commands in; beats, features, verdicts and alarms out. Its only clock is the
/// sample count, and signals meet one another only at fixed ticks, so the same inputs give the same outputs to the
/// bit however they are cut into blocks.
/// </summary>
public sealed class SessionMonitor
{
    private const double TickS = 0.25;
    private const int TicksPerRow = (int)(FeatureRow.EveryS / TickS);

    private readonly SignalLayout _layout;
    private readonly Action<Output> _emit;
    private readonly Measurements _measurements;
    private readonly AlarmBoard _board;
    private readonly LowPressureWatch _low;
    private readonly CuffRiskWatch _cuffRisk;
    private readonly CuffPrompt _prompt;
    private readonly SensorWatch _sensors;
    private readonly ForecastWatch _forecast;
    private readonly MethodLedger _ledger;
    private readonly double[] _missing;
    private long _ticks;
    private int _requestsTaken;
    private bool _started;
    private string? _patientCode;

    public SessionMonitor(SignalLayout layout, MonitorSettings settings, Action<Output> emit)
    {
        if (Unsuitable(layout) is { } why)
            throw new ArgumentException(why, nameof(layout));

        (_layout, _emit) = (layout, emit);
        _measurements = new Measurements(layout, settings, emit);
        _board = new AlarmBoard(emit);
        _low = new LowPressureWatch(_board, settings.Alarms);
        _cuffRisk = new CuffRiskWatch(settings.Forecast);
        _prompt = new CuffPrompt(_board, settings.Alarms, _measurements.Cuff, _low, _cuffRisk);
        _sensors = new SensorWatch(_board, layout, _measurements.IsUsable);
        _forecast = new ForecastWatch(_board, settings.Forecast, _low, _cuffRisk);
        _ledger = new MethodLedger(layout, settings, _measurements);
        _missing = new double[layout.SamplesBefore(TickS) + 1];
        Array.Fill(_missing, double.NaN);
    }

    public long Samples { get; private set; }

    public double TimeS => Samples / _layout.RateHz;

    public bool HasEnded { get; private set; }

    /// <summary>A new object whenever anything in it changes.</summary>
    public AlarmPanel Alarms => _board.Panel;

    public IReadOnlyList<CuffVerdict> CuffVerdicts => _measurements.Cuff.Verdicts;

    public IReadOnlyList<MethodStatus> Methods => _ledger.Statuses();

    /// <summary>Only a command changes it.</summary>
    public SessionFacts Facts => new(_patientCode, _measurements.Cuff.Access, _low.LimitMmHg, _low.Latest);

    /// <summary>The ring's averaged beat and its fit, for display; null without a clean pulse.</summary>
    public RingBeat? RingBeat(int points) => _measurements.RingBeat(points);

    /// <summary>Why a layout cannot be monitored, or null if it can.</summary>
    public static string? Unsuitable(SignalLayout layout) => layout switch
    {
        { RateHz: not (>= SignalLayout.LowestRateHz and <= SignalLayout.HighestRateHz) } =>
            $"a rate of {layout.RateHz:G6} Hz is outside {SignalLayout.LowestRateHz} to {SignalLayout.HighestRateHz} Hz",
        _ when layout.Channels.DistinctBy(channel => channel.Role).Count() < layout.Channels.Count => "two channels have one role",
        { RateHz: < BeatDetector.LowestRateHz } when layout.Channels.FirstOrDefault(channel => Pulses.HasBeats(channel.Role)) is { } slow =>
            $"{slow.Name} has {layout.RateHz:G6} samples a second, and finding beats needs at least {BeatDetector.LowestRateHz}",
        _ => null,
    };

    /// <summary>True once for each time that the monitor has asked for a cuff reading.</summary>
    public bool TakeCuffRequest()
    {
        bool asked = _requestsTaken != _prompt.Requests;
        _requestsTaken = _prompt.Requests;
        return asked;
    }

    public void Take(SessionInput input)
    {
        if (input.Entry is null)
            Push(input.Samples);
        else
            Apply(input.Entry);
    }

    public void Push(SampleBlock block)
    {
        for (int done = 0; done < block.Length && !HasEnded;)
        {
            SampleBlock part = block.Slice(done, (int)Math.Min(block.Length - done, NextTickSample - Samples));
            for (int i = 0; i < _layout.Channels.Count; i++)
                _measurements.Push(_layout.Channels[i].Role, part.IsGap ? _missing.AsSpan(0, part.Length) : part[i]);
            done += part.Length;
            Samples += part.Length;
            _sensors.Note(part, TimeS);
            while (Samples >= NextTickSample)
                Tick();
        }
    }

    /// <summary>Why a command cannot be applied now, or null if it can.</summary>
    public string? Refusal(JournalEntry command) => command switch
    {
        _ when HasEnded => "The session has ended. Start another first.",
        StartCommand when _started => "A session is already open. Stop it first.",
        PatientCommand { History: { } history } c when history.PatientCode != c.PatientCode => "The history is not this patient's.",
        HistoryCommand c when c.PatientCode != _patientCode => "The open session is not this patient's.",
        OverrideCuffCommand c when c.Reading > CuffVerdicts.Count => $"There is no reading {c.Reading}: this session has {CuffVerdicts.Count}.",
        _ => null,
    };

    /// <summary>Applies a command at the present sample. One that has a <see cref="Refusal"/> changes nothing.</summary>
    public void Apply(JournalEntry command)
    {
        if (Refusal(command) is not null)
            return;

        _board.TimeS = Math.Max(_board.TimeS, TimeS);
        switch (command)
        {
            case StartCommand start:
                Start(start);
                break;
            case PatientCommand patient:
                SetPatient(patient);
                _emit(new PatientRestated(TimeS, _patientCode, _cuffRisk.History.Sessions.Count) { By = command.By });
                _prompt.Review(_board.TimeS);
                break;
            case StopCommand:
                _board.ClearAll("The session was stopped.", command.By);
                End(command.By);
                break;
            case CuffCommand cuff:
                AddReading(new CuffReading(cuff.TimeS ?? TimeS, cuff.SystolicMmHg, cuff.DiastolicMmHg), command.By);
                break;
            case OverrideCuffCommand overrule:
                Overrule(overrule);
                break;
            case AcknowledgeCommand acknowledge:
                _board.Acknowledge(acknowledge.Alarm, command.By);
                if (_board.IsAcknowledged(Alarm.ConfirmPatient))
                    _board.Release(Alarm.ConfirmPatient, "It is the same patient.");
                break;
            case PauseAudioCommand pause:
                _emit(new AudioPaused(TimeS, pause.DurationS) { By = command.By });
                _board.PauseAudio(pause.DurationS);
                break;
            case LimitsCommand limits:
                _emit(new LimitChanged(TimeS, limits.SystolicMmHg) { By = command.By });
                _low.SetLimit(limits.SystolicMmHg);
                break;
            case ActionCommand action:
                _emit(new ActionNoted(TimeS, action.Action, action.Note, action.VolumeMl) { By = command.By });
                break;
            case CuffFailedMark failed:
                _prompt.MeasurementFailed(failed.Reason, _board.TimeS);
                break;
            case ResumeMark:
                Resume();
                break;
            case FaultMark { Alarm: Alarm.SensorFault } fault:
                _sensors.SetHostFault(fault.Reason);
                break;
            case FaultMark { Reason: { } reason } fault:
                _board.Set(fault.Alarm, fault.Alarm.Definition().Priority, reason);
                break;
            case FaultMark fault:
                _board.Release(fault.Alarm, fault.Alarm == Alarm.ConfirmPatient ? "The chair was off only briefly." : "The fault has ended.");
                break;
        }
    }

    /// <summary>The input has run out. Alarms stay as they are, since nobody has seen to them.</summary>
    public void Finish()
    {
        if (!HasEnded)
            End(by: null);
    }

    private long NextTickSample => _layout.SamplesBefore((_ticks + 1) * TickS);

    private void Tick()
    {
        double timeS = ++_ticks * TickS;
        _board.TimeS = Math.Max(_board.TimeS, timeS);
        _measurements.Tick(timeS);
        double beatMmHg = _measurements.Pressures.MeasuredMmHgAt(timeS);
        _low.Review(beatMmHg, _measurements.CollapsedMmHg);
        _sensors.Tick(timeS, TickS);
        _prompt.Review(timeS);
        _board.Tick();
        if (_ticks % TicksPerRow != 0)
            return;

        FeatureRow row = _measurements.Features() with { LimitMmHg = _low.LimitMmHg, CuffDueS = _prompt.DueS };
        _ledger.Note(row);
        _emit(_forecast.Complete(row, beatMmHg));
    }

    private void Start(StartCommand start)
    {
        _started = true;
        SetPatient(start);
        _measurements.Cuff.Access = start.Access ?? _measurements.Cuff.Access;
        _emit(new SessionStarted(start.PatientCode, _measurements.Cuff.Access, _cuffRisk.History.Sessions.Count) { By = start.By });
        if (start.SystolicMmHg is { } systolicMmHg)
            AddReading(new CuffReading(0, systolicMmHg, start.DiastolicMmHg), start.By);
    }

    private void SetPatient(PatientCommand command)
    {
        _patientCode = command.PatientCode;
        _cuffRisk.SetHistory(command.History ?? PatientHistory.None, CuffVerdicts);
    }

    /// <summary>The faults of the host that stopped are forgotten. The new one reports its own.</summary>
    private void Resume()
    {
        _emit(new SessionResumed(TimeS));
        _sensors.SetHostFault(null);
        _board.Release(Alarm.StorageFault, "The chair has restarted.");
        _board.Release(Alarm.LinkLost, "The chair has restarted.");
    }

    private void End(string? by)
    {
        _measurements.Finish();
        HasEnded = true;
        foreach (MethodStatus status in Methods)
            _emit(MethodAccounted.Of(TimeS, status));
        _emit(new SessionEnded(TimeS) { By = by });
    }

    private void AddReading(CuffReading reading, string? by)
    {
        string? notNow = reading.TimeS <= 0 ? "It was taken before dialysis."
            : _layout.SamplesBefore(reading.TimeS) > Samples ? "It was taken after the signals ended."
            : null;
        _board.TimeS = Math.Max(_board.TimeS, reading.TimeS);
        _emit(CuffJudged.Of(_measurements.Cuff.Add(reading, notNow)) with { By = by });
        ReviewReadings();
    }

    private void Overrule(OverrideCuffCommand command)
    {
        CuffVerdict[] before = [.. CuffVerdicts];
        _measurements.Cuff.Overrule(command.Reading, command.Decision);
        foreach (CuffVerdict verdict in CuffVerdicts.Except(before))
            _emit(CuffJudged.Of(verdict) with { By = command.By });
        ReviewReadings();
    }

    private void ReviewReadings()
    {
        _measurements.ReviewReadings();
        _low.Review(CuffVerdicts);
        _cuffRisk.Review(CuffVerdicts);
        _prompt.Review(_board.TimeS);
    }
}
