using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Monitoring.Forecasting;

namespace EdgeIdh.Research.Learning;

/// <summary>A session of a cuff table: what was known at each reading, and what then happened.</summary>
internal sealed class LabelledReadings
{
    /// <summary>The usual time between readings, which a high risk halves.</summary>
    private const double RoutineS = 1800;

    private readonly int _fall;

    private LabelledReadings(CuffSession session, PatientHistory history, bool isEarly)
    {
        CuffReading[] readings = session.Readings;
        (Session, IsEarly, Facts, Labels) = (session, isEarly, new CuffFacts[readings.Length], new bool?[readings.Length]);
        _fall = Array.FindIndex(readings, reading => reading.SystolicMmHg < CuffModel.LowMmHg);
        CuffFacts facts = CuffFacts.Before(history);
        for (int i = 0; i < readings.Length; i++)
        {
            Facts[i] = facts = facts.After(readings[i].SystolicMmHg);
            if (i < Watched && IsWithinHorizon(i, i + 1))
                Labels[i] = _fall > 0 && IsWithinHorizon(i, _fall);
        }
    }

    public CuffSession Session { get; }

    /// <summary>It is among the first 60% of its patient's sessions.</summary>
    public bool IsEarly { get; }

    public CuffFacts[] Facts { get; }

    /// <summary>Whether one under 90 followed within 75 minutes. Null from that one on, and where no reading followed in that time.</summary>
    public bool?[] Labels { get; }

    /// <summary>It started at 90 or more and went under it.</summary>
    public bool Falls => _fall > 0;

    /// <summary>How many readings have another after them and come before any under 90.</summary>
    private int Watched => _fall >= 0 ? _fall : Facts.Length - 1;

    /// <summary>Each session's history is its own patient's earlier sessions, and nothing else.</summary>
    public static LabelledReadings[] Of(CuffTable table) => [.. table.Sessions.GroupBy(session => session.Patient).MapOnAllCores(OfPatient).SelectMany(sessions => sessions)];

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

    public double[] Risks(CuffModel model) => Array.ConvertAll(Facts, facts => model.Risk(facts));

    /// <summary>A reading in the 75 minutes before the fall had a high risk.</summary>
    public bool IsFlagged(double[] risks, double threshold) => Falls && Enumerable.Range(0, _fall).Any(i => risks[i] >= threshold && IsWithinHorizon(i, _fall));

    /// <summary>The readings beyond one each half hour, if one is taken each quarter from a high risk until the table's next reading.</summary>
    public double ExtraReadings(double[] risks, double threshold)
    {
        double highS = 0;
        for (int i = 0; i < Watched; i++)
            highS += risks[i] >= threshold ? Session.Readings[i + 1].TimeS - Session.Readings[i].TimeS : 0;
        return highS / RoutineS;
    }

    private static LabelledReadings[] OfPatient(IEnumerable<CuffSession> patient)
    {
        CuffSession[] sessions = [.. patient];
        (double Lowest, double Highest)[] rangesMmHg = [.. sessions.Select(session => (session.Readings.Min(reading => reading.SystolicMmHg), session.Readings.Max(reading => reading.SystolicMmHg)))];
        PatientHistory HistoryAt(int now) => new(sessions[now].Patient, Enumerable.Range(0, now).TakeLast(PatientHistory.MostSessions)
            .Select(past => new PastSession((sessions[now].Started - sessions[past].Started)?.TotalDays ?? double.NaN, rangesMmHg[past].Lowest, rangesMmHg[past].Highest)));

        return [.. sessions.Select((session, i) => new LabelledReadings(session, HistoryAt(i), isEarly: i < sessions.Length * 6 / 10))];
    }

    private bool IsWithinHorizon(int from, int to) => Session.Readings[to].TimeS - Session.Readings[from].TimeS <= CuffModel.HorizonS;
}
