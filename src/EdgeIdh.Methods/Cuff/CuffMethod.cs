using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Signals;

namespace EdgeIdh.Methods.Cuff;

/// <summary>
/// The cuff method of Stewart 2023: it checks each reading against the arterial line's pressure, and between readings
/// follows that pressure to estimate the systolic.
/// </summary>
public sealed class CuffMethod(IMethodHost host, CuffSettings settings) : IReadingJudge
{
    public const string EstimateColumn = "sbp_estimate_mmhg";

    internal const string LowerColumn = "sbp_estimate_lower_mmhg";
    internal const string UpperColumn = "sbp_estimate_upper_mmhg";
    internal const string LineColumn = "line_mmhg";
    internal const string PumpColumn = "pump_hz";
    internal const string FlowColumn = "flow_ml_min";

    private readonly Circuit _circuit = new(host.Layout);
    private readonly List<Entry> _entries = [];
    private readonly List<CuffVerdict> _verdicts = [];
    private PaperRules _rules = NewRules(settings);
    private double _latestS = double.NegativeInfinity;

    public static MethodDefinition Definition { get; } = new("cuff", host => new CuffMethod(host, host.Settings.Cuff))
    {
        // With neither line it still runs, to say of each reading why it is unchecked.
        Uses = [Role.ArterialLine, Role.VenousLine],
        Columns =
        [
            new(LineColumn) { IsAlwaysShown = true },
            new(PumpColumn) { IsAlwaysShown = true },
            new(FlowColumn) { IsAlwaysShown = true },
            new(EstimateColumn),
            new(LowerColumn),
            new(UpperColumn),
        ],
    };

    public IReadOnlyList<CuffVerdict> Verdicts => _verdicts;

    public bool AwaitsReadingAtNewSpeed =>
        IsGuarded && _rules.Anchor is { } anchor && anchor.PumpSetting != _circuit.PumpSetting && WhyBlind() is null;

    public LinePressure? Line => WhyBlind() is null ? new LinePressure(_circuit.LineMmHg, _circuit.PumpSetting) : null;

    public (bool Ran, string Reason) Status
    {
        get
        {
            int judged = _verdicts.Count(verdict => verdict.Verdict != Verdict.Unchecked);
            string caveat = host.Access == AccessType.Unknown
                ? " The access is unknown, and was taken not to be a catheter."
                : "";
            string account = judged > 0
                ? $"Checked {judged} of {_verdicts.Count} readings against line pressure.{caveat}"
                : "No cuff reading had a line pressure to be checked against.";
            return (judged > 0, WhyUnavailable() ?? account);
        }
    }

    private bool IsGuarded => settings.Rules == CuffRules.Guarded;

    /// <summary>
    /// The arterial line's five-second mean; NaN if it is missing or, under the guarded rules, frozen.
    /// </summary>
    private double LineMmHg => !IsGuarded || _circuit.IsLive(Role.ArterialLine) ? _circuit.LineMmHg : double.NaN;

    public void Push(Role role, ReadOnlySpan<double> samples) => _circuit.Push(role, samples);

    public void Tick(double timeS) => _circuit.Tick(timeS);

    public bool IsLive(Role line) => _circuit.IsLive(line);

    public void Write(double timeS, NamedValues row)
    {
        row[LineColumn] = LineMmHg;
        row[PumpColumn] = _circuit.PumpHz;
        row[FlowColumn] = _circuit.PumpHz * 60 * settings.PumpStrokeMl;
        if (EstimateAt(timeS) is not { } estimate)
            return;

        row[EstimateColumn] = estimate.SystolicMmHg;
        row[LowerColumn] = estimate.LowerMmHg;
        row[UpperColumn] = estimate.UpperMmHg;
    }

    public PressureEstimate? EstimateAt(double timeS) =>
        WhyBlind() is null ? _rules.Estimate(timeS, _circuit.LineMmHg, _circuit.PumpSetting) : null;

    public void Judge(CuffReading reading, string? whyNotNow)
    {
        double lineMmHg = whyNotNow is null ? LineMmHg : double.NaN;
        var point = new CuffPoint(reading.TimeS, lineMmHg, reading.SystolicMmHg, _circuit.PumpSetting);
        _entries.Add(new Entry(reading, point, whyNotNow, WhyLineIsBlind()));
        _verdicts.Add(VerdictOn(_entries.Count - 1));
        if (reading.TimeS < _latestS)
            JudgeAgain();
        _latestS = Math.Max(_latestS, reading.TimeS);
    }

    public void JudgeInPlaceOf(int mistyped, CuffReading reading)
    {
        Entry old = _entries[mistyped - 1];
        CuffPoint point = old.Point with { SystolicMmHg = reading.SystolicMmHg };
        _entries.Add(new Entry(reading, point, old.WhyNotNow, old.WhyLineWasBlind));
        _verdicts.Add(_verdicts[mistyped - 1]);
        JudgeAgain();
    }

    public void Overrule(int number, CuffOverride decision)
    {
        _entries[number - 1] = _entries[number - 1] with { Override = decision };
        JudgeAgain();
    }

    public void JudgeAgain()
    {
        _rules = NewRules(settings);
        foreach (int i in Enumerable.Range(0, _entries.Count).OrderBy(i => _entries[i].Reading.TimeS))
            _verdicts[i] = VerdictOn(i);
    }

    private static PaperRules NewRules(CuffSettings settings) =>
        settings.Rules == CuffRules.Paper ? new PaperRules() : new GuardedRules(settings);

    /// <summary>Why the method cannot run in this session at all, or null.</summary>
    private string? WhyUnavailable()
    {
        if (!_circuit.HasArterialLine)
            return "There is no arterial line pressure.";
        return host.Access == AccessType.Catheter ? "A catheter's line pressure does not follow the patient's." : null;
    }

    /// <summary>Why line pressure says nothing of the patient just now, or null.</summary>
    private string? WhyBlind() => WhyUnavailable() ?? WhyLineIsBlind();

    private string? WhyLineIsBlind() => _circuit switch
    {
        { LineMmHg: double.NaN } => "The arterial line pressure is missing.",
        _ when !IsGuarded => null,
        _ when !_circuit.IsLive(Role.ArterialLine) => "The arterial line pressure is frozen.",
        { PumpHz: 0 } => "The blood pump is stopped.",
        { IsSettling: true } => "The line pressure is settling after a sudden change.",
        _ => null,
    };

    /// <summary>Takes a reading into the rules, which must have had each one before it.</summary>
    private CuffVerdict VerdictOn(int index)
    {
        Entry entry = _entries[index];
        CuffPoint point = entry.Point;
        string? whyBlind = entry.WhyNotNow ?? WhyUnavailable() ?? entry.WhyLineWasBlind;
        var verdict = new CuffVerdict(entry.Reading, Verdict.Unchecked, whyBlind ?? "")
        {
            Number = index + 1,
            LineMmHg = point.LineMmHg,
            Override = entry.Override,
        };
        if (entry.Override == CuffOverride.Withdraw)
            return verdict with { Reason = "Withdrawn by the nurse." };
        if (whyBlind is not null)
        {
            if (entry.Override != CuffOverride.Exclude)
                _rules.NoteUnchecked(point);
            return verdict;
        }

        PressureEstimate? estimate = _rules.Estimate(point.TimeS, point.LineMmHg, point.PumpSetting);
        verdict = verdict with { EstimateMmHg = estimate?.SystolicMmHg ?? double.NaN };
        if (entry.Override == CuffOverride.Exclude)
            return verdict with { Verdict = Verdict.Rejected, Reason = "Excluded by the nurse." };
        if (entry.Override == CuffOverride.Include)
        {
            _rules.Keep(point);
            return verdict with { Verdict = Verdict.Accepted, Reason = "Included by the nurse." };
        }

        Ruling ruling = _rules.Judge(point);
        return verdict with
        {
            Verdict = ruling.IsAccepted ? Verdict.Accepted : Verdict.Rejected,
            Rule = ruling.BrokenRule,
            Reason = ruling.Reason,
            Gradient = ruling.Fit?.Gradient ?? double.NaN,
            ResidualMmHg = ruling.Fit?.ResidualMmHg(point) ?? double.NaN,
            R2 = ruling.Fit?.R2 ?? double.NaN,
        };
    }

    private readonly record struct Entry(
        CuffReading Reading, CuffPoint Point, string? WhyNotNow, string? WhyLineWasBlind, CuffOverride? Override = null);
}
