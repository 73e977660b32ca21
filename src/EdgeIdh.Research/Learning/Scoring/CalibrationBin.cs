namespace EdgeIdh.Research.Learning.Scoring;

/// <summary>The rows whose chance lay in a range: their mean chance, and the share that a fall followed.</summary>
public sealed record CalibrationBin(double From, double To, int Rows, double Predicted, double Observed)
{
    private static readonly double[] Edges = [0, 0.01, 0.03, 0.1, 0.3, 0.6, 1];

    internal static CalibrationBin[] Of(ScoredRow[] chances) =>
        [.. chances.GroupBy(UpperEdgeOf).OrderBy(bin => bin.Key).Select(Summarise)];

    /// <summary>The mean squared miss; NaN with no rows.</summary>
    internal static double Brier(ScoredRow[] chances) =>
        chances.Sum(row => Math.Pow(row.Score - Outcome(row), 2)) / chances.Length;

    private static int UpperEdgeOf(ScoredRow row) => Array.FindIndex(Edges, 1, edge => row.Score <= edge);

    private static double Outcome(ScoredRow row) => row.Label ? 1 : 0;

    private static CalibrationBin Summarise(IGrouping<int, ScoredRow> bin) =>
        new(Edges[bin.Key - 1], Edges[bin.Key], bin.Count(), bin.Average(row => row.Score), bin.Average(Outcome));
}
