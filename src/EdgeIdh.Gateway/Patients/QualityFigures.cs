using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Reports.Summaries;
using EdgeIdh.Signals;

namespace EdgeIdh.Gateway.Patients;

/// <summary>How often one patient's sessions met Nadir90/100.</summary>
/// <param name="Sessions">Those for which that is known.</param>
internal sealed record PatientFalls(string PatientCode, int Sessions, int Nadir90Sessions, double? Nadir90Percent)
{
    /// <summary>Each patient who has a session to go by.</summary>
    public static IEnumerable<PatientFalls> Among(IEnumerable<SessionRecord> sessions) => sessions
        .Where(session => session is { PatientCode: not null, Summary.Nadir90: not null })
        .GroupBy(session => session.PatientCode!, (code, own) => Of(code, Share.Of(own, figures => figures.Nadir90)));

    public bool IsFrequent() => Nadir.IsFrequent(Nadir90Sessions, Sessions) == true;

    private static PatientFalls Of(string code, Share falls) => new(code, falls.Known, falls.Count, falls.Percent);
}

/// <summary>A count and its denominator.</summary>
internal readonly record struct Share(int Count, int Known)
{
    public double? Percent => Known == 0 ? null : Math.Round(100.0 * Count / Known, 2);

    /// <summary>A session for which the answer is unknown is in neither number.</summary>
    public static Share Of(IEnumerable<SessionRecord> sessions, Func<SessionFigures, bool?> holds)
    {
        bool[] known = [.. sessions.Select(session => holds(session.Summary!)).OfType<bool>()];
        return new Share(known.Count(answer => answer), known.Length);
    }
}

/// <summary>What some sessions add up to. Each <c>…Of</c> is the denominator of the count before it.</summary>
internal record QualityFigures
{
    private readonly Share _nadir90;
    private readonly Share _fall20;
    private readonly Share _kdoqi;
    private readonly Share _ebpg;
    private readonly Share _highRate;
    private readonly Share _missedTarget;
    private readonly Share _frequent;
    private readonly Share _unanswered;
    private readonly double _chairHours;

    /// <param name="sessions">Each has its summary.</param>
    public QualityFigures(IReadOnlyList<SessionRecord> sessions)
    {
        Sessions = sessions.Count;
        ImportedSessions = sessions.Count(session => session.State == SessionState.Imported);
        IncompleteSessions = sessions.Count(IsIncomplete);
        Patients = sessions.Select(session => session.PatientCode).OfType<string>().Distinct().Count();

        _nadir90 = Share.Of(sessions, figures => figures.Nadir90);
        _fall20 = Share.Of(sessions, figures => figures.Fall20);
        _kdoqi = Share.Of(sessions, figures => figures.Kdoqi);
        _ebpg = Share.Of(sessions, figures => figures.Ebpg);
        _highRate = Share.Of(sessions, figures => figures.HighRate);
        _missedTarget = Share.Of(sessions, figures => figures.MissedTarget);

        PatientFalls[] patients = [.. PatientFalls.Among(sessions)];
        _frequent = new Share(patients.Count(patient => patient.IsFrequent()), patients.Length);

        SessionFigures[] watched =
            [.. sessions.Select(session => session.Summary!).Where(each => each.Alarms is not null)];
        Alarms = watched.Sum(figures => figures.Alarms ?? 0);
        AlarmsUnanswered = watched.Sum(figures => figures.AlarmsUnanswered ?? 0);
        _chairHours = watched.Sum(figures => Math.Max(0, figures.DurationS ?? 0)) / 3600;
        _unanswered = new Share(
            watched.Sum(figures => figures.RedAlarmsUnanswered ?? 0), watched.Sum(figures => figures.RedAlarms ?? 0));

        double[] responsesS = [.. watched.SelectMany(figures => figures.RedResponsesS ?? [])];
        MedianResponseS = responsesS.Length == 0 ? null : Math.Round(Statistics.MedianInPlace(responsesS), 3);
        SlowestResponseS = responsesS.Length == 0 ? null : responsesS.Max();
    }

    public int Sessions { get; }

    public int ImportedSessions { get; }

    /// <summary>Abandoned ones too. They count with what is stored of them.</summary>
    public int IncompleteSessions { get; }

    public int Patients { get; }

    public int Nadir90Sessions => _nadir90.Count;

    public int Nadir90Of => _nadir90.Known;

    public double? Nadir90Percent => _nadir90.Percent;

    public int Fall20Sessions => _fall20.Count;

    public int Fall20Of => _fall20.Known;

    public double? Fall20Percent => _fall20.Percent;

    public int KdoqiSessions => _kdoqi.Count;

    public int KdoqiOf => _kdoqi.Known;

    public double? KdoqiPercent => _kdoqi.Percent;

    public int EbpgSessions => _ebpg.Count;

    public int EbpgOf => _ebpg.Known;

    public double? EbpgPercent => _ebpg.Percent;

    public int HighRateSessions => _highRate.Count;

    public int HighRateOf => _highRate.Known;

    public double? HighRatePercent => _highRate.Percent;

    public int MissedTargetSessions => _missedTarget.Count;

    public int MissedTargetOf => _missedTarget.Known;

    public double? MissedTargetPercent => _missedTarget.Percent;

    public int FrequentPatients => _frequent.Count;

    public int FrequentOf => _frequent.Known;

    public double? FrequentPercent => _frequent.Percent;

    public int Alarms { get; }

    public int AlarmsUnanswered { get; }

    /// <summary>Of recorded sessions alone, since an imported one has no alarms.</summary>
    public double ChairHours => Math.Round(_chairHours, 3);

    public double? AlarmsPerChairHour => ChairHours > 0 ? Math.Round(Alarms / _chairHours, 3) : null;

    public int RedAlarms => _unanswered.Known;

    /// <summary>The denominator of the two response times.</summary>
    public int RedAlarmsAnswered => _unanswered.Known - _unanswered.Count;

    public int RedAlarmsUnanswered => _unanswered.Count;

    public double? RedAlarmsUnansweredPercent => _unanswered.Percent;

    public double? MedianResponseS { get; }

    public double? SlowestResponseS { get; }

    public static bool IsIncomplete(SessionRecord session) =>
        session.State is SessionState.Incomplete or SessionState.Abandoned;
}
