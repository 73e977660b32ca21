using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Signals;

namespace EdgeIdh.Methods.Cuff;

/// <summary>
/// The cuff method of Stewart 2023: it checks each reading against the arterial line's pressure, and between readings
/// follows that pressure to estimate the systolic.
/// </summary>
public sealed class CuffMethod(Circuit circuit, CuffSettings settings)
{
    private readonly List<Entry> _entries = [];
    private readonly List<CuffVerdict> _verdicts = [];
    private PaperRules _rules = NewRules(settings);

    /// <summary>Every reading so far, as the rules and the nurse now see it.</summary>
    public IReadOnlyList<CuffVerdict> Verdicts => _verdicts;

    public AccessType Access { get; set; }

    /// <summary>The arterial line's five-second mean; NaN if it is missing or, under the guarded rules, frozen.</summary>
    public double LineMmHg => settings.Rules == CuffRules.Paper || circuit.IsLive(Role.ArterialLine) ? circuit.LineMmHg : double.NaN;

    public double FlowMlMin => circuit.PumpHz * 60 * settings.PumpStrokeMl;

    /// <summary>Why the method cannot run in this session at all, or null.</summary>
    public string? Unavailable =>
        !circuit.HasArterialLine ? "There is no arterial line pressure."
        : Access == AccessType.Catheter ? "A catheter's line pressure does not follow the patient's."
        : null;

    /// <summary>Why line pressure says nothing of the patient just now, or null.</summary>
    public string? Blind => Unavailable ?? circuit switch
    {
        { LineMmHg: double.NaN } => "The arterial line pressure is missing.",
        _ when settings.Rules == CuffRules.Paper => null,
        _ when !circuit.IsLive(Role.ArterialLine) => "The arterial line pressure is frozen.",
        { PumpHz: 0 } => "The blood pump is stopped.",
        { IsSettling: true } => "The line pressure is settling after a sudden change.",
        _ => null,
    };

    /// <summary>True when the estimate waits for a reading at the pump's new speed.</summary>
    public bool AwaitsReadingAtNewSpeed =>
        settings.Rules == CuffRules.Guarded && _rules.Anchor is { } anchor && anchor.PumpSetting != circuit.PumpSetting;

    public PressureEstimate? EstimateAt(double timeS) => Blind is null ? _rules.Estimate(timeS, circuit.LineMmHg, circuit.PumpSetting) : null;

    /// <summary>Judges a reading against the line pressure as it is now.</summary>
    /// <param name="notNow">Why the reading does not belong to this moment, if it does not.</param>
    public CuffVerdict Add(CuffReading reading, string? notNow)
    {
        var point = new CuffPoint(reading.TimeS, notNow is null ? LineMmHg : double.NaN, reading.SystolicMmHg, circuit.PumpSetting);
        _entries.Add(new Entry(reading, point, notNow ?? Blind, null));
        _verdicts.Add(Judge(_entries.Count - 1));
        return _verdicts[^1];
    }

    /// <summary>Applies a nurse's word to a reading, and judges the whole session again in its light.</summary>
    public void Overrule(int number, CuffOverride decision)
    {
        _entries[number - 1] = _entries[number - 1] with { Override = decision };
        _rules = NewRules(settings);
        for (int i = 0; i < _entries.Count; i++)
            _verdicts[i] = Judge(i);
    }

    private CuffVerdict Judge(int index)
    {
        (CuffReading reading, CuffPoint point, string? blind, CuffOverride? decision) = _entries[index];
        var verdict = new CuffVerdict(reading, Verdict.Unchecked, blind ?? "") { Number = index + 1, LineMmHg = point.LineMmHg, Override = decision };
        if (decision == CuffOverride.Withdraw)
            return verdict with { Reason = "Withdrawn by the nurse." };
        if (blind is not null)
        {
            if (decision != CuffOverride.Exclude)
                _rules.NoteUnchecked(point);
            return verdict;
        }

        verdict = verdict with { EstimateMmHg = _rules.Estimate(point.TimeS, point.LineMmHg, point.PumpSetting)?.SystolicMmHg ?? double.NaN };
        if (decision == CuffOverride.Exclude)
            return verdict with { Verdict = Verdict.Rejected, Reason = "Excluded by the nurse." };
        if (decision == CuffOverride.Include)
        {
            _rules.Keep(point);
            return verdict with { Verdict = Verdict.Accepted, Reason = "Included by the nurse." };
        }

        Ruling ruling = _rules.Judge(point);
        return verdict with
        {
            Verdict = ruling.Accepted ? Verdict.Accepted : Verdict.Rejected,
            Rule = ruling.Rule,
            Reason = ruling.Reason,
            Gradient = ruling.Fit?.Gradient ?? double.NaN,
            ResidualMmHg = ruling.Fit?.ResidualMmHg(point) ?? double.NaN,
            R2 = ruling.Fit?.R2 ?? double.NaN,
        };
    }

    private static PaperRules NewRules(CuffSettings settings) => settings.Rules == CuffRules.Paper ? new PaperRules() : new GuardedRules(settings);

    private readonly record struct Entry(CuffReading Reading, CuffPoint Point, string? Blind, CuffOverride? Override);
}
