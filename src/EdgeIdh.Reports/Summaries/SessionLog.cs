using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Reports.Summaries;

/// <summary>
/// A session's events as they finally stand. It is the one place that follows withdrawals and corrections, so the
/// report and the clinical record cannot differ on them. Give it events and rows in the session's order.
/// </summary>
internal sealed class SessionLog
{
    // A chair that lost its place can give two readings one number, and neither may hide the other.
    private readonly OrderedDictionary<(int Number, double MmHg), Logged<CuffJudged>> _readings = [];
    private readonly Dictionary<(int Number, double MmHg), double> _enteredS = [];
    private readonly List<Period> _whileSlipsStood = [];
    private readonly AlarmHistory _alarms = new();
    private readonly List<Logged<SessionEvent>> _others = [];
    private readonly List<PatientRestated> _patients = [];
    private AccessType? _access;
    private double _nowS;

    public LimitHistory Limits { get; } = new();

    public FluidLog Fluid { get; } = new();

    /// <summary>Beats can raise <c>low_pressure</c> too, and they are not all on record.</summary>
    public bool MeasuresBeats { get; set; }

    /// <summary>The last that the chair was told.</summary>
    public string? PatientCode => _patients.LastOrDefault()?.PatientCode;

    /// <summary>Null unless somebody has said which it is.</summary>
    public AccessType? Access => _access == AccessType.Unknown ? null : _access;

    /// <summary>By number, withdrawn ones included.</summary>
    public IEnumerable<Logged<CuffJudged>> Readings => _readings.Values.OrderBy(reading => reading.Event.Number);

    /// <summary>In time order. A reading that mends another has that one's time.</summary>
    public IEnumerable<Logged<CuffJudged>> StandingReadings =>
        Readings.Where(reading => !reading.IsWithdrawn).OrderBy(reading => reading.TimeS);

    /// <summary>All but readings and alarms.</summary>
    public IReadOnlyList<Logged<SessionEvent>> Others => _others;

    public int Count => _readings.Count + _alarms.Changes.Count + _others.Count;

    public void Add(SessionEvent happened, DateTimeOffset? time)
    {
        _nowS = double.MaxNumber(_nowS, happened.TimeS);
        Fluid.Add(happened, time);
        switch (happened)
        {
            case CuffJudged reading:
                AddReading(reading, time);
                return;
            case AlarmChanged change:
                _alarms.Add(new Logged<AlarmChanged>(change, time));
                return;
            case SessionStarted started:
                _patients.Add(new PatientRestated(started.TimeS, started.PatientCode, started.HistorySessions));
                _access = started.Access;
                break;
            case AccessRestated restated:
                _access = restated.Access;
                break;
            case LimitChanged limit:
                Limits.Add(limit.TimeS, limit.SystolicMmHg);
                break;
            case CareNote note:
                AddNote(note, time);
                return;
            case PatientRestated patient:
                _patients.Add(patient);
                break;
        }

        _others.Add(new Logged<SessionEvent>(happened, time));
    }

    /// <summary>Give these after all of the chair's events.</summary>
    public void AddGatewayAlarm(AlarmChanged change, DateTimeOffset time) =>
        _alarms.AddFromGateway(new Logged<AlarmChanged>(change, time));

    public void AddFeatures(double timeS, Field[] row)
    {
        _nowS = Math.Max(_nowS, timeS);
        MeasuresBeats |= row.FollowsBeats();
        Fluid.AddFeatures(timeS, row);
        if (row.Number("limit_mmhg") is { } limitMmHg)
            Limits.Add(timeS, limitMmHg);
    }

    /// <summary>In the order that they were noted, withdrawn ones included.</summary>
    public IEnumerable<Logged<T>> Notes<T>() where T : CareNote => _others
        .Where(each => each.Event is T)
        .Select(each => new Logged<T>((T)each.Event, each.Time, each.IsWithdrawn));

    public IEnumerable<T> StandingNotes<T>() where T : CareNote =>
        Notes<T>().Where(each => !each.IsWithdrawn).Select(each => each.Event);

    public FluidSummary SummariseFluid() =>
        Fluid.Summarise([.. StandingNotes<ActionNoted>().Where(action => action.IsSaline)]);

    /// <summary>Every change of every alarm, in order.</summary>
    public Logged<AlarmChanged>[] AlarmChanges()
    {
        IEnumerable<Logged<AlarmChanged>> ofSlips =
            Episodes().Where(episode => episode.IsWithdrawn).SelectMany(episode => episode.Changes);
        var withdrawn = new HashSet<object>(ofSlips, ReferenceEqualityComparer.Instance);
        bool IsWithdrawn(Logged<AlarmChanged> change) => change.Event.Withdrawn || withdrawn.Contains(change);

        return [.. _alarms.Changes.Select(change => change with { IsWithdrawn = IsWithdrawn(change) })];
    }

    /// <summary>In the order that they were raised, withdrawn ones included.</summary>
    public AlarmEpisode[] Episodes()
    {
        AlarmEpisode[] episodes = [.. _alarms.Episodes];
        foreach (AlarmEpisode episode in episodes)
            episode.IsWithdrawn = CameOfSlip(episode);
        return episodes;
    }

    public AlarmEpisode[] StandingEpisodes(Alarm alarm) =>
        [.. Episodes().Where(episode => episode.Is(alarm) && !episode.IsWithdrawn)];

    /// <param name="patientCode">Whose session it has turned out to be.</param>
    public RiskGaps RiskGaps(string? patientCode)
    {
        List<Period> anotherPatient = [];
        for (int i = 0; i < _patients.Count; i++)
        {
            double untilS = i + 1 < _patients.Count ? _patients[i + 1].TimeS : _nowS;
            if (_patients[i].HistorySessions > 0 && _patients[i].PatientCode != patientCode)
                anotherPatient.Add(new Period(_patients[i].TimeS, untilS));
        }

        return new RiskGaps([.. _whileSlipsStood], anotherPatient);
    }

    /// <summary>The session ran for a time under a code that is not this patient's.</summary>
    public bool HadAnotherCode(string? patientCode) =>
        _patients.Any(patient => patient.PatientCode is not null && patient.PatientCode != patientCode);

    /// <summary>A reading that is judged again keeps the time and the name with which it was entered.</summary>
    private void AddReading(CuffJudged reading, DateTimeOffset? time)
    {
        (int, double) key = (reading.Number, reading.SystolicMmHg);
        Logged<CuffJudged>? earlier = _readings.GetValueOrDefault(key);
        _enteredS.TryAdd(key, _nowS);
        if (reading.IsWithdrawn && earlier is { IsWithdrawn: false })
            _whileSlipsStood.Add(new Period(_enteredS[key], _nowS));

        CuffJudged standing = earlier is null ? reading : reading with { By = earlier.Event.By };
        _readings[key] = new Logged<CuffJudged>(standing, earlier?.Time ?? time, reading.IsWithdrawn);
    }

    /// <summary>A note that comes again keeps its place, and the time and the name with which it was entered.</summary>
    private void AddNote(CareNote note, DateTimeOffset? time)
    {
        bool IsSameNote(Logged<SessionEvent> each) =>
            each.Event is CareNote { Number: > 0 } other && other.Type == note.Type && other.Number == note.Number;

        int index = _others.FindIndex(IsSameNote);
        if (index < 0)
            _others.Add(new Logged<SessionEvent>(note, time, note.Withdrawn));
        else
            _others[index] = _others[index] with { IsWithdrawn = note.Withdrawn };
    }

    /// <summary>
    /// The chair says so if the withdrawal ends the alarm. One that had already ended, or that an older chair raised,
    /// came of a slip if every reading that was low while it lasted has been withdrawn.
    /// </summary>
    private bool CameOfSlip(AlarmEpisode episode)
    {
        if (episode.Cleared is { Event.Withdrawn: true })
            return true;
        if (MeasuresBeats || !episode.Is(Alarm.LowPressure))
            return false;

        // A row, and so the limit, can lag a reading by one interval.
        var period = new Period(episode.FromS - FeatureRows.EveryS, episode.ToS + FeatureRows.EveryS);
        double? limitMmHg = Limits.HighestDuring(period);
        bool WasLowDuringIt(IEnumerable<Logged<CuffJudged>> inTimeOrder) => inTimeOrder
            .Where(reading => reading.TimeS <= period.FromS)
            .TakeLast(1)
            .Concat(inTimeOrder.Where(reading => reading.TimeS > period.FromS && reading.TimeS <= episode.ToS))
            .Any(reading => reading.Event.SystolicMmHg < limitMmHg);

        return WasLowDuringIt(Readings.OrderBy(reading => reading.TimeS)) && !WasLowDuringIt(StandingReadings);
    }
}
