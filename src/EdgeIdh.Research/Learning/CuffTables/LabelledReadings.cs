using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Monitoring.Analysis.Forecasting;

namespace EdgeIdh.Research.Learning.CuffTables;

/// <summary>A session of a cuff table: what was known at each reading, and what then happened.</summary>
internal sealed class LabelledReadings
{
    /// <summary>The usual time between readings, which a high risk halves.</summary>
    private const double RoutineS = 1800;

    private readonly int _firstLow;

    private LabelledReadings(CuffSession session, PatientHistory history, bool isEarly)
    {
        CuffReading[] readings = session.Readings;
        Session = session;
        IsEarly = isEarly;
        Facts = new CuffFacts[readings.Length];
        Labels = new bool?[readings.Length];
        _firstLow = Array.FindIndex(readings, reading => reading.SystolicMmHg < CuffFacts.UsualLimitMmHg);
        CuffFacts facts = CuffFacts.Before(history);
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

    public CuffFacts[] Facts { get; }

    /// <summary>
    /// Whether one under 90 followed within 75 minutes. Null from that one on, and where none at all followed so soon.
    /// </summary>
    public bool?[] Labels { get; }

    /// <summary>It started at 90 or more and went under it.</summary>
    public bool Falls => _firstLow > 0;

    /// <summary>How many readings have another after them and come before any under 90.</summary>
    private int WatchedReadings => _firstLow >= 0 ? _firstLow : Facts.Length - 1;

    /// <summary>Each session's history is its own patient's earlier sessions, and nothing else.</summary>
    public static LabelledReadings[] Of(CuffTable table) =>
        [.. table.Sessions.GroupBy(session => session.Patient).MapOnAllCores(OfPatient).SelectMany(own => own)];

    /// <summary>Deals the labels out again at random. Any skill that is left after this is a leak.</summary>
    public static void ShuffleLabels(IReadOnlyList<LabelledReadings> sessions)
    {
        bool[] all = [.. sessions.SelectMany(session => session.Labels).OfType<bool>()];
        new Random(1).Shuffle(all);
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
            for (int later = i + 1; later < readings.Length && IsWithinHorizon(i, later); later++)
                lowestMmHg = double.MinNumber(lowestMmHg, readings[later].SystolicMmHg);
            if (!double.IsNaN(lowestMmHg))
                yield return new OutlookExample(Facts[i], lowestMmHg);
        }
    }

    public double[] Risks(CuffModel model) => Array.ConvertAll(Facts, facts => model.Risk(facts));

    /// <summary>A reading in the 75 minutes before the fall had a high risk.</summary>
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

    private static LabelledReadings[] OfPatient(IEnumerable<CuffSession> patient)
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
        return [.. sessions.Select((session, i) => new LabelledReadings(session, HistoryAt(i), i < earlySessions))];
    }

    private bool IsWithinHorizon(int from, int to) =>
        Session.Readings[to].TimeS - Session.Readings[from].TimeS <= CuffModel.HorizonS;
}
