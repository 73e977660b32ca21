namespace EdgeIdh.Research.Learning;

/// <param name="Lower">With <paramref name="Upper"/>, the 95% interval from drawing patients again with replacement.</param>
public readonly record struct Interval(double Value, double Lower, double Upper)
{
    /// <summary>Redrawing cannot show how falls vary unless enough patients had one.</summary>
    internal const int LeastPatientsWhoFell = 10;

    /// <param name="byDraw">A value for each of <see cref="Ranking.Draws"/>.</param>
    internal static Interval Of(IEnumerable<double> byDraw)
    {
        double[] values = [.. byDraw], sorted = [.. values.Skip(1).Where(double.IsFinite).Order()];
        double value = values[0];
        return sorted.Length == 0 ? new(value, double.NaN, double.NaN) : new(value, sorted[(int)(0.025 * sorted.Length)], sorted[(int)(0.975 * sorted.Length)]);
    }
}

/// <summary>How well scores put the positive rows first. They are sorted once, so that each redraw of the patients is one pass.</summary>
internal sealed class Ranking
{
    private const int Redraws = 500;

    // Each row's patient, highest score first. Positives are rare, so a pass is mostly plain sums over runs of negatives.
    private readonly int[] _negatives, _positives;
    private readonly List<(int NegativesAbove, int NegativesSoFar, int PositivesSoFar)> _steps = [];

    public Ranking(IEnumerable<(double Score, bool Label, int Patient)> rows)
    {
        (double Score, bool Label, int Patient)[] all = [.. rows];
        (double[] Ranks, int[] Patients) Sorted(bool label)
        {
            (double[] ranks, int[] patients) = ([.. all.Where(row => row.Label == label).Select(row => -row.Score)], [.. all.Where(row => row.Label == label).Select(row => row.Patient)]);
            Array.Sort(ranks, patients);
            return (ranks, patients);
        }

        (double[] negatives, _negatives) = Sorted(label: false);
        (double[] positives, _positives) = Sorted(label: true);
        for (int p = 0, n = 0; p < positives.Length; p++)
        {
            if (p + 1 < positives.Length && positives[p + 1] == positives[p])
                continue;
            while (n < negatives.Length && negatives[n] < positives[p])
                n++;
            int above = n;
            while (n < negatives.Length && negatives[n] == positives[p])
                n++;
            _steps.Add((above, n, p + 1));
        }
    }

    /// <summary>The patients as they are, then redrawn with replacement, unless there is only one. Every call gives the same draws.</summary>
    public static IEnumerable<int[]> Draws(int patients)
    {
        var random = new Random(1);
        for (int draw = 0; draw <= (patients > 1 ? Redraws : 0); draw++)
        {
            int[] counts = new int[patients];
            for (int i = 0; i < patients; i++)
                counts[draw == 0 ? i : random.Next(patients)]++;
            yield return counts;
        }
    }

    /// <summary>The area under the ROC curve, with a tie as half; and the average precision. NaN without both classes.</summary>
    /// <param name="draws">How many times each patient counts.</param>
    public (double Auroc, double Auprc) Areas(int[] draws)
    {
        double Count(ReadOnlySpan<int> patients)
        {
            long count = 0;
            foreach (int patient in patients)
                count += draws[patient];
            return count;
        }

        double positives = 0, negatives = 0, wrongPairs = 0, precisions = 0;
        (int n, int p) = (0, 0);
        foreach ((int above, int negativesSoFar, int positivesSoFar) in _steps)
        {
            (double tiedPositives, double tiedNegatives) = (Count(_positives.AsSpan(p..positivesSoFar)), Count(_negatives.AsSpan(above..negativesSoFar)));
            (positives, negatives) = (positives + tiedPositives, negatives + Count(_negatives.AsSpan(n..above)) + tiedNegatives);
            wrongPairs += tiedPositives * (negatives - tiedNegatives / 2);
            precisions += tiedPositives > 0 ? tiedPositives * positives / (positives + negatives) : 0;
            (n, p) = (negativesSoFar, positivesSoFar);
        }

        negatives += Count(_negatives.AsSpan(n));
        return (1 - wrongPairs / (positives * negatives), negatives > 0 ? precisions / positives : double.NaN);
    }
}
