using EdgeIdh.Research.Learning.Scoring;

namespace EdgeIdh.Research.Learning.CuffTables;

/// <summary>What asking for early readings would have caught, and cost.</summary>
/// <param name="Threshold">NaN if each group of patients had its own.</param>
/// <param name="Falls">Sessions that start at 90 or more and go under it.</param>
/// <param name="FallsFlagged">Those with a high risk at a reading in the 75 minutes before.</param>
/// <param name="HighShare">The share of the scored readings whose risk was high.</param>
/// <param name="QuietSessionShare">The share of the sessions in which no early reading was asked for.</param>
public sealed record EarlyReadings(
    double Threshold,
    int Falls,
    int FallsFlagged,
    double HighShare,
    double ExtraReadingsPerSession,
    double QuietSessionShare);

/// <summary>One patient's readings ranked among themselves, where knowing who falls often is no help.</summary>
public sealed record PatientScore(
    string Patient, int Rows, int RowsBeforeFall, double Auroc, double LatestReadingAuroc);

/// <summary>All that is measured of <c>cuff_risk</c>, beside the latest reading alone.</summary>
/// <param name="Rows">The readings that have a label.</param>
/// <param name="ByPatient">Those who had readings of both kinds.</param>
public sealed record CuffScores(
    int Rows,
    int RowsBeforeFall,
    Interval Auroc,
    Interval Auprc,
    Interval LatestReadingAuroc,
    Interval LatestReadingAuprc,
    Interval AurocGain,
    double AurocWithoutHistory,
    double Brier,
    IReadOnlyList<CalibrationBin> Calibration,
    EarlyReadings EarlyReadings,
    IReadOnlyList<PatientScore> ByPatient)
{
    // A draw holds a count for every patient, so only a few are in memory at a time.
    private const int DrawsAtOnce = 32;

    internal delegate double ReadingScore(ScoredReadings session, int reading);

    internal static CuffScores Of(ScoredReadings[] sessions, CancellationToken cancellation)
    {
        IGrouping<string, ScoredReadings>[] patients = [.. sessions.GroupBy(session => session.Patient)];
        ScoredRow[] AllRows(ReadingScore score) => [.. patients.SelectMany((own, i) => RowsOf(own, score, i))];

        ScoredRow[] rows = AllRows(Risk);
        ScoredRow[][] rowsByScore = [rows, AllRows(Lowness), AllRows(RiskWithoutHistory)];
        Ranking[] rankings = rowsByScore.MapOnAllCores(each => new Ranking(each), cancellation);
        CurveAreas[] ours = AreasByDraw(rankings[0], patients.Length, cancellation);
        CurveAreas[] latest = AreasByDraw(rankings[1], patients.Length, cancellation);
        return new CuffScores(
            Rows: rows.Length,
            RowsBeforeFall: rows.Count(row => row.Label),
            Auroc: Interval.Of(ours.Select(areas => areas.Auroc)),
            Auprc: Interval.Of(ours.Select(areas => areas.Auprc)),
            LatestReadingAuroc: Interval.Of(latest.Select(areas => areas.Auroc)),
            LatestReadingAuprc: Interval.Of(latest.Select(areas => areas.Auprc)),
            AurocGain: Interval.Of(ours.Zip(latest, (own, baseline) => own.Auroc - baseline.Auroc)),
            AurocWithoutHistory: rankings[2].Areas(Ranking.Draws(patients.Length).First()).Auroc,
            Brier: CalibrationBin.Brier(rows),
            Calibration: CalibrationBin.Of(rows),
            EarlyReadings: CountEarlyReadings(sessions),
            ByPatient: patients.Where(HasBothLabels).MapOnAllCores(ScoreWithinPatient, cancellation));
    }

    internal static double Risk(ScoredReadings session, int reading) => session.Risks[reading];

    internal static double RiskWithoutHistory(ScoredReadings session, int reading) =>
        session.RisksWithoutHistory[reading];

    internal static double Lowness(ScoredReadings session, int reading) => -session.Labelled.Facts[reading].LatestMmHg;

    /// <summary>The readings that have a label.</summary>
    internal static IEnumerable<ScoredRow> RowsOf(
        IEnumerable<ScoredReadings> sessions, ReadingScore score, int patient = 0)
    {
        foreach (ScoredReadings session in sessions)
        {
            for (int reading = 0; reading < session.Risks.Length; reading++)
            {
                if (session.Labelled.Labels[reading] is { } label)
                    yield return new ScoredRow(score(session, reading), label, patient);
            }
        }
    }

    private static CurveAreas[] AreasByDraw(Ranking ranking, int patients, CancellationToken cancellation)
    {
        IEnumerable<int[][]> batches = Ranking.Draws(patients).Chunk(DrawsAtOnce);
        return [.. batches.SelectMany(draws => draws.MapOnAllCores(ranking.Areas, cancellation))];
    }

    private static bool HasBothLabels(IEnumerable<ScoredReadings> own) =>
        own.Any(each => each.Labelled.Labels.Contains(true)) && own.Any(each => each.Labelled.Labels.Contains(false));

    private static PatientScore ScoreWithinPatient(IGrouping<string, ScoredReadings> own)
    {
        ScoredRow[] rows = [.. RowsOf(own, Risk)];
        double auroc = new Ranking(rows).Areas([1]).Auroc;
        double latestReadingAuroc = new Ranking(RowsOf(own, Lowness)).Areas([1]).Auroc;
        return new PatientScore(own.Key, rows.Length, rows.Count(row => row.Label), auroc, latestReadingAuroc);
    }

    private static EarlyReadings CountEarlyReadings(ScoredReadings[] sessions)
    {
        static double IsHigh(ScoredReadings each, int reading) => each.Risks[reading] >= each.Threshold ? 1 : 0;

        double[] extra = [.. sessions.Select(each => each.Labelled.ExtraReadings(each.Risks, each.Threshold))];
        bool hasOneThreshold = sessions.All(each => each.Threshold == sessions[0].Threshold);
        return new EarlyReadings(
            Threshold: hasOneThreshold ? sessions[0].Threshold : double.NaN,
            Falls: sessions.Count(each => each.Labelled.Falls),
            FallsFlagged: sessions.Count(each => each.Labelled.IsFlagged(each.Risks, each.Threshold)),
            HighShare: RowsOf(sessions, IsHigh).Select(row => row.Score).DefaultIfEmpty(double.NaN).Average(),
            ExtraReadingsPerSession: extra.Average(),
            QuietSessionShare: extra.Average(count => count == 0 ? 1.0 : 0));
    }
}
