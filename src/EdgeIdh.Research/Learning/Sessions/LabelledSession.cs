using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Outputs;

namespace EdgeIdh.Research.Learning.Sessions;

/// <summary>Why a minute has no label.</summary>
internal enum LeftOut
{
    /// <summary>It then needs no forecast.</summary>
    AfterFall,

    /// <summary>No fall came within the horizon, but an intervention did, and may have prevented one.</summary>
    BeforeIntervention,
    AfterIntervention,
}

/// <param name="Row">Its place among the session's rows.</param>
/// <param name="Label">Whether the fall came within the horizon; null if it is left out.</param>
internal readonly record struct LabelledMinute(int Row, double TimeS, bool? Label, LeftOut? Why);

/// <summary>A session's observations, and what then happened.</summary>
internal sealed class LabelledSession
{
    private const int RowsPerMinute = (int)(60 / FeatureRow.EveryS);

    private readonly PackedRows _rows;

    public LabelledSession(ObservedSession observed, Labelling labelling)
    {
        Name = observed.Name;
        Patient = observed.Patient;
        Simulated = observed.Simulated;
        SignalPath = observed.SignalPath;
        _rows = new PackedRows(observed.Rows);
        TimesS = Array.ConvertAll(observed.Rows, row => row.TimeS);
        LiveScores = observed.LiveScores;
        Labelling = labelling;

        (double TimeS, double MmHg)[] pressures =
            observed.Truth.Length > 0 ? observed.Truth : MeasuredPressures(observed.Rows);
        double? fallS = FindFallS(observed.Rows, pressures);
        InterventionsS = [.. observed.InterventionsS.Where(timeS => fallS is null || timeS < fallS)];
        bool endsAtIntervention = labelling.Interventions == InterventionRule.AsFall && InterventionsS.Length > 0;
        FallS = endsAtIntervention ? InterventionsS[0] : fallS;
        QuarterFallS = FindQuarterFallS(pressures);

        Minutes = [.. Enumerable.Range(1, TimesS.Length / RowsPerMinute).Select(LabelMinute)];
        ScoredRows = [.. Minutes.Where(minute => minute.Label is not null).Select(minute => minute.Row)];
        Labels = [.. Minutes.Select(minute => minute.Label).OfType<bool>()];
    }

    public string Name { get; }

    public string Patient { get; }

    public bool Simulated { get; }

    public string? SignalPath { get; }

    /// <summary>One for each row.</summary>
    public double[] TimesS { get; }

    public ScoreRow[] LiveScores { get; }

    public Labelling Labelling { get; }

    /// <summary>When the end point came, if it did.</summary>
    public double? FallS { get; }

    /// <summary>When pressure first fell by over a quarter, which is the feedback paper's event.</summary>
    public double? QuarterFallS { get; }

    /// <summary>Those that came before pressure fell. Later ones treat the fall, and change no label.</summary>
    public double[] InterventionsS { get; }

    /// <summary>Every whole minute of the session.</summary>
    public LabelledMinute[] Minutes { get; }

    /// <summary>The rows of the minutes that have a label, which are those to fit and score.</summary>
    public int[] ScoredRows { get; }

    /// <summary>One for each of <see cref="ScoredRows"/>.</summary>
    public bool[] Labels { get; }

    private double[] CensoringS => Labelling.Interventions == InterventionRule.LeaveOut ? InterventionsS : [];

    /// <summary>They are unpacked anew each time.</summary>
    public IEnumerable<Observation> ReadRows() => _rows.Read();

    /// <summary>An intervention hides whether an alarm over this span was right.</summary>
    public bool IsNearIntervention(double startS, double endS) =>
        CensoringS.Any(timeS => endS >= timeS - Labelling.HorizonS && startS <= timeS + Labelling.AfterInterventionS);

    private static (double TimeS, double MmHg)[] MeasuredPressures(Observation[] rows)
    {
        static (double TimeS, double MmHg)[] CuffAndBeats(Observation row) =>
            [(Math.Max(0, row.CuffTimeS), row.CuffMmHg), (row.TimeS, row.BeatMmHg)];

        var known = rows.SelectMany(CuffAndBeats).Where(point => !double.IsNaN(point.MmHg));
        return [.. known.Distinct().OrderBy(point => point.TimeS)];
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

    private double? FindFallS(Observation[] rows, (double TimeS, double MmHg)[] pressures)
    {
        if (rows.Length == 0)
            return null;

        foreach ((double timeS, double mmHg) in pressures)
        {
            Observation row = rows[Math.Min(rows.Length - 1, (int)(timeS / FeatureRow.EveryS))];
            double firstMmHg = double.IsNaN(row.FirstCuffMmHg) ? pressures[0].MmHg : row.FirstCuffMmHg;
            if (mmHg < Labelling.FallsUnderMmHg(row.LimitMmHg, firstMmHg))
                return timeS;
        }

        return null;
    }

    /// <param name="minute">From 1.</param>
    private LabelledMinute LabelMinute(int minute)
    {
        int row = minute * RowsPerMinute - 1;
        double timeS = TimesS[row];
        bool falls = FallS - timeS <= Labelling.HorizonS;
        LeftOut? why = WhyLeftOut(timeS, falls);
        return new LabelledMinute(row, timeS, why is null ? falls : null, why);
    }

    private LeftOut? WhyLeftOut(double timeS, bool falls)
    {
        if (timeS >= FallS)
            return LeftOut.AfterFall;
        if (CensoringS.Any(atS => timeS >= atS && timeS - atS <= Labelling.AfterInterventionS))
            return LeftOut.AfterIntervention;

        // A fall that came in spite of the intervention would have come without it.
        if (!falls && CensoringS.Any(atS => atS > timeS && atS - timeS <= Labelling.HorizonS))
            return LeftOut.BeforeIntervention;
        return null;
    }
}
