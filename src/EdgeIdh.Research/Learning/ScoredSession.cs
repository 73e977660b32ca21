using EdgeIdh.Methods.Nippg;
using EdgeIdh.Monitoring.Forecasting;

namespace EdgeIdh.Research.Learning;

/// <summary>Whatever can rank moments by danger. The first three give chances; the rest are the methods alone.</summary>
public enum Scorer
{
    Risk,

    /// <summary>Sees only cuff readings, the patient's history and the time into the session.</summary>
    CuffBaseline,

    /// <summary>Also sees the continuous pressure.</summary>
    EstimateBaseline,
    Ring,
    Cuff,
    Nippg,
    MedianHybrid,
    Feedback,
}

/// <summary>Every scorer's score and alarms at each row of a session, from the rows up to it alone.</summary>
internal sealed class ScoredSession
{
    private const double NearLimitMmHg = 10;

    private readonly double[][] _scores;
    private readonly bool[][] _warns;
    private readonly Thresholds _thresholds;

    public ScoredSession(LabelledSession session, ForecastModel model, ForecastSettings settings)
    {
        Session = session;
        _thresholds = model.Thresholds;
        _scores = [.. Enum.GetValues<Scorer>().Select(_ => new double[session.Rows.Length])];
        _warns = [.. _scores.Select(scores => new bool[scores.Length])];

        var inputs = new InputTracker(model.RingClassifier, settings.CuffModel);
        double RiskBy(RiskFit? fit) => fit is null ? double.NaN : model.Risk(fit, inputs.Values);

        for (int i = 0; i < session.Rows.Length; i++)
        {
            void Set(Scorer scorer, double score, bool warns = false)
            {
                _scores[(int)scorer][i] = score;
                _warns[(int)scorer][i] = warns;
            }

            Observation row = session.Rows[i];
            inputs.Step(row);
            Set(Scorer.Risk, RiskBy(model.FusedFit(inputs.Known & settings.Sources(row))));
            Set(Scorer.CuffBaseline, RiskBy(model.FitFor(inputs.Known & Evidence.Readings)));
            Set(Scorer.EstimateBaseline, RiskBy(model.FitFor(inputs.Known & (Evidence.Readings | Evidence.Pressure))));
            Set(Scorer.Ring, inputs.Ring?.Score ?? double.NaN, inputs.Ring?.Holds == true);
            Set(Scorer.Cuff, row.LimitMmHg - row.EstimateMmHg, row.EstimateMmHg < row.LimitMmHg + NearLimitMmHg);
            Set(Scorer.Nippg, 1 - row.Glrt, row.Glrt < NippgResult.RiskBelow);
            Set(Scorer.MedianHybrid, row.LimitMmHg - row.TrendMmHg, row.TrendMmHg < row.LimitMmHg + NearLimitMmHg);

            // The paper's ROC curve varies the resistance threshold, so resistance is its score.
            Set(Scorer.Feedback, row.PvrPercent, row.FeedbackRuleHolds > 0);
        }
    }

    public LabelledSession Session { get; }

    /// <summary>NaN where it is unknown.</summary>
    public double[] this[Scorer scorer] => _scores[(int)scorer];

    /// <summary>The scored minutes at which a scorer, and any other that is named, had a score.</summary>
    public IEnumerable<ScoredRow> RowsOf(Scorer scorer, int patient, Scorer? alsoKnown = null)
    {
        double[] scores = this[scorer];
        double[] others = this[alsoKnown ?? scorer];
        foreach ((int row, bool label) in Session.ScoredRows.Zip(Session.Labels))
        {
            if (!double.IsNaN(scores[row]) && !double.IsNaN(others[row]))
                yield return new ScoredRow(scores[row], label, patient);
        }
    }

    public List<Episode> Alarms(Scorer scorer) => scorer switch
    {
        Scorer.Risk => AlarmScoring.Forecasts(this[scorer], _thresholds.Risk),
        Scorer.CuffBaseline => AlarmScoring.Forecasts(this[scorer], _thresholds.CuffBaseline),
        Scorer.EstimateBaseline => AlarmScoring.Forecasts(this[scorer], _thresholds.EstimateBaseline),
        _ => AlarmScoring.Episodes(_warns[(int)scorer], ForecastLatch.EndAfterS),
    };
}
