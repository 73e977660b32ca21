using EdgeIdh.Research.Learning.Scoring;

namespace EdgeIdh.Research.Learning.Comparing;

/// <summary>A risk with some evidence and without it, on the very same rows.</summary>
/// <param name="RowsChanged">Those at which the evidence changed the risk at all.</param>
/// <param name="AurocLoss">What is lost without it.</param>
/// <param name="PValue">See <see cref="ShuffleControl"/>.</param>
public sealed record PairedTest(
    int Rows,
    int RowsBeforeFall,
    int RowsChanged,
    int PatientsWhoFell,
    double AurocWith,
    double AurocWithout,
    Interval AurocLoss,
    int Shuffles,
    double PValue,
    Conclusion Verdict)
{
    public const int UsualShuffles = 199;

    /// <summary>Fewer could never give a p-value of <see cref="HighestPValue"/>.</summary>
    public const int LeastShuffles = 19;

    internal const double HighestPValue = 0.05;

    // A verdict hangs on this interval's lower end, so it is drawn more finely than the others.
    private const int Redraws = 2000;

    /// <summary>
    /// The evidence helps only if two checks agree. The interval asks whether other patients would show the loss too,
    /// but takes the fitted models as given. The control asks whether noise of the same size would do as well.
    /// </summary>
    /// <param name="isFair">
    /// The evidence was there, the labels are true, and no fit saw the patient that it scores.
    /// </param>
    internal static PairedTest Of(
        ScoreSheet sheet, double[] with, double[] without, int shuffles, bool isFair, CancellationToken cancellation)
    {
        ScoredRow[] rows = [.. sheet.RowsOf(with, alsoKnown: without)];
        int changed = rows.Zip(sheet.RowsOf(without, alsoKnown: with)).Count(pair => pair.First != pair.Second);
        int patientsWhoFell = ScoreSheet.CountPatientsWhoFell(rows);
        Comparison comparison = sheet.Compare(with, without, Redraws);
        Interval loss = comparison.AurocGain;
        double pValue = double.IsFinite(loss.Value)
            ? new ShuffleControl(sheet, with, without).PValue(shuffles, cancellation)
            : double.NaN;

        Conclusion verdict = Conclusions.From(isFair, patientsWhoFell, loss);
        if (verdict == Conclusion.Helps && pValue > HighestPValue)
            verdict = Conclusion.NotShown;
        return new PairedTest(
            rows.Length,
            RowsBeforeFall: rows.Count(row => row.Label),
            changed,
            patientsWhoFell,
            AurocWith: comparison.Auroc + loss.Value,
            AurocWithout: comparison.Auroc,
            loss,
            shuffles,
            pValue,
            verdict);
    }
}
