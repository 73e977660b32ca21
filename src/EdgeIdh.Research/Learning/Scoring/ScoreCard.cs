using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Research.Learning.Scoring;

/// <summary>A baseline on the very rows that a scorer was scored on, and how far the scorer is ahead there.</summary>
public sealed record Comparison(double Auroc, double Auprc, Interval AurocGain);

/// <summary>All that is measured of one scorer.</summary>
/// <param name="Rows">The minutes at which it had a score.</param>
/// <param name="Nadir">Nadir90/100; a hit is an alarm that is raised within the 30 minutes before.</param>
/// <param name="Ansari">Nadir90/100; a hit is any alarm before it, as the ring's paper counts.</param>
/// <param name="Wang">A fall by over a quarter; a hit is any alarm before it, as the feedback paper counts.</param>
/// <param name="AlarmShare">The share of the time before any fall that its alarm was raised.</param>
public sealed record ScoreCard(
    Scorer Scorer,
    int Rows,
    Interval Auroc,
    Interval Auprc,
    Comparison CuffBaseline,
    Comparison EstimateBaseline,
    double Brier,
    IReadOnlyList<CalibrationBin> Calibration,
    AlarmScore Nadir,
    AlarmScore Ansari,
    AlarmScore Wang,
    double AlarmShare)
{
    internal static ScoreCard Of(Scorer scorer, IReadOnlyList<ScoredSession> sessions)
    {
        var bootstrap = new Bootstrap(sessions);
        CurveAreas[] areas = bootstrap.Areas(scorer, alsoKnown: scorer);
        ScoredRow[] rows = [.. bootstrap.RowsOf(scorer, alsoKnown: scorer)];
        bool givesChances = scorer is Scorer.Risk or Scorer.CuffBaseline or Scorer.EstimateBaseline;
        ScoredRow[] chances = givesChances ? rows : [];

        SessionAlarms[] alarms = [.. sessions.Select(each => new SessionAlarms(each.Session, each.Alarms(scorer)))];
        AlarmScore ScoreAlarms(Func<LabelledSession, double?> eventS, double windowS) => AlarmScoring.Score(
            [.. alarms.Select(each => AlarmScoring.Judge(each.Episodes, eventS(each.Session), windowS))]);

        return new ScoreCard(
            scorer,
            rows.Length,
            Auroc: Interval.Of(areas.Select(area => area.Auroc)),
            Auprc: Interval.Of(areas.Select(area => area.Auprc)),
            CuffBaseline: bootstrap.Compare(scorer, Scorer.CuffBaseline),
            EstimateBaseline: bootstrap.Compare(scorer, Scorer.EstimateBaseline),
            Brier: CalibrationBin.Brier(chances),
            Calibration: CalibrationBin.Of(chances),
            Nadir: ScoreAlarms(session => session.FallS, ForecastModel.HorizonS),
            Ansari: ScoreAlarms(session => session.FallS, double.PositiveInfinity),
            Wang: ScoreAlarms(session => session.QuarterFallS, double.PositiveInfinity),
            AlarmShare: alarms.Sum(each => each.RaisedS) / alarms.Sum(each => each.WatchedS));
    }

    private sealed record SessionAlarms(LabelledSession Session, List<Episode> Episodes)
    {
        public double WatchedS => Session.FallS ?? Session.Rows.Length * FeatureRow.EveryS;

        public double RaisedS => Episodes.Sum(alarm => Math.Max(0, Math.Min(alarm.EndS, WatchedS) - alarm.StartS));
    }
}
