using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;

namespace EdgeIdh.Reports.Clinical;

/// <summary>The part of a session that belongs in a patient's record: cuff readings as they finally stand, alarms, and the trend once a minute.</summary>
/// <param name="key">Tells this session from every other, so that exporting it again gives the same identifiers.</param>
public sealed class ClinicalRecord(string key)
{
    public const string Features = "features";

    private const double TrendEveryS = 60;

    private readonly SortedDictionary<int, CuffFact> _readings = [];

    public string Key { get; private set; } = key;

    public string? PatientCode { get; set; }

    /// <summary>A patient code means something only within its unit.</summary>
    public string? Unit { get; set; }

    public string? Chair { get; set; }

    public bool IsSimulated { get; init; }

    public bool IsDeidentified { get; private set; }

    public IEnumerable<CuffFact> Readings => _readings.Values;

    public List<AlarmFact> Alarms { get; } = [];

    internal List<TrendFact> Trend { get; } = [];

    public static string KeyOf(string? unit, string? chair, string session) => $"{unit}/{chair}/{session}";

    /// <param name="time">By the chair's clock, if a chair sent it.</param>
    public void Add(SessionEvent happened, DateTimeOffset? time = null) =>
        Add(happened.Type, new Members(happened.Fields()) { Time = time });

    public void AddFeatures(Field[] row, DateTimeOffset? time = null) => Add(Features, new Members(row) { Time = time });

    /// <param name="type">An event's type, or <see cref="Features"/>. Each kind comes in the session's order.</param>
    public void Add(string? type, Members members)
    {
        if (type == "cuff" && CuffFact.Of(members) is { } reading)
            _readings[reading.Number] = reading with { Time = _readings.GetValueOrDefault(reading.Number)?.Time ?? reading.Time };
        else if (type == "alarm" && AlarmFact.Of(members) is { } alarm)
            Alarms.Add(alarm);
        else if (type == Features && members.Number("time_s") is { } timeS && Math.Floor(timeS / TrendEveryS) > Math.Floor((Trend.LastOrDefault()?.TimeS ?? 0) / TrendEveryS))
            Trend.Add(new TrendFact(timeS, members.Time, members.Number("heart_rate_bpm"), members.Number("sbp_estimate_mmhg"), members.Number("risk"), members.Number("cuff_risk")));
        else if (type is "patient" or "session")
            PatientCode = members.Text("patient_code") ?? (type == "session" ? PatientCode : null);
    }

    /// <summary>Sentences go too: they may quote a code, a device's serial number or a time.</summary>
    public void Deidentify()
    {
        (Key, PatientCode, Unit, Chair, IsDeidentified) = (Guid.NewGuid().ToString(), null, null, null, true);
        for (int i = 0; i < Alarms.Count; i++)
            Alarms[i] = Alarms[i] with { Reason = null };
    }
}
