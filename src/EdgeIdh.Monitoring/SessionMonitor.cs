using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Journal;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring.Analysis;
using EdgeIdh.Monitoring.Inputs;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Monitoring.Safety;
using EdgeIdh.Monitoring.Study;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Monitoring;

/// <summary>
/// One dialysis session: samples and commands in; beats, features, verdicts and alarms out. The safety core takes each
/// input first, and the analysis after it. The same inputs give the same outputs to the bit, however they are cut into
/// blocks.
/// </summary>
public sealed class SessionMonitor : ISessionSink
{
    private readonly StudyLog _study;
    private readonly SafetyCore _safety;
    private readonly SessionAnalysis _analysis;

    // Outputs wait here until a step is done, so that a listener's exception is never taken for a method's.
    private readonly List<Output> _outputs = [];
    private int _cuffRequestsTaken;

    public SessionMonitor(SignalLayout layout, MonitorSettings settings, Action<Output> emit)
    {
        if (Unsuitable(layout) is { } why)
            throw new ArgumentException(why, nameof(layout));

        _study = new StudyLog(layout, emit);
        _safety = new SafetyCore(layout, settings.Alarms, settings.Access, _outputs.Add);
        _analysis = new SessionAnalysis(layout, settings, _safety, _outputs.Add);
    }

    public long Samples => _safety.Samples;

    public double TimeS => _safety.TimeS;

    public bool HasEnded => _safety.HasEnded;

    /// <inheritdoc cref="SafetyCore.Alarms"/>
    public AlarmPanel Alarms => _safety.Alarms;

    /// <summary>Every reading so far, as the rules and the nurse now see it.</summary>
    public IReadOnlyList<CuffVerdict> CuffVerdicts => _analysis.Verdicts.All;

    public IReadOnlyList<MethodStatus> Methods => _analysis.Methods.Statuses();

    /// <inheritdoc cref="SafetyCore.Facts"/>
    public SessionFacts Facts => _safety.Facts with { Cuff = _analysis.Verdicts.Latest };

    /// <summary>Why a layout cannot be monitored, or null if it can.</summary>
    public static string? Unsuitable(SignalLayout layout)
    {
        string rate = $"{layout.RateHz:G6}";
        if (layout.RateHz is not (>= SignalLayout.LowestRateHz and <= SignalLayout.HighestRateHz))
            return $"a rate of {rate} Hz is outside {SignalLayout.LowestRateHz} to {SignalLayout.HighestRateHz} Hz";
        if (layout.Channels.DistinctBy(channel => channel.Role).Count() < layout.Channels.Count)
            return "two channels have one role";

        foreach (Channel pulse in layout.Channels.Where(channel => Pulses.HasBeats(channel.Role)))
        {
            double lowestHz = BeatDetector.LowestRateHz(pulse.Role);
            if (layout.RateHz < lowestHz)
                return $"{pulse.Name} has {rate} samples a second, and finding beats needs at least {lowestHz}";
        }

        return null;
    }

    /// <summary>The ring's averaged beat and its fit, for display; null without a clean pulse.</summary>
    public RingBeat? RingBeat(int points) =>
        _analysis.Methods.Find<RingMethod>().Peek(ring => ring.LatestBeat(_safety.Clock.TickTimeS, points));

    /// <summary>For a replay, before its first sample. Null if the ring method is not running.</summary>
    public RingLookAhead? StartRingLookAhead() =>
        _analysis.Methods.Find<RingMethod>().Peek(ring => ring.StartLookAhead());

    /// <summary>True once for each time that the monitor has asked for a cuff reading.</summary>
    public bool TakeCuffRequest()
    {
        bool isAsked = _cuffRequestsTaken != _analysis.CuffRequests;
        _cuffRequestsTaken = _analysis.CuffRequests;
        return isAsked;
    }

    public void Push(SampleBlock block)
    {
        while (block.Length > 0 && !HasEnded)
        {
            _analysis.Push(_safety.TakeUntilTick(ref block));
            while (_safety.Clock.TryTick())
            {
                _safety.Tick();
                _analysis.Tick();
                Publish();
            }
        }
    }

    /// <inheritdoc cref="SafetyCore.Refusal"/>
    public string? Refusal(JournalEntry entry) => _safety.Refusal(entry);

    /// <inheritdoc cref="SafetyCore.Apply"/>
    public void Apply(JournalEntry entry)
    {
        if (Refusal(entry) is not null)
            return;

        // A score goes straight out again, so that it can change nothing.
        if (entry is ScoreMark score)
        {
            _study.Pass(new ScoreRow(TimeS, score.Name, score.Value));
            return;
        }

        if (entry is StudyMark study)
            _study.Follow(study.Terms, TimeS);
        if (entry is CuffCommand { TimeS: { } takenS })
            _analysis.WaitForReadingAt(takenS);
        _safety.Apply(entry);
        PassThroughAnalysis();
        if (!HasEnded)
            _analysis.Apply(entry);
        Publish();
    }

    /// <inheritdoc cref="SafetyCore.Finish"/>
    public void Finish()
    {
        _safety.Finish();
        PassThroughAnalysis();
        Publish();
    }

    /// <summary>
    /// Gives each reading that the safety core has announced its verdict, and the end its methods' accounts.
    /// </summary>
    private void PassThroughAnalysis()
    {
        Output[] announced = [.. _outputs];
        _outputs.Clear();
        foreach (Output output in announced)
        {
            if (output is SessionEnded)
                _analysis.Finish();

            if (output is CuffJudged reading)
                _outputs.AddRange(_analysis.Verdicts.Judge(reading));
            else
                _outputs.Add(output);
        }
    }

    private void Publish()
    {
        foreach (Output output in _outputs)
            _study.Pass(output);
        _outputs.Clear();
    }
}
