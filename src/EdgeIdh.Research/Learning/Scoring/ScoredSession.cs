using EdgeIdh.Methods;
using EdgeIdh.Methods.Feedback;
using EdgeIdh.Methods.MedianHybrid;
using EdgeIdh.Methods.Nippg;
using EdgeIdh.Methods.Ring;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Research.Learning.Scoring;

/// <summary>
/// Whatever can rank moments by danger. The first three give chances; the next are the methods alone.
/// </summary>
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

    /// <summary>The plainest baseline: the latest cuff reading, negated so that higher is worse.</summary>
    LatestReading,
}

/// <summary>Every scorer's score and alarms at each row of a session, from the rows up to it alone.</summary>
internal sealed class ScoredSession
{
    private const double NearLimitMmHg = 10;

    private readonly double[][] _scores;
    private readonly bool[][] _warns;
    private readonly ForecastModel _model;
    private readonly MonitorSettings _settings;

    public ScoredSession(LabelledSession session, ForecastModel model, MonitorSettings settings)
    {
        Session = session;
        _model = model;
        _settings = settings;
        _scores = [.. Enum.GetValues<Scorer>().Select(_ => new double[session.TimesS.Length])];
        _warns = [.. _scores.Select(scores => new bool[scores.Length])];

        var risks = new RiskScorer(model, settings);
        RingRule? ringRule = model.RingClassifier is { } classifier ? new RingRule(classifier) : null;
        foreach ((int i, Observation row) in session.ReadRows().Index())
        {
            void Set(Scorer scorer, double score, bool warns = false)
            {
                _scores[(int)scorer][i] = score;
                _warns[(int)scorer][i] = warns;
            }

            risks.Step(row);
            Set(Scorer.Risk, risks.FusedRisk);
            Set(Scorer.CuffBaseline, risks.RiskFrom(Evidence.Readings));
            Set(Scorer.EstimateBaseline, risks.RiskFrom(Evidence.Readings | Evidence.Pressure));
            Set(Scorer.LatestReading, -row.CuffMmHg, row.CuffMmHg < row.LimitMmHg + NearLimitMmHg);

            NamedValues columns = row.Columns;
            (double Score, bool Holds)? ring = ringRule?.Step(row.TimeS, RingFeatures.From(columns));
            double trendMmHg = columns[MedianHybridMethod.TrendColumn];
            Set(Scorer.Ring, ring?.Score ?? double.NaN, ring?.Holds == true);
            Set(Scorer.Cuff, row.LimitMmHg - row.EstimateMmHg, row.EstimateMmHg < row.LimitMmHg + NearLimitMmHg);
            Set(Scorer.Nippg, 1 - columns[NippgMethod.GlrtColumn], columns[NippgMethod.WarnsColumn] > 0);
            Set(Scorer.MedianHybrid, row.LimitMmHg - trendMmHg, trendMmHg < row.LimitMmHg + NearLimitMmHg);

            // The paper's ROC curve varies the resistance threshold, so resistance is its score.
            Set(Scorer.Feedback, columns[FeedbackMethod.ResistanceColumn], columns[FeedbackMethod.WarnsColumn] > 0);
        }
    }

    public LabelledSession Session { get; }

    /// <summary>NaN where it is unknown.</summary>
    public double[] this[Scorer scorer] => _scores[(int)scorer];

    public static MonitorSettings WithRole(MonitorSettings settings, string method, MethodRole role)
    {
        Dictionary<string, MethodRole> roles = new(settings.Forecast.MethodRoles) { [method] = role };
        return settings with { Forecast = settings.Forecast with { MethodRoles = roles } };
    }

    /// <summary>
    /// The risk at each row from the model's fit to all the other evidence, which may be the cuff's readings alone.
    /// </summary>
    public double[] RiskWithout(string method)
    {
        var risks = new RiskScorer(_model, WithRole(_settings, method, MethodRole.Advisory));
        double RiskAt(Observation row)
        {
            risks.Step(row);
            return double.IsNaN(risks.FusedRisk) ? risks.RiskFrom(Evidence.Readings) : risks.FusedRisk;
        }

        return [.. Session.ReadRows().Select(RiskAt)];
    }

    public double CuffMmHgAt(int row) => -this[Scorer.LatestReading][row];

    public List<Episode> Alarms(Scorer scorer) => scorer switch
    {
        Scorer.Risk => AlarmScoring.Forecasts(this[scorer], _model.Thresholds.Risk),
        Scorer.CuffBaseline => AlarmScoring.Forecasts(this[scorer], _model.Thresholds.CuffBaseline),
        Scorer.EstimateBaseline => AlarmScoring.Forecasts(this[scorer], _model.Thresholds.EstimateBaseline),
        _ => AlarmScoring.Episodes(_warns[(int)scorer], ForecastLatch.EndAfterS),
    };
}
