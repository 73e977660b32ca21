using CsCheck;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Research.Learning.Fitting;
using EdgeIdh.Research.Learning.Scoring;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Tests.Learning;

public sealed class ScoringTests
{
    [Fact]
    public void AUROC_agrees_with_counting_pairs_and_AUPRC_with_averaging_precisions_for_any_draw_of_patients() =>
        Gen.Select(Gen.Select(Gen.Int[0, 12].Select(score => (double)score), Gen.Bool, Gen.Int[0, 3]).Array[30, 80], Gen.Int[1, 3].Array[4])
        .ForAll(200, input =>
        {
            (double Score, bool Label, int Patient)[] all = [.. input.Item1.SelectMany(row => Enumerable.Repeat(row, input.Item2[row.Item3]))];
            double[] positives = [.. all.Where(row => row.Label).Select(row => row.Score)];
            double[] negatives = [.. all.Where(row => !row.Label).Select(row => row.Score)];

            (double auroc, double auprc) = new Ranking(input.Item1.Select(row => new ScoredRow(row.Item1, row.Item2, row.Item3))).Areas(input.Item2);

            Assert.Equal(positives.SelectMany(p => negatives.Select(n => p > n ? 1 : p == n ? 0.5 : 0)).Average(), auroc, 1e-12);
            Assert.Equal(positives.Average(p => all.Where(row => row.Score >= p).Average(row => row.Label ? 1.0 : 0)), auprc, 1e-12);
        });

    [Theory]
    [InlineData(2, false)]
    [InlineData(Interval.LeastPatientsWhoFell, true)]
    public void An_interval_holds_the_true_AUROC_nine_times_in_ten_only_once_enough_patients_fell(int fell, bool isEnough)
    {
        const double Shift = 1.2;
        double truth = MathNet.Numerics.Distributions.Normal.CDF(0, 1, Shift / Math.Sqrt(2));
        var random = new Random(1);
        int[][] draws = [.. Ranking.Draws(6 * fell)];

        double share = Enumerable.Range(0, 1000).Average(_ =>
        {
            var ranking = new Ranking(Enumerable.Range(0, 6 * fell).Select(patient =>
                new ScoredRow(random.Normal() + (patient < fell ? Shift : 0), patient < fell, patient)));
            Interval auroc = Interval.Of(draws.Select(draw => ranking.Areas(draw).Auroc));
            return auroc.Lower <= truth && truth <= auroc.Upper ? 1 : 0;
        });

        TestContext.Current.TestOutputHelper!.WriteLine($"{share:P0} of the intervals hold it.");
        Assert.Equal(isEnough, share >= 0.9);

        // An interval that held it more often than its 95% would be too wide.
        Assert.InRange(share, 0, 0.95 + 2 * Sampling.StandardError(0.95, 1000));
    }

    [Fact]
    public void An_alarm_is_a_hit_only_if_it_is_raised_shortly_before_the_fall_though_the_papers_count_any()
    {
        List<Episode> alarms = [new(600, 900), new(5000, 7000), new(9000, 9500)];

        Assert.Equal(new SessionOutcome(true, 3000, 1), AlarmScoring.Judge(alarms, 8000, 1800));
        Assert.Equal(new SessionOutcome(true, 7400, 0), AlarmScoring.Judge(alarms, 8000, double.PositiveInfinity));
        Assert.Equal(new SessionOutcome(true, null, 1), AlarmScoring.Judge(alarms, 4000, 1800));
        Assert.Equal(new SessionOutcome(false, null, 3), AlarmScoring.Judge(alarms, null, double.PositiveInfinity));
    }

    [Fact]
    public void The_ring_papers_counts_give_its_predictive_values()
    {
        AlarmScore score = AlarmScoring.Score(
        [
            .. Enumerable.Repeat(new SessionOutcome(true, 6060, 0), 5),
            .. Enumerable.Repeat(new SessionOutcome(false, null, 0), 6),
            new(false, null, 1),
        ]);

        Assert.Equal((1, 6 / 7.0, 5 / 6.0, 1, 101), (score.Sensitivity, score.Specificity, score.Ppv, score.Npv, score.MedianLeadMin));
    }

    [Fact]
    public void The_regression_recovers_known_weights_and_holds_a_negative_one_at_zero()
    {
        var random = new Random(1);
        double[][] rows = [.. Enumerable.Range(0, 40_000).Select(_ => (double[])[1, random.Normal(), random.Normal(), random.Normal()])];
        bool[] labels = [.. rows.Select(row => random.NextDouble() < 1 / (1 + Math.Exp(2 - 1.5 * row[1] - 0.5 * row[2] + 0.2 * row[3])))];

        double[] weights = Logistic.Fit(rows, labels, ridge: 1);

        Assert.All(weights.Zip([-2, 1.5, 0.5]), pair => Assert.Equal(pair.Second, pair.First, 0.06));
        Assert.Equal(0, weights[3]);
    }

    [Fact]
    public void Minutes_are_labelled_by_what_follows_and_end_at_a_measured_fall()
    {
        LabelledSession session = Cuffed("p", 3000, 85);

        Assert.Equal((3000, 49), (session.FallS, session.ScoredRows.Length));
        Assert.Equal(Enumerable.Range(1, 49).Select(minute => minute >= 20), session.Labels);
        Assert.Null(Cuffed("p", 3000, 90).FallS);
    }

    [Fact]
    public void Refitting_scores_each_patient_with_a_model_that_never_saw_them()
    {
        LabelledSession[] sessions = [.. Enumerable.Range(0, 6).Select(i => Cuffed($"p{i}", 2400 + 600 * i, i % 2 == 0 ? 80 : 120))];
        LabelledSession[] changed = [Cuffed("p0", 900, 80), .. sessions[1..]];
        double[] Scores(LabelledSession[] training, int of)
        {
            var settings = new MonitorSettings();
            ForecastModel model = Refitting.WithoutEachPatient(training, "", settings, null, default)($"p{of}");
            return new ScoredSession(sessions[of], model, settings)[Scorer.CuffBaseline];
        }

        Assert.Equal(Scores(sessions, 0), Scores(changed, 0));
        Assert.NotEqual(Scores(sessions, 1), Scores(changed, 1));
    }

    [Fact]
    public void A_training_set_with_one_patient_or_one_class_is_refused()
    {
        static string Refusal(params LabelledSession[] sessions) =>
            Assert.Throws<BadInputException>(() => Training.Fit(sessions, "ward", new MonitorSettings())).Message;

        Assert.Contains("ward: there is only one patient", Refusal(Cuffed("a", 3000, 80), Cuffed("a", 3000, 120)));
        Assert.Contains("0 of its 2 sessions", Refusal(Cuffed("a", 3000, 120), Cuffed("b", 3000, 120)));
    }

    /// <summary>Two hours with a reading of 130 at the start, and one more.</summary>
    private static LabelledSession Cuffed(string patient, double atS, double mmHg)
    {
        Observation RowAt(double timeS) => new(timeS, MethodList.BuiltIn.NewColumns())
        {
            CuffTimeS = timeS > atS ? atS : 0,
            CuffMmHg = timeS > atS ? mmHg : 130,
            PreviousCuffMmHg = 130,
            FirstCuffMmHg = 130,
            LimitMmHg = 90,
            CuffFacts = CuffFacts.Before(PatientHistory.None).After(130).After(timeS > atS ? mmHg : 130),
        };

        Observation[] rows = [.. Enumerable.Range(1, 1440).Select(i => RowAt(5 * i))];
        return new ObservedSession(patient, patient, false, rows).Label(Labelling.Usual);
    }
}
