namespace EdgeIdh.Research.Learning.Scoring;

/// <summary>One moment's score, and whether a fall followed it.</summary>
/// <param name="Patient">Their place in a draw.</param>
internal readonly record struct ScoredRow(double Score, bool Label, int Patient = 0);

/// <summary>The area under the ROC curve, with a tie as half, and the average precision.</summary>
internal readonly record struct CurveAreas(double Auroc, double Auprc);

/// <summary>
/// How well scores put the positive rows first. They are sorted once, so that each redraw of the patients is one pass.
/// </summary>
internal sealed class Ranking
{
    public const int UsualRedraws = 500;

    // Each row's patient, highest score first. Positives are rare, so a pass is mostly sums over runs of negatives.
    private readonly int[] _negatives;
    private readonly int[] _positives;
    private readonly List<Step> _steps = [];

    public Ranking(IEnumerable<ScoredRow> rows)
    {
        ScoredRow[] all = [.. rows];
        (double[] negativeRanks, _negatives) = Sort([.. all.Where(row => !row.Label)]);
        (double[] positiveRanks, _positives) = Sort([.. all.Where(row => row.Label)]);

        int negatives = 0;
        for (int positive = 0; positive < positiveRanks.Length; positive++)
        {
            double rank = positiveRanks[positive];
            bool isTiedWithNext = positive + 1 < positiveRanks.Length && positiveRanks[positive + 1] == rank;
            if (isTiedWithNext)
                continue;

            while (negatives < negativeRanks.Length && negativeRanks[negatives] < rank)
                negatives++;
            int negativesAbove = negatives;
            while (negatives < negativeRanks.Length && negativeRanks[negatives] == rank)
                negatives++;
            _steps.Add(new Step(negativesAbove, negatives, positive + 1));
        }
    }

    /// <summary>
    /// How many times each patient counts: first as they are, then redrawn with replacement, unless there is only one.
    /// Every call gives the same draws.
    /// </summary>
    public static IEnumerable<int[]> Draws(int patients, int redraws = UsualRedraws)
    {
        yield return [.. Enumerable.Repeat(1, patients)];
        if (patients < 2)
            yield break;

        var random = new Random(1);
        for (int draw = 0; draw < redraws; draw++)
        {
            int[] counts = new int[patients];
            for (int i = 0; i < patients; i++)
                counts[random.Next(patients)]++;
            yield return counts;
        }
    }

    /// <summary>NaN without both classes.</summary>
    /// <param name="draw">How many times each patient counts.</param>
    public CurveAreas Areas(int[] draw)
    {
        double positives = 0;
        double negatives = 0;
        double wrongPairs = 0;
        double precisions = 0;
        Step last = default;
        foreach (Step step in _steps)
        {
            double tiedPositives = Count(_positives.AsSpan(last.PositivesSoFar..step.PositivesSoFar), draw);
            double tiedNegatives = Count(_negatives.AsSpan(step.NegativesAbove..step.NegativesSoFar), draw);
            positives += tiedPositives;
            negatives += Count(_negatives.AsSpan(last.NegativesSoFar..step.NegativesAbove), draw) + tiedNegatives;
            wrongPairs += tiedPositives * (negatives - tiedNegatives / 2);
            if (tiedPositives > 0)
                precisions += tiedPositives * positives / (positives + negatives);
            last = step;
        }

        negatives += Count(_negatives.AsSpan(last.NegativesSoFar), draw);
        double auprc = negatives > 0 ? precisions / positives : double.NaN;
        return new CurveAreas(1 - wrongPairs / (positives * negatives), auprc);
    }

    private static (double[] Ranks, int[] Patients) Sort(ScoredRow[] rows)
    {
        double[] ranks = Array.ConvertAll(rows, row => -row.Score);
        int[] patients = Array.ConvertAll(rows, row => row.Patient);
        Array.Sort(ranks, patients);
        return (ranks, patients);
    }

    private static double Count(ReadOnlySpan<int> patients, int[] draw)
    {
        long count = 0;
        foreach (int patient in patients)
            count += draw[patient];
        return count;
    }

    /// <summary>A score that some positive rows share, as places in the two sorted lists.</summary>
    private readonly record struct Step(int NegativesAbove, int NegativesSoFar, int PositivesSoFar);
}
