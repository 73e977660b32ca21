using EdgeIdh.Research.Learning.Comparing;
using EdgeIdh.Research.Learning.Fitting;
using EdgeIdh.Research.Learning.Scoring;
using Exponential = MathNet.Numerics.Distributions.Exponential;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace EdgeIdh.Tests.Learning;

/// <summary>
/// A study whose features are drawn directly: one that stands for the cuff, and one for the ring. Each is normal, with
/// a level for the patient and a slow wander, and moves by a known step in the 30 minutes before a fall. So the best
/// AUROC with the ring and without has a closed form. The folds, the fits and the verdict are the product's.
/// </summary>
/// <param name="FallShare">About this share of sessions fall, and some patients far more often than others.</param>
/// <param name="CuffAuroc">The best that can be had without the ring.</param>
/// <param name="RingGain">What the ring truly adds to that.</param>
internal sealed record DrawnStudy(int Patients, int SessionsEach, double FallShare, double CuffAuroc, double RingGain)
{
    // A row each ten minutes keeps it quick. Minutes so close together would add little, since they are so alike.
    private const int RowEveryMin = 10;
    private const double PatientDeviation = 0.5;
    private const double WanderMemory = 0.8;

    /// <summary>The size and the effect that the manual plans for.</summary>
    public static DrawnStudy Planned { get; } = new(60, 25, FallShare: 1 / 15.0, CuffAuroc: 0.8, RingGain: 0.05);

    /// <summary>The ring repeats the cuff with noise: it foresees falls, and adds nothing.</summary>
    public bool RingEchoesCuff { get; init; }

    public static PairedTest Judge((ScoreSheet Sheet, double[] With, double[] Without) study) => PairedTest.Of(
        study.Sheet, study.With, study.Without, PairedTest.UsualShuffles, isFair: true, CancellationToken.None);

    public (ScoreSheet Sheet, double[] With, double[] Without) Draw(int seed)
    {
        var random = new Random(seed);
        Session[] sessions =
            [.. Enumerable.Range(0, Patients).SelectMany(patient => DrawPatient($"p{patient}", random))];
        var sheet = new ScoreSheet([.. sessions.Select(session => session.OnSheet)]);
        return (sheet, RisksByPatient(sessions, inputs: 3), RisksByPatient(sessions, inputs: 2));
    }

    private static double SeparationFor(double auroc) => Math.Sqrt(2) * Normal.InvCDF(0, 1, auroc);

    /// <param name="inputs">How many of each row's the fit may see: a 1, the cuff, and the ring.</param>
    private static double[] RisksByPatient(Session[] sessions, int inputs)
    {
        var folds = new PatientFolds(sessions.OrderBy(each => !each.Falls).Select(each => each.OnSheet.Patient));
        double[] FitWithout(int fold)
        {
            Session[] others = [.. sessions.Where(each => folds.Of(each.OnSheet.Patient) != fold)];
            double[][] rows = [.. others.SelectMany(each => each.Rows).Select(row => row[..inputs])];
            return Logistic.Fit(rows, [.. others.SelectMany(each => each.OnSheet.Labels)], Training.Ridge);
        }

        double[][] weights = [.. Enumerable.Range(0, folds.Count).Select(FitWithout)];
        double Risk(Session session, double[] row)
        {
            double logOdds =
                weights[folds.Of(session.OnSheet.Patient)].Zip(row, (weight, input) => weight * input).Sum();
            return 1 / (1 + Math.Exp(-logOdds));
        }

        return [.. sessions.SelectMany(session => session.Rows, Risk)];
    }

    private static double[] Wander(int rows, double patientLevel, Random random)
    {
        double deviation = Math.Sqrt(1 - PatientDeviation * PatientDeviation);
        double[] values = new double[rows];
        double wander = random.Normal(deviation);
        for (int row = 0; row < rows; row++)
        {
            values[row] = patientLevel + wander;
            wander = WanderMemory * wander + random.Normal(deviation * Math.Sqrt(1 - WanderMemory * WanderMemory));
        }

        return values;
    }

    private IEnumerable<Session> DrawPatient(string patient, Random random)
    {
        double cuffStep = SeparationFor(CuffAuroc);
        double ringStep = Math.Sqrt(Math.Pow(SeparationFor(CuffAuroc + RingGain), 2) - Math.Pow(cuffStep, 2));
        double fallShare = FallShare * Exponential.Sample(random, 1);
        double cuffLevel = random.Normal(PatientDeviation);
        double ringLevel = random.Normal(PatientDeviation);
        for (int session = 0; session < SessionsEach; session++)
        {
            bool falls = random.NextDouble() < fallShare;
            int rows = (falls ? random.Next(60, 240) : 240) / RowEveryMin;
            bool[] labels = [.. Enumerable.Range(0, rows).Select(row => falls && (rows - row) * RowEveryMin <= 30)];
            double[] cuff = Wander(rows, cuffLevel, random);
            double[] ring = Wander(rows, ringLevel, random);
            double[] InputsAt(int row)
            {
                double ofCuff = cuff[row] + (labels[row] ? cuffStep : 0);
                double ofRing = ring[row] + (labels[row] ? ringStep : 0);
                return [1, ofCuff, RingEchoesCuff ? 0.8 * ofCuff + 0.6 * ofRing : ofRing];
            }

            int[] all = [.. Enumerable.Range(0, rows)];
            double[] timesS = Array.ConvertAll(all, row => 60.0 * RowEveryMin * (row + 1));
            yield return new Session(
                new(patient, $"{session}", timesS, all, labels), Array.ConvertAll(all, InputsAt), falls);
        }
    }

    private sealed record Session(SheetSession OnSheet, double[][] Rows, bool Falls);
}
