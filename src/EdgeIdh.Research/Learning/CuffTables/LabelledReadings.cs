using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Safety;
using EdgeIdh.Research.Learning.Scoring;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Research.Learning.CuffTables;

/// <summary>A session of a cuff table: what was known at each reading, and what then happened.</summary>
internal sealed class LabelledReadings
{
    /// <summary>The usual time between readings, which a high risk halves.</summary>
    private const double RoutineS = 1800;

    private readonly int _firstLow;

    private LabelledReadings(
        CuffSession session, PatientHistory history, bool isEarly, double limitMmHg, double horizonS)
    {
        CuffReading[] readings = session.Readings;
        Session = session;
        IsEarly = isEarly;
        HorizonS = horizonS;
        Facts = new CuffFacts[readings.Length];
        Labels = new bool?[readings.Length];
        _firstLow = Array.FindIndex(readings, reading => reading.SystolicMmHg < limitMmHg);
        CuffFacts facts = CuffFacts.Before(history, limitMmHg);
        for (int i = 0; i < readings.Length; i++)
        {
            facts = facts.After(readings[i].SystolicMmHg);
            Facts[i] = facts;
            if (i < WatchedReadings && IsWithinHorizon(i, i + 1))
                Labels[i] = _firstLow > 0 && IsWithinHorizon(i, _firstLow);
        }
    }

    public CuffSession Session { get; }

    /// <summary>It is among the first 60% of its patient's sessions.</summary>
    public bool IsEarly { get; }

    public double HorizonS { get; }

    public CuffFacts[] Facts { get; }

    /// <summary>
    /// Whether the fall came within the horizon. Null from the fall on, and where no reading at all followed so soon.
    /// </summary>
    public bool?[] Labels { get; }

    /// <summary>It reached the end point, though not at its first reading.</summary>
    public bool Falls => _firstLow > 0;

    /// <summary>How many readings have another after them and come before any fall.</summary>
    private int WatchedReadings => _firstLow >= 0 ? _firstLow : Facts.Length - 1;

    /// <summary>Each session's history is its own patient's earlier sessions, and nothing else.</summary>
    /// <param name="alarms">They give each session its limit, where that is the end point.</param>
    public static LabelledReadings[] Of(CuffTable table, Labelling? labelling = null, AlarmSettings? alarms = null)
    {
        LabelledReadings[] Label(IEnumerable<CuffSession> own) =>
            OfPatient(own, labelling ?? Labelling.UsualForTables, alarms ?? new AlarmSettings());

        return [.. table.Sessions.GroupBy(session => session.Patient).MapOnAllCores(Label).SelectMany(own => own)];
    }

    public static void ShuffleLabels(IReadOnlyList<LabelledReadings> sessions)
    {
        string[] patients =
            [.. sessions.SelectMany(each => each.Labels.OfType<bool>().Select(_ => each.Session.Patient))];
        int falls = sessions.Sum(each => each.Labels.Count(label => label == true));
        bool[] all = LabelShuffle.Deal(patients, falls);
        int dealt = 0;
        foreach (bool?[] labels in sessions.Select(session => session.Labels))
        {
            for (int i = 0; i < labels.Length; i++)
                labels[i] = labels[i] is null ? null : all[dealt++];
        }
    }

    /// <summary>Each reading that another follows within 75 minutes, those after a fall too.</summary>
    public IEnumerable<OutlookExample> Examples()
    {
        CuffReading[] readings = Session.Readings;
        for (int i = 0; i < readings.Length; i++)
        {
            double lowestMmHg = double.NaN;
            double untilS = readings[i].TimeS + CuffModel.HorizonS;
            for (int later = i + 1; later < readings.Length && readings[later].TimeS <= untilS; later++)
                lowestMmHg = double.MinNumber(lowestMmHg, readings[later].SystolicMmHg);
            if (!double.IsNaN(lowestMmHg))
                yield return new OutlookExample(Facts[i], lowestMmHg);
        }
    }

    public double[] Risks(CuffModel model) => Array.ConvertAll(Facts, facts => model.ChanceUnderLimit(facts, HorizonS));

    public SheetSession OnSheet() => new(
        Session.Patient,
        Session.Name,
        TimesS: Array.ConvertAll(Session.Readings, reading => reading.TimeS),
        ScoredRows: [.. Enumerable.Range(0, Labels.Length).Where(reading => Labels[reading] is not null)],
        Labels: [.. Labels.OfType<bool>()]);

    /// <summary>A reading within the horizon before the fall had a high risk.</summary>
    public bool IsFlagged(double[] risks, double threshold) =>
        Falls && Enumerable.Range(0, _firstLow).Any(i => risks[i] >= threshold && IsWithinHorizon(i, _firstLow));

    /// <summary>
    /// The readings beyond one each half hour, if one is taken each quarter from a high risk until the table's next.
    /// </summary>
    public double ExtraReadings(double[] risks, double threshold)
    {
        double highS = 0;
        for (int i = 0; i < WatchedReadings; i++)
        {
            if (risks[i] >= threshold)
                highS += Session.Readings[i + 1].TimeS - Session.Readings[i].TimeS;
        }

        return highS / RoutineS;
    }

    private static LabelledReadings[] OfPatient(
        IEnumerable<CuffSession> patient, Labelling labelling, AlarmSettings alarms)
    {
        CuffSession[] sessions = [.. patient];
        double[] lowestMmHg = [.. sessions.Select(session => session.Readings.Min(reading => reading.SystolicMmHg))];
        double[] highestMmHg = [.. sessions.Select(session => session.Readings.Max(reading => reading.SystolicMmHg))];
        PatientHistory HistoryAt(int now)
        {
            double DaysSince(int past) => (sessions[now].Started - sessions[past].Started)?.TotalDays ?? double.NaN;

            return new PatientHistory(sessions[now].Patient, Enumerable.Range(0, now)
                .TakeLast(PatientHistory.MostSessions)
                .Select(past => new PastSession(DaysSince(past), lowestMmHg[past], highestMmHg[past])));
        }

        int earlySessions = sessions.Length * 6 / 10;
        LabelledReadings Label(CuffSession session, int i)
        {
            double firstMmHg = session.Readings[0].SystolicMmHg;
            double limitMmHg = labelling.FallsUnderMmHg(alarms.LimitMmHg(firstMmHg), firstMmHg);
            return new LabelledReadings(session, HistoryAt(i), i < earlySessions, limitMmHg, labelling.HorizonS);
        }

        return [.. sessions.Select(Label)];
    }

    private bool IsWithinHorizon(int from, int to) =>
        Session.Readings[to].TimeS - Session.Readings[from].TimeS <= HorizonS;
}
