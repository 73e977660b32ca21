using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Safety.Dialysis;
using EdgeIdh.Monitoring.Safety.Gauges;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Safety;

/// <summary>
/// All that the red alarm depends on: who is in the chair, their readings and measured pressures, their limit, and the
/// alarm board. It knows of no method. It runs inside every <see cref="SessionMonitor"/>, and alone while a restarted
/// chair replays its recording.
/// </summary>
public sealed class SafetyCore : ISessionSink
{
    private readonly Action<Output> _emit;
    private readonly List<(int Channel, IPressureGauge Gauge)> _gauges = [];
    private readonly NoteLog _notes = new();
    private readonly OwnValues _own;
    private readonly AlarmSettings _settings;
    private StudyTerms? _study;
    private bool _hasStarted;

    /// <param name="access">The access until a command names one.</param>
    public SafetyCore(SignalLayout layout, AlarmSettings settings, AccessType access, Action<Output> emit)
    {
        _emit = emit;
        _settings = settings;
        Systolic = layout.IndexOf(Role.Sbp) < 0 ? null : new SystolicGauge(layout.RateHz);
        Wave = layout.IndexOf(Role.Abp) < 0 ? null : new WaveGauge(layout.RateHz);
        if (Systolic is not null)
            _gauges.Add((layout.IndexOf(Role.Sbp), Systolic));
        if (Wave is not null)
            _gauges.Add((layout.IndexOf(Role.Abp), Wave));
        _own = new OwnValues(access);
        Access = access;
        Clock = new SessionClock(layout);
        Board = new AlarmBoard(emit);
        Limit = new PressureLimit(settings, Readings);
        LowPressure = new LowPressureWatch(Board, Readings, Limit, _gauges.Select(each => each.Gauge));
        Gaps = new GapWatch(Board, layout);
        Treatment = new TreatmentWatch(Board);
    }

    /// <summary>False if no channel is a pressure, so that only the length of each block matters.</summary>
    public bool NeedsSamples => _gauges.Count > 0;

    public long Samples => Clock.Samples;

    public double TimeS => Clock.TimeS;

    public bool HasEnded { get; private set; }

    /// <summary>A new object whenever anything in it changes.</summary>
    public AlarmPanel Alarms => Board.Panel;

    /// <summary>Only a command changes it.</summary>
    public SessionFacts Facts =>
        new(PatientCode, Access, Limit.MmHg, Readings.Latest?.Unjudged()) { Treatment = Treatment.Entered };

    internal string? PatientCode { get; private set; }

    internal PatientHistory History { get; private set; } = PatientHistory.None;

    internal AccessType Access { get; private set; }

    /// <summary>The time between readings, if a study or the settings fix it. It can change in a session.</summary>
    internal double? FixedReadingS => _study?.ReadingEveryS ?? _settings.CuffFixedS;

    internal SessionClock Clock { get; }

    internal AlarmBoard Board { get; }

    internal ReadingLog Readings { get; } = new();

    internal PressureLimit Limit { get; }

    internal SystolicGauge? Systolic { get; }

    internal WaveGauge? Wave { get; }

    internal LowPressureWatch LowPressure { get; }

    internal GapWatch Gaps { get; }

    internal TreatmentWatch Treatment { get; }

    public void Push(SampleBlock block)
    {
        while (block.Length > 0 && !HasEnded)
        {
            TakeUntilTick(ref block);
            while (Clock.TryTick())
                Tick();
        }
    }

    /// <summary>Passes over samples unread, which is right only if it has no <see cref="NeedsSamples"/>.</summary>
    public void Skip(int samples)
    {
        if (NeedsSamples)
            throw new InvalidOperationException("A measured pressure cannot be skipped.");
        Push(new SampleBlock([], samples));
    }

    /// <summary>Why an entry cannot be applied now, or null if it can.</summary>
    public string? Refusal(JournalEntry entry) => entry switch
    {
        _ when HasEnded => "The session has ended. Start another first.",
        StartCommand when _hasStarted => "A session is already open. Stop it first.",
        PatientCommand { History: { } history } patient when history.PatientCode != patient.PatientCode =>
            "The history is not this patient's.",
        HistoryCommand history when history.PatientCode != PatientCode => "The open session is not this patient's.",
        OverrideCuffCommand { Decision: CuffOverride.Withdraw } withdraw => Readings.WhyMissing(withdraw.Reading),
        OverrideCuffCommand overrule => Readings.WhyNotOpen(overrule.Reading),
        CuffCommand { Replaces: { } mistyped } => Readings.WhyNotOpen(mistyped),
        WithdrawActionCommand withdraw when withdraw.Number > _notes.Count =>
            $"There is no note {withdraw.Number}: this session has {_notes.Count}.",
        _ => null,
    };

    /// <summary>Applies an entry at the present sample. One that has a <see cref="Refusal"/> changes nothing.</summary>
    public void Apply(JournalEntry entry)
    {
        if (Refusal(entry) is not null)
            return;

        Board.AdvanceTo(TimeS);
        if (entry is Command command)
            Obey(command);
        else
            Note((JournalMark)entry);
    }

    /// <summary>The input has run out. Alarms stay as they are, since nobody has seen to them.</summary>
    public void Finish()
    {
        if (HasEnded)
            return;

        // A value may have come since the last tick, and a low one must not be lost.
        Board.AdvanceTo(TimeS);
        Systolic?.Tick(TimeS);
        LowPressure.Tick();
        End(by: null);
    }

    /// <summary>Takes from the front of a block as much as comes before the next tick.</summary>
    /// <returns>What it took.</returns>
    internal SampleBlock TakeUntilTick(ref SampleBlock block)
    {
        SampleBlock part = Clock.TakeUntilTick(ref block);
        foreach ((int channel, IPressureGauge gauge) in _gauges)
            gauge.Push(Clock.SamplesOf(part, channel));
        Gaps.Note(part, TimeS);
        return part;
    }

    /// <summary>Call at each of the clock's ticks.</summary>
    internal void Tick()
    {
        double timeS = Clock.TickTimeS;
        Board.AdvanceTo(timeS);
        foreach ((_, IPressureGauge gauge) in _gauges)
            gauge.Tick(timeS);
        LowPressure.Tick();
        Gaps.Tick(timeS);
        Treatment.Machine.Tick(timeS, Gaps.IsInGap);
        Board.Tick();
    }

    private void Obey(Command command)
    {
        switch (command)
        {
            case StartCommand start:
                Start(start);
                break;
            case PatientCommand patient:
                RestatePatient(patient);
                if (patient is CorrectPatientCommand)
                    Board.Release(Alarm.IdentifyPatient, "A nurse has said who it is.");
                break;
            case StopCommand stop:
                Enter(Treatment.Entered.UpdatedBy(stop.ToTreatment()), command);
                Systolic?.Tick(TimeS);
                Board.ClearAll("The session was stopped.", command.By);
                End(command.By);
                break;
            case CorrectAccessCommand correction:
                _own.StateAccess(correction.Access);
                Access = correction.Access;
                Emit(new AccessRestated(TimeS, Access), command);
                break;
            case CorrectTreatmentCommand restated:
                Enter(restated.ToTreatment(), command);
                break;
            case CuffCommand cuff:
                AddReading(cuff);
                break;
            case OverrideCuffCommand overrule:
                ReviewReadings(command, withdrawn: Overrule(overrule.Reading, overrule.Decision, command));
                break;
            case AcknowledgeCommand acknowledge:
                Board.Acknowledge(acknowledge.Alarm, command.By);
                if (Board.IsAcknowledged(Alarm.ConfirmPatient))
                    ConfirmPatient();
                break;
            case PauseAudioCommand pause:
                Emit(new AudioPaused(TimeS, pause.DurationS), command);
                Board.PauseAudio(pause.DurationS);
                break;
            case LimitsCommand limits:
                Emit(Limit.Set(TimeS, limits.SystolicMmHg), command);
                LowPressure.Review(command.By);
                break;
            case ActionCommand action:
                Emit(_notes.Add(new ActionNoted(action.TimeS ?? TimeS, action.Action, action.Note, action.VolumeMl)), command);
                break;
            case SymptomCommand felt:
                Emit(_notes.Add(new SymptomNoted(felt.TimeS ?? TimeS, felt.Symptom, felt.Note)), command);
                break;
            case WithdrawActionCommand withdraw:
                if (_notes.Withdraw(withdraw.Number) is { } withdrawn)
                    Emit(withdrawn, command);
                break;
        }
    }

    private void Note(JournalMark mark)
    {
        switch (mark)
        {
            case ResumeMark:
                // The faults of the host that stopped are forgotten. The new one reports its own.
                _emit(new SessionResumed(TimeS));
                Board.Release(Alarm.StorageFault, "The chair has restarted.");
                Board.Release(Alarm.LinkLost, "The chair has restarted.");
                Treatment.Machine.Resume();
                break;
            case StudyMark study:
                _study = study.Terms;
                break;
            case MachineMark values:
                Treatment.Hear(values);
                break;
            case FaultMark fault when fault.Alarm.Definition().Origin == AlarmOrigin.Host:
                NoteHostFault(fault);
                break;
        }
    }

    private void NoteHostFault(FaultMark fault)
    {
        if (fault.Reason is not null)
            Board.Set(fault.Alarm, fault.Reason);
        else if (fault.Alarm == Alarm.ConfirmPatient && Treatment.Machine.Doubt is { } doubt)
            Board.Set(fault.Alarm, doubt);
        else if (fault.Alarm == Alarm.ConfirmPatient)
            Board.Release(fault.Alarm, "The chair was off only briefly.");
        else
            Board.Release(fault.Alarm, "The fault has ended.");
    }

    private void Start(StartCommand start)
    {
        _hasStarted = true;
        SetPatient(start);
        _own.StateAccess(start.Access);
        Access = _own.Access;
        var started = new SessionStarted(PatientCode, Access, History.Sessions.Count);
        Emit(started with { SettingsRevision = _own.Revision }, start);
        TakeOwnLimit(start);
        if (start.SystolicMmHg is { } systolicMmHg)
            AddReading(new CuffCommand(systolicMmHg, start.DiastolicMmHg, TimeS: 0) { By = start.By });
        Enter(_own.WithTarget(start.ToTreatment(), before: PatientSettings.None), start);
        if (start is { By: MachineCommand.Author, PatientCode: null })
            Board.Set(Alarm.IdentifyPatient, "The dialysis machine started this session. Say who is in the chair.");
    }

    private void ConfirmPatient()
    {
        Board.Release(Alarm.ConfirmPatient, "It is the same patient.");
        Treatment.Machine.ConfirmPatient();
    }

    private void Enter(Treatment treatment, Command cause)
    {
        if (Treatment.Enter(treatment, TimeS) is { } stated)
            Emit(stated, cause);
    }

    private void RestatePatient(PatientCommand command)
    {
        PatientSettings before = _own.Settings;
        SetPatient(command);
        var restated = new PatientRestated(TimeS, PatientCode, History.Sessions.Count);
        Emit(restated with { SettingsRevision = _own.Revision }, command);

        TakeOwnLimit(command);
        if (_own.Settings.TargetWeightKg != before.TargetWeightKg)
            Enter(_own.WithTarget(Treatment.Entered, before), command);
        if (_own.Settings.Access != before.Access && _own.Access != Access)
        {
            Access = _own.Access;
            Emit(new AccessRestated(TimeS, Access), command);
        }
    }

    private void TakeOwnLimit(Command cause)
    {
        if (Limit.FollowPatient(TimeS, _own.Settings.LimitMmHg) is not { } changed)
            return;

        Emit(changed, cause);
        LowPressure.Review(cause.By);
    }

    private void SetPatient(PatientCommand command)
    {
        _own.Take(command, isSamePatient: command.PatientCode == PatientCode);
        PatientCode = command.PatientCode;
        History = command.History ?? PatientHistory.None;
    }

    /// <summary>
    /// A mended reading and the one that it replaces change together, so that no alarm comes and goes between.
    /// </summary>
    private void AddReading(CuffCommand cuff)
    {
        double timeS = cuff.TimeS ?? TimeS;
        LoggedReading? withdrawn = null;
        if (cuff.Replaces is { } mistyped)
        {
            timeS = cuff.TimeS ?? Readings[mistyped].Reading.TimeS;
            withdrawn = Overrule(mistyped, CuffOverride.Withdraw, cuff);
        }

        // A log's reading may come after the last sample.
        Board.AdvanceTo(timeS);
        var reading = new CuffReading(timeS, cuff.SystolicMmHg, cuff.DiastolicMmHg) { PulseBpm = cuff.PulseBpm };
        Emit(CuffJudged.Of(Readings.Add(reading, cuff.Replaces).Unjudged()), cuff);
        ReviewReadings(cuff, withdrawn);
    }

    /// <returns>The reading, if this withdraws it.</returns>
    private LoggedReading? Overrule(int number, CuffOverride decision, Command cause)
    {
        if (Readings[number].Override == decision)
            return null;

        LoggedReading overruled = Readings.Overrule(number, decision);
        Emit(CuffJudged.Of(overruled.Unjudged()), cause);
        return overruled.IsWithdrawn ? overruled : null;
    }

    private void ReviewReadings(Command cause, LoggedReading? withdrawn)
    {
        if (Limit.FollowReadings(Board.TimeS, withdrawn) is { } changed)
            Emit(changed, cause);
        LowPressure.Review(cause.By, withdrawn);
    }

    private void End(string? by)
    {
        HasEnded = true;
        if (Treatment.Account(TimeS) is { } account)
            _emit(account);
        _emit(new SessionEnded(TimeS) { By = by });
    }

    private void Emit(SessionEvent happened, Command cause) => _emit(happened with { By = cause.By });
}
