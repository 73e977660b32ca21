using EdgeIdh.Research.Learning.Scoring;

namespace EdgeIdh.Research.Learning.Comparing;

/// <summary>A researcher's score at each row of a <see cref="ScoreSheet"/>, or NaN. Higher is more dangerous.</summary>
/// <param name="IsLive">It was sent to the chair, and not brought in a file.</param>
internal sealed record OutsideColumn(string Name, double[] Scores, bool IsLive)
{
    /// <summary>It came as the latest reading, where lower is more dangerous, and was turned round.</summary>
    public bool IsTurned { get; private init; }

    /// <summary>
    /// Only the reading itself is turned. Turning whatever ranks badly would lift pure noise above a half.
    /// </summary>
    /// <param name="lowness">The baseline of that name: the latest reading, negated.</param>
    public OutsideColumn TurnedIfItIs(double[] lowness)
    {
        int[] shared = [.. Enumerable.Range(0, Scores.Length).Where(row => !double.IsNaN(Scores[row] + lowness[row]))];
        bool isReading = shared.Length > 0 && shared.All(row => Math.Abs(Scores[row] + lowness[row]) < 1e-5);
        return isReading ? this with { Scores = Array.ConvertAll(Scores, score => -score), IsTurned = true } : this;
    }
}

/// <summary>How a researcher's own score did, against our labels and baselines.</summary>
/// <param name="LowerIsWorse">It was the latest reading itself.</param>
/// <param name="RowsWithoutScore">Labelled rows that it had no score for. No baseline is scored on them either.</param>
public sealed record OutsideScore(
    bool Live,
    bool LowerIsWorse,
    int Rows,
    int RowsWithoutScore,
    int RowsBeforeFall,
    int PatientsWhoFell,
    Interval Auroc,
    Interval Auprc,
    IReadOnlyDictionary<string, Comparison> Baselines,
    Conclusion Verdict)
{
    /// <param name="isFair">The labels are true, and no baseline was fitted to the patient that it scores.</param>
    internal static OutsideScore Of(
        ScoreSheet sheet, OutsideColumn column, IReadOnlyDictionary<string, double[]> baselines, bool isFair)
    {
        ScoredRow[] rows = [.. sheet.RowsOf(column.Scores)];
        int patientsWhoFell = ScoreSheet.CountPatientsWhoFell(rows);
        CurveAreas[] areas = sheet.Areas(column.Scores);
        var compared = baselines.ToDictionary(each => each.Key, each => sheet.Compare(column.Scores, each.Value));
        Interval[] gains = [.. compared.Values.Where(each => each.Rows > 0).Select(each => each.AurocGain)];
        return new OutsideScore(
            column.IsLive,
            column.IsTurned,
            rows.Length,
            RowsWithoutScore: sheet.Rows - rows.Length,
            RowsBeforeFall: rows.Count(row => row.Label),
            patientsWhoFell,
            Auroc: Interval.Of(areas.Select(area => area.Auroc)),
            Auprc: Interval.Of(areas.Select(area => area.Auprc)),
            compared,
            Conclusions.From(isFair, patientsWhoFell, gains));
    }
}
