using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Signals;

namespace EdgeIdh.Monitoring.Safety;

/// <summary>
/// All that the red alarm depends on: who is in the chair, their readings and measured pressures, their limit, and the
/// alarm board. It knows of no method. It runs inside every <see cref="SessionMonitor"/>, and alone while a restarted
/// chair replays its recording.
/// </summary>
public sealed class SafetyCore
{
    private readonly SignalLayout _layout;
    private readonly Action<Output> _emit;
    private readonly int[] _pressureChannels;
    private bool _hasStarted;

    /// <param name="access">The access until a command names one.</param>
    public SafetyCore(SignalLayout layout, AlarmSettings settings, AccessType access, Action<Output> emit)
    {
        _layout = layout;
        _emit = emit;
        _pressureChannels =
            [.. Enumerable.Range(0, layout.Channels.Count).Where(i => MeasuredPressure.Reads(layout.Channels[i].Role))];
        Access = access;
        Clock = new SessionClock(layout);
        Board = new AlarmBoard(emit);
        Limit = new PressureLimit(settings, Readings);
        Pressure = new MeasuredPressure(layout);
        LowPressure = new LowPressureWatch(Board, Readings, Limit);
        Gaps = new GapWatch(Board, layout.RateHz);
    }

    /// <summary>False if no channel is a pressure, so that only the length of each block matters.</summary>
    public bool NeedsSamples => _pressureChannels.Length > 0;

    public long Samples => Clock.Samples;

    public double TimeS => Clock.TimeS;

    public bool HasEnded { get; private set; }

    /// <summary>A new object whenever anything in it changes.</summary>
    public AlarmPanel Alarms => Board.Panel;

    /// <summary>Only a command changes it.</summary>
    public SessionFacts Facts => new(PatientCode, Access, Limit.MmHg, Readings.Latest?.Unjudged());

    internal string? PatientCode { get; private set; }

    internal PatientHistory History { get; private set; } = PatientHistory.None;

    internal AccessType Access { get; private set; }

    internal SessionClock Clock { get; }

    internal AlarmBoard Board { get; }

    internal ReadingLog Readings { get; } = new();

    internal PressureLimit Limit { get; }

    internal MeasuredPressure Pressure { get; }

    internal LowPressureWatch LowPressure { get; }

    internal GapWatch Gaps { get; }

    public void Take(SessionInput input)
    {
        if (input.Entry is null)
            Push(input.Samples);
        else
            Apply(input.Entry);
    }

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
        OverrideCuffCommand overrule when overrule.Reading > Readings.All.Count =>
            $"There is no reading {overrule.Reading}: this session has {Readings.All.Count}.",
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
        if (!HasEnded)
            End(by: null);
    }

    /// <summary>Takes from the front of a block as much as comes before the next tick.</summary>
    /// <returns>What it took.</returns>
    internal SampleBlock TakeUntilTick(ref SampleBlock block)
    {
        SampleBlock part = Clock.TakeUntilTick(ref block);
        foreach (int channel in _pressureChannels)
            Pressure.Push(_layout.Channels[channel].Role, Clock.SamplesOf(part, channel));
        Gaps.Note(part, TimeS);
        return part;
    }

    /// <summary>Call at each of the clock's ticks.</summary>
    internal void Tick()
    {
        double timeS = Clock.TickTimeS;
        Board.AdvanceTo(timeS);
        Pressure.Tick(timeS);
        LowPressure.ReviewBeats(Pressure.LevelMmHg, Pressure.CollapsedMmHg);
        Gaps.Tick(timeS);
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
                SetPatient(patient);
                Emit(new PatientRestated(TimeS, PatientCode, History.Sessions.Count), command);
                break;
            case StopCommand:
                Board.ClearAll("The session was stopped.", command.By);
                End(command.By);
                break;
            case CuffCommand cuff:
                AddReading(new CuffReading(cuff.TimeS ?? TimeS, cuff.SystolicMmHg, cuff.DiastolicMmHg), command);
                break;
            case OverrideCuffCommand overrule:
                Emit(CuffJudged.Of(Readings.Overrule(overrule.Reading, overrule.Decision).Unjudged()), command);
                LowPressure.ReviewReadings();
                break;
            case AcknowledgeCommand acknowledge:
                Board.Acknowledge(acknowledge.Alarm, command.By);
                if (Board.IsAcknowledged(Alarm.ConfirmPatient))
                    Board.Release(Alarm.ConfirmPatient, "It is the same patient.");
                break;
            case PauseAudioCommand pause:
                Emit(new AudioPaused(TimeS, pause.DurationS), command);
                Board.PauseAudio(pause.DurationS);
                break;
            case LimitsCommand limits:
                Emit(new LimitChanged(TimeS, limits.SystolicMmHg), command);
                Limit.SetByNurseMmHg = limits.SystolicMmHg;
                LowPressure.ReviewReadings();
                break;
            case ActionCommand action:
                Emit(new ActionNoted(TimeS, action.Action, action.Note, action.VolumeMl), command);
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
        else if (fault.Alarm == Alarm.ConfirmPatient)
            Board.Release(fault.Alarm, "The chair was off only briefly.");
        else
            Board.Release(fault.Alarm, "The fault has ended.");
    }

    private void Start(StartCommand start)
    {
        _hasStarted = true;
        SetPatient(start);
        Access = start.Access ?? Access;
        Emit(new SessionStarted(PatientCode, Access, History.Sessions.Count), start);
        if (start.SystolicMmHg is { } systolicMmHg)
            AddReading(new CuffReading(0, systolicMmHg, start.DiastolicMmHg), start);
    }

    private void SetPatient(PatientCommand command)
    {
        PatientCode = command.PatientCode;
        History = command.History ?? PatientHistory.None;
    }

    private void AddReading(CuffReading reading, Command cause)
    {
        // A log's reading may come after the last sample.
        Board.AdvanceTo(reading.TimeS);
        Emit(CuffJudged.Of(Readings.Add(reading).Unjudged()), cause);
        LowPressure.ReviewReadings();
    }

    private void End(string? by)
    {
        Pressure.Finish();
        HasEnded = true;
        _emit(new SessionEnded(TimeS) { By = by });
    }

    private void Emit(SessionEvent happened, Command cause) => _emit(happened with { By = cause.By });
}
