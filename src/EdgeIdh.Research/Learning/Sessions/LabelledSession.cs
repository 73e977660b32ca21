using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Outputs;

namespace EdgeIdh.Research.Learning.Sessions;

/// <summary>A session's observations, and what then happened.</summary>
/// <param name="FallS">When systolic pressure first went under the patient's limit (Nadir90/100), if it did.</param>
/// <param name="QuarterFallS">When it first fell by over a quarter, which is the feedback paper's event.</param>
internal sealed record LabelledSession(
    string Name, string Patient, bool Simulated, Observation[] Rows, double? FallS, double? QuarterFallS)
{
    private const int RowsPerMinute = (int)(60 / FeatureRow.EveryS);

    /// <summary>The rows to fit and score: one a minute, until the fall, which then needs no forecast.</summary>
    public int[] ScoredRows { get; } =
    [
        .. Enumerable.Range(1, Rows.Length / RowsPerMinute)
            .Select(minute => minute * RowsPerMinute - 1)
            .Where(row => FallS is null || Rows[row].TimeS < FallS),
    ];

    /// <summary>For each scored row, whether the fall came within the horizon.</summary>
    public bool[] Labels => field ??= [.. ScoredRows.Select(row => FallS - Rows[row].TimeS <= ForecastModel.HorizonS)];

    /// <param name="truth">A simulated session's true pressure each second; null to go by what was measured.</param>
    public static LabelledSession Of(
        string name,
        string patient,
        bool simulated,
        Observation[] rows,
        IReadOnlyList<(double TimeS, double MmHg)>? truth)
    {
        IReadOnlyList<(double TimeS, double MmHg)> pressures = truth ?? MeasuredPressures(rows);
        double? fallS = FindFallS(pressures, rows);
        return new LabelledSession(name, patient, simulated, rows, fallS, FindQuarterFallS(pressures));
    }

    /// <summary>Deals the labels out again at random. Any skill that is left after this is a leak.</summary>
    public static void ShuffleLabels(IReadOnlyList<LabelledSession> sessions)
    {
        bool[] all = [.. sessions.SelectMany(session => session.Labels)];
        new Random(1).Shuffle(all);
        int dealt = 0;
        foreach (bool[] labels in sessions.Select(session => session.Labels))
        {
            all.AsSpan(dealt, labels.Length).CopyTo(labels);
            dealt += labels.Length;
        }
    }

    private static List<(double TimeS, double MmHg)> MeasuredPressures(Observation[] rows)
    {
        static (double TimeS, double MmHg)[] CuffAndBeats(Observation row) =>
            [(Math.Max(0, row.CuffTimeS), row.CuffMmHg), (row.TimeS, row.BeatMmHg)];

        var known = rows.SelectMany(CuffAndBeats).Where(point => !double.IsNaN(point.MmHg));
        return [.. known.Distinct().OrderBy(point => point.TimeS)];
    }

    private static double? FindFallS(IEnumerable<(double TimeS, double MmHg)> pressures, Observation[] rows)
    {
        if (rows.Length == 0)
            return null;

        foreach ((double timeS, double mmHg) in pressures)
        {
            int row = Math.Min(rows.Length - 1, (int)(timeS / FeatureRow.EveryS));
            if (mmHg < rows[row].LimitMmHg)
                return timeS;
        }

        return null;
    }

    /// <summary>Compares each minute's mean with the first minute's.</summary>
    private static double? FindQuarterFallS(IEnumerable<(double TimeS, double MmHg)> pressures)
    {
        double? firstMmHg = null;
        foreach (var minute in pressures.GroupBy(point => Math.Floor(point.TimeS / 60)))
        {
            double meanMmHg = minute.Average(point => point.MmHg);
            firstMmHg ??= meanMmHg;
            if (meanMmHg < 0.75 * firstMmHg)
                return minute.Last().TimeS;
        }

        return null;
    }
}
