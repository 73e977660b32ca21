using EdgeIdh.Research.Learning.Scoring;

namespace EdgeIdh.Research.Learning.Comparing;

/// <summary>
/// Asks whether the evidence on trial would have done as well on somebody else. What it added to each patient's
/// log-odds is handed, in whole sessions and minute for minute, to a patient drawn at random. Patients are what can be
/// exchanged: one patient's minutes are alike, and so are their sessions. The labels stay with the rest of the
/// evidence, which is not on trial.
/// </summary>
internal sealed class ShuffleControl
{
    private const double LeastChance = 1e-12;

    private readonly Course[][] _patients;
    private readonly int _positives;
    private readonly int _negatives;

    public ShuffleControl(ScoreSheet sheet, double[] with, double[] without)
    {
        Course CourseOf(SheetSession session, int index)
        {
            int start = sheet.StartOf(index);
            int[] rows = [.. Enumerable.Range(start, session.Labels.Length).Where(IsKnown)];
            return new Course(
                session.Patient,
                Without: Array.ConvertAll(rows, row => LogOdds(without[row])),
                Added: Array.ConvertAll(rows, row => LogOdds(with[row]) - LogOdds(without[row])),
                Labels: Array.ConvertAll(rows, row => session.Labels[row - start]));
        }

        bool IsKnown(int row) => !double.IsNaN(with[row]) && !double.IsNaN(without[row]);

        Course[] courses = [.. sheet.Sessions.Select(CourseOf).Where(course => course.Labels.Length > 0)];
        _patients = [.. courses.GroupBy(course => course.Patient).Select(own => own.ToArray())];
        _positives = courses.Sum(course => course.Labels.Count(label => label));
        _negatives = courses.Sum(course => course.Labels.Length) - _positives;
    }

    /// <summary>The share of arrangements, the true one among them, whose AUROC is as high as the true one's.</summary>
    public double PValue(int shuffles, CancellationToken cancellation)
    {
        var random = new Random(1);
        int[] themselves = [.. Enumerable.Range(0, _patients.Length)];
        int[] DrawDonors(int _)
        {
            int[] donors = [.. themselves];
            random.Shuffle(donors);
            return donors;
        }

        double auroc = Auroc(themselves);
        double[] shuffled = Enumerable.Range(0, shuffles).Select(DrawDonors).MapOnAllCores(Auroc, cancellation);
        return (1.0 + shuffled.Count(each => each >= auroc)) / (1 + shuffles);
    }

    private static double LogOdds(double chance)
    {
        double bounded = Math.Clamp(chance, LeastChance, 1 - LeastChance);
        return Math.Log(bounded / (1 - bounded));
    }

    /// <summary>How many of the sorted scores are under this one.</summary>
    private static int CountUnder(double[] sorted, double score)
    {
        int low = 0;
        int high = sorted.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (sorted[middle] < score)
                low = middle + 1;
            else
                high = middle;
        }

        return low;
    }

    /// <summary>Only the few positive rows are sorted, since this runs once for each shuffle.</summary>
    private double Auroc(int[] donors)
    {
        (double[] positives, double[] negatives) = Scores(donors);
        Array.Sort(positives);
        double wrongPairs = 0;
        foreach (double negative in negatives)
        {
            int under = CountUnder(positives, negative);
            bool isTied = under < positives.Length && positives[under] == negative;
            int tied = isTied ? CountUnder(positives, Math.BitIncrement(negative)) - under : 0;
            wrongPairs += under + tied / 2.0;
        }

        return 1 - wrongPairs / _positives / _negatives;
    }

    /// <summary>
    /// A donor with too few sessions gives them again, and a session that is too short its last minute.
    /// </summary>
    private (double[] Positives, double[] Negatives) Scores(int[] donors)
    {
        double[] positives = new double[_positives];
        double[] negatives = new double[_negatives];
        int positive = 0;
        int negative = 0;
        foreach ((Course[] own, int donor) in _patients.Zip(donors))
        {
            foreach ((int session, Course course) in own.Index())
            {
                double[] added = _patients[donor][session % _patients[donor].Length].Added;
                for (int row = 0; row < course.Labels.Length; row++)
                {
                    double score = course.Without[row] + added[Math.Min(row, added.Length - 1)];
                    if (course.Labels[row])
                        positives[positive++] = score;
                    else
                        negatives[negative++] = score;
                }
            }
        }

        return (positives, negatives);
    }

    /// <summary>A session's rows, in log-odds.</summary>
    private sealed record Course(string Patient, double[] Without, double[] Added, bool[] Labels);
}
