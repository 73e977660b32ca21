using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Patients;

/// <summary>What is known of a patient without reading their sessions.</summary>
internal sealed record KnownPatient(string Code, DateOnly? LastSession, bool IsSimulated, PatientSettings Settings)
{
    /// <summary>A real patient's figures never rest on a session that was not real.</summary>
    public bool Counts(SessionRecord session) => session.IsCountable && (session.IsReal || IsSimulated);
}

/// <summary>A unit's patients: every code that has a session, an import or settings of its own.</summary>
internal sealed partial class PatientList(Connection db, string unit, TimeProvider time)
{
    // For more patients than this, reading everybody's recent sessions is quicker than naming each.
    private const int MostNamed = 100;
    private const int DaysOnPage = 183;

    private readonly TimeZoneInfo _zone = time.LocalTimeZone;
    private readonly DateTimeOffset _now = time.GetUtcNow();

    private DateOnly Today => Days.DateOf(_now, _zone);

    /// <summary>By code, with the very code that was asked for first.</summary>
    /// <param name="search">Any part of a code, whatever its case and punctuation; empty for all.</param>
    public List<KnownPatient> Find(string search)
    {
        string wanted = Likeness(search);
        bool Matches(string code) => wanted.Length > 0
            ? Likeness(code).Contains(wanted, StringComparison.Ordinal)
            : code.Contains(search, StringComparison.Ordinal);

        IEnumerable<KnownPatient> found = Known(code: null)
            .Where(patient => Matches(patient.Code))
            .OrderByDescending(patient => patient.Code == search)
            .ThenBy(patient => InCountingOrder(patient.Code), StringComparer.OrdinalIgnoreCase)
            .ThenBy(patient => patient.Code, StringComparer.Ordinal);
        return [.. found];
    }

    /// <summary>Adds each one's recent falls, and keeps their order.</summary>
    public List<PatientView> Describe(List<KnownPatient> patients)
    {
        List<string>? codes = patients.Count <= MostNamed ? patients.ConvertAll(patient => patient.Code) : null;
        Days recent = Days.EndingOn(Today, (int)PatientHistory.OldestDays + 1);
        ILookup<string?, SessionRecord> sessions =
            new SessionRecords(db, _zone, _now).On(recent, unit, codes).ToLookup(session => session.PatientCode);
        return patients.ConvertAll(patient => Describe(patient, sessions[patient.Code]));
    }

    /// <param name="from">Null for six months before the last day.</param>
    /// <param name="to">Null for the day of their last session.</param>
    /// <exception cref="NotFoundException">The unit has no such patient.</exception>
    /// <exception cref="BadInputException">The days end before they begin.</exception>
    public PatientRecord RecordOf(string code, DateOnly? from, DateOnly? to)
    {
        KnownPatient patient = Known(code).SingleOrDefault()
            ?? throw new NotFoundException($"patient with that code in {unit}");
        DateOnly last = to ?? new[] { patient.LastSession ?? Today, from }.Max()!.Value;
        var days = Days.Between(from ?? Days.EndingOn(last, DaysOnPage).From, last);
        List<SessionRecord> sessions = new SessionRecords(db, _zone, _now) { SumsUpOpen = true }.On(days, unit, [code]);
        return new PatientRecord(
            Describe([patient])[0],
            days.From,
            days.To,
            _zone.Id,
            new QualityFigures(sessions.FindAll(patient.Counts)),
            sessions,
            PatientTable.Changes(db, new Patient(unit, code)).ConvertAll(SettingsChange.Of));
    }

    private static PatientView Describe(KnownPatient patient, IEnumerable<SessionRecord> sessions)
    {
        RecentLow[] recent =
        [
            .. sessions
                .Where(session => patient.Counts(session) && session.Summary!.Nadir90 is not null)
                .TakeLast(PatientHistory.MostSessions)
                .Select(session => new RecentLow(session.Date, session.Summary!.LowestMmHg, session.Summary.Nadir90)),
        ];
        int falls = recent.Count(session => session.Nadir90 == true);
        return new PatientView(
            patient.Code,
            patient.LastSession,
            patient.IsSimulated,
            recent.Length,
            falls,
            Nadir.FallsOften(falls, recent.Length),
            recent,
            patient.Settings.LimitMmHg,
            patient.Settings.Access?.Name(),
            patient.Settings.TargetWeightKg);
    }

    private static string Likeness(string code) => string.Concat(code.Where(char.IsLetterOrDigit)).ToUpperInvariant();

    /// <summary>So that p9 comes before p10.</summary>
    private static string InCountingOrder(string code) => Digits().Replace(code, run => run.Value.PadLeft(20, '0'));

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    /// <param name="code">Null for everybody.</param>
    private IEnumerable<KnownPatient> Known(string? code)
    {
        ILookup<string, LastSession> lasts = PatientTable.LastSessions(db, unit, code).ToLookup(last => last.Code);
        Dictionary<string, PatientSettings> settings =
            PatientTable.Standing(db, unit, code).ToDictionary(row => row.Code, row => row.Settings);
        return lasts.Select(own => own.Key)
            .Union(settings.Keys)
            .Select(each => Know(each, [.. lasts[each]], settings.GetValueOrDefault(each, PatientSettings.None)));
    }

    private KnownPatient Know(string code, List<LastSession> lasts, PatientSettings settings)
    {
        List<LastSession> real = lasts.FindAll(last => SourceKinds.IsReal(last.SourceKind));
        bool isSimulated = real.Count == 0 && lasts.Count > 0;
        return new KnownPatient(code, (isSimulated ? lasts : real).Max(DateOf), isSimulated, settings);
    }

    private DateOnly? DateOf(LastSession last) =>
        Days.DateOf(last.Started, last.SourceKind == SourceKinds.Imported ? TimeZoneInfo.Utc : _zone);
}
