using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Research.Learning.Scoring;

/// <summary>All that is measured of one scorer.</summary>
/// <param name="Rows">The minutes at which it had a score.</param>
/// <param name="Nadir">The end point; a hit is an alarm that is raised within the horizon before it.</param>
/// <param name="Ansari">The end point; a hit is any alarm before it, as the ring's paper counts.</param>
/// <param name="Wang">A fall by over a quarter; a hit is any alarm before it, as the feedback paper counts.</param>
/// <param name="AlarmShare">The share of the time before any fall that its alarm was raised.</param>
public sealed record ScoreCard(
    Scorer Scorer,
    int Rows,
    Interval Auroc,
    Interval Auprc,
    Comparison LatestReading,
    Comparison CuffBaseline,
    Comparison EstimateBaseline,
    double Brier,
    IReadOnlyList<CalibrationBin> Calibration,
    AlarmScore Nadir,
    AlarmScore Ansari,
    AlarmScore Wang,
    double AlarmShare)
{
    /// <param name="columns">Every scorer's scores on the sheet.</param>
    internal static ScoreCard Of(
        Scorer scorer, IReadOnlyList<ScoredSession> sessions, ScoreSheet sheet, Dictionary<Scorer, double[]> columns)
    {
        double[] scores = columns[scorer];
        CurveAreas[] areas = sheet.Areas(scores);
        ScoredRow[] rows = [.. sheet.RowsOf(scores)];
        bool givesChances = scorer is Scorer.Risk or Scorer.CuffBaseline or Scorer.EstimateBaseline;
        ScoredRow[] chances = givesChances ? rows : [];

        SessionAlarms[] alarms = [.. sessions.Select(each => new SessionAlarms(each.Session, each.Alarms(scorer)))];
        AlarmScore ScoreAlarms(Func<SessionAlarms, SessionOutcome> judge) =>
            AlarmScoring.Score([.. alarms.Select(judge)]);

        return new ScoreCard(
            scorer,
            rows.Length,
            Auroc: Interval.Of(areas.Select(area => area.Auroc)),
            Auprc: Interval.Of(areas.Select(area => area.Auprc)),
            LatestReading: sheet.Compare(scores, columns[Scorer.LatestReading]),
            CuffBaseline: sheet.Compare(scores, columns[Scorer.CuffBaseline]),
            EstimateBaseline: sheet.Compare(scores, columns[Scorer.EstimateBaseline]),
            Brier: CalibrationBin.Brier(chances),
            Calibration: CalibrationBin.Of(chances),
            Nadir: ScoreAlarms(each => AlarmScoring.Judge(each.Episodes, each.Session)),
            Ansari: ScoreAlarms(each => each.JudgeAsPapersDo(each.Session.FallS)),
            Wang: ScoreAlarms(each => each.JudgeAsPapersDo(each.Session.QuarterFallS)),
            AlarmShare: alarms.Sum(each => each.RaisedS) / alarms.Sum(each => each.WatchedS));
    }

    private sealed record SessionAlarms(LabelledSession Session, List<Episode> Episodes)
    {
        public double WatchedS => Session.FallS ?? Session.TimesS.Length * FeatureRow.EveryS;

        public double RaisedS => Episodes.Sum(alarm => Math.Max(0, Math.Min(alarm.EndS, WatchedS) - alarm.StartS));

        public SessionOutcome JudgeAsPapersDo(double? eventS) =>
            AlarmScoring.Judge(Episodes, eventS, double.PositiveInfinity, Session);
    }
}
