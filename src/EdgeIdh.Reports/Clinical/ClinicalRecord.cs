using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Reports.Clinical;

/// <summary>
/// The part of a session that belongs in a patient's record: cuff readings as they finally stand, weights, fluid,
/// symptoms, alarms, and the trend once a minute. Give it events and rows in the session's order.
/// </summary>
/// <param name="key">Tells this session from every other, so that exporting it again gives the same identifiers.</param>
public sealed class ClinicalRecord(string key)
{
    private const double TrendEveryS = 60;

    private readonly SessionLog _log = new();
    private readonly List<TrendRow> _trend = [];
    private string? _patientCode;

    public string Key { get; private set; } = key;

    /// <summary>Events set it. Set it after them where the store knows better.</summary>
    public string? PatientCode
    {
        get => IsDeidentified ? null : _patientCode;
        set => _patientCode = value;
    }

    /// <summary>A patient code means something only within its unit.</summary>
    public string? Unit { get; set; }

    public string? Chair { get; set; }

    public bool IsSimulated { get; init; }

    public bool IsDeidentified { get; private set; }

    /// <summary>Those that stand, by number.</summary>
    public IEnumerable<CuffJudged> Readings => Standing(LoggedReadings);

    /// <summary>The changes of every alarm but those that a withdrawn reading raised.</summary>
    public IEnumerable<AlarmChanged> Alarms => Standing(LoggedAlarms);

    internal IEnumerable<Logged<CuffJudged>> LoggedReadings => _log.Readings;

    internal IEnumerable<Logged<AlarmChanged>> LoggedAlarms =>
        IsDeidentified ? _log.AlarmChanges().Select(WithoutReason) : _log.AlarmChanges();

    internal IReadOnlyList<TrendRow> Trend => _trend;

    internal FluidLog Fluid => _log.Fluid;

    internal double? UfMeanRateMlKgH => _log.SummariseFluid().UfMeanRateMlKgH;

    internal IEnumerable<Logged<SymptomNoted>> Symptoms => _log.Notes<SymptomNoted>();

    internal IEnumerable<Logged<ActionNoted>> Saline => _log.Notes<ActionNoted>().Where(each => each.Event.IsSaline);

    public static string KeyOf(string? unit, string? chair, string session) => $"{unit}/{chair}/{session}";

    /// <param name="time">By the chair's clock, if a chair sent it.</param>
    public void Add(SessionEvent happened, DateTimeOffset? time = null)
    {
        _log.Add(happened, time);
        if (happened is PatientRestated or SessionStarted { PatientCode: not null })
            _patientCode = _log.PatientCode;
    }

    public void AddFeatures(Field[] row, DateTimeOffset? time = null)
    {
        if (row.Number("time_s") is not { } timeS)
            return;

        _log.AddFeatures(timeS, row);
        double lastKeptS = _trend.Count == 0 ? 0 : _trend[^1].TimeS;
        if (Math.Floor(timeS / TrendEveryS) <= Math.Floor(lastKeptS / TrendEveryS))
            return;

        _trend.Add(new TrendRow(
            timeS,
            time,
            row.Number("heart_rate_bpm"),
            row.Number("sbp_estimate_mmhg"),
            row.Number("risk"),
            row.Number("cuff_risk")));
    }

    public void Deidentify()
    {
        Key = Guid.NewGuid().ToString();
        Unit = null;
        Chair = null;
        IsDeidentified = true;
    }

    internal RiskGaps RiskGaps() => _log.RiskGaps(_patientCode ?? _log.PatientCode);

    private static IEnumerable<T> Standing<T>(IEnumerable<Logged<T>> logged) where T : SessionEvent =>
        logged.Where(each => !each.IsWithdrawn).Select(each => each.Event);

    /// <summary>A sentence may quote a code, a device's serial number or a time.</summary>
    private static Logged<AlarmChanged> WithoutReason(Logged<AlarmChanged> change) =>
        change with { Event = change.Event with { Reason = "", By = null } };
}

internal sealed record TrendRow(
    double TimeS, DateTimeOffset? Time, double? HeartRateBpm, double? EstimateMmHg, double? Risk, double? CuffRisk);
