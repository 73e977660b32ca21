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
using EdgeIdh.Monitoring.Safety;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Monitoring;

/// <summary>
/// One dialysis session: samples and commands in; beats, features, verdicts and alarms out. Its only clock is the
/// sample count, and signals meet one another only at fixed ticks, so the same inputs give the same outputs to the
/// bit however they are cut into blocks.
/// </summary>
public sealed class SessionMonitor
{
    private const int TicksPerRow = (int)(FeatureRow.EveryS / SessionClock.TickS);

    private readonly SignalLayout _layout;
    private readonly Action<Output> _emit;
    private readonly List<Output> _fromSafety = [];
    private readonly SafetyCore _safety;
    private readonly Measurements _measurements;
    private readonly CuffRiskWatch _cuffRisk;
    private readonly CuffPrompt _prompt;
    private readonly SensorWatch _sensors;
    private readonly ForecastWatch _forecast;
    private readonly MethodLedger _ledger;
    private int _requestsTaken;

    public SessionMonitor(SignalLayout layout, MonitorSettings settings, Action<Output> emit)
    {
        if (Unsuitable(layout) is { } why)
            throw new ArgumentException(why, nameof(layout));

        _layout = layout;
        _emit = emit;
        _safety = new SafetyCore(layout, settings.Alarms, settings.Access, _fromSafety.Add);
        _measurements = new Measurements(layout, settings, emit);
        _cuffRisk = new CuffRiskWatch(settings.Forecast);
        _prompt = new CuffPrompt(_safety.Board, settings.Alarms, _measurements.Cuff, _safety, _cuffRisk);
        _sensors = new SensorWatch(_safety.Board, layout, _measurements.IsUsable);
        _forecast = new ForecastWatch(_safety.Board, settings.Forecast, _safety, _cuffRisk);
        _ledger = new MethodLedger(layout, settings, _measurements);
    }

    public long Samples => _safety.Samples;

    public double TimeS => _safety.TimeS;

    public bool HasEnded => _safety.HasEnded;

    /// <summary>A new object whenever anything in it changes.</summary>
    public AlarmPanel Alarms => _safety.Alarms;

    public IReadOnlyList<CuffVerdict> CuffVerdicts => _measurements.Cuff.Verdicts;

    public IReadOnlyList<MethodStatus> Methods => _ledger.Statuses();

    /// <summary>Only a command changes it.</summary>
    public SessionFacts Facts =>
        _safety.Facts with { Cuff = _safety.Readings.Latest is { } latest ? CuffVerdicts[latest.Number - 1] : null };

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
        while (block.Length > 0 && !HasEnded)
        {
            SampleBlock part = _safety.TakeUntilTick(ref block);
            for (int i = 0; i < _layout.Channels.Count; i++)
                _measurements.Push(_layout.Channels[i].Role, _safety.Clock.SamplesOf(part, i));
            while (_safety.Clock.TryTick())
                Tick();
        }
    }

    /// <inheritdoc cref="SafetyCore.Refusal"/>
    public string? Refusal(JournalEntry entry) => _safety.Refusal(entry);

    /// <inheritdoc cref="SafetyCore.Apply"/>
    public void Apply(JournalEntry entry)
    {
        if (Refusal(entry) is not null)
            return;

        _safety.Apply(entry);
        _measurements.Cuff.Access = _safety.Access;
        Relay();
        if (entry is CuffCommand or OverrideCuffCommand or PatientCommand)
        {
            _measurements.ReviewReadings();
            _cuffRisk.SetHistory(_safety.History, CuffVerdicts);
            _prompt.Review(_safety.Board.TimeS);
        }

        if (entry is CuffFailedMark failed)
            _prompt.MeasurementFailed(failed.Reason, _safety.Board.TimeS);
        else if (entry is ResumeMark)
            _sensors.SetHostFault(null);
        else if (entry is FaultMark { Alarm: Alarm.SensorFault } fault)
            _sensors.SetHostFault(fault.Reason);
        Relay();
    }

    /// <inheritdoc cref="SafetyCore.Finish"/>
    public void Finish()
    {
        _safety.Finish();
        Relay();
    }

    private void Tick()
    {
        double timeS = _safety.Clock.TickTimeS;
        _safety.Tick();
        _measurements.Tick(timeS, _safety.Pressure);
        if (!_safety.Gaps.IsInGap)
            _sensors.Tick(SessionClock.TickS);
        _prompt.Review(timeS);
        Relay();
        if (_safety.Clock.Ticks % TicksPerRow != 0)
            return;

        FeatureRow row = _measurements.Features() with { LimitMmHg = _safety.Limit.MmHg, CuffDueS = _prompt.DueS };
        _ledger.Note(row);
        row = _forecast.Complete(row, _safety.Pressure.LevelMmHg);
        Relay();
        _emit(row);
    }

    private void Relay()
    {
        foreach (Output output in _fromSafety)
        {
            if (output is SessionEnded)
            {
                _measurements.Finish(_safety.Pressure);
                foreach (MethodStatus status in Methods)
                    _emit(MethodAccounted.Of(TimeS, status));
            }

            if (output is CuffJudged reading)
                Judge(reading);
            else
                _emit(output);
        }

        _fromSafety.Clear();
    }

    private void Judge(CuffJudged entered)
    {
        CuffVerdict[] before = [.. CuffVerdicts];
        if (entered.Override is { } decision)
            _measurements.Cuff.Overrule(entered.Number, decision);
        else
            _measurements.Cuff.Add(entered.ToReading(), WhyNotNow(entered.TimeS));
        foreach (CuffVerdict verdict in CuffVerdicts.Except(before))
            _emit(CuffJudged.Of(verdict) with { By = entered.By });
    }

    private string? WhyNotNow(double timeS)
    {
        if (timeS <= 0)
            return "It was taken before dialysis.";
        return _layout.SamplesBefore(timeS) > Samples ? "It was taken after the signals ended." : null;
    }
}
