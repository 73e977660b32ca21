using EdgeIdh.Research.Learning.Comparing;
using EdgeIdh.Research.Learning.Scoring;
using EdgeIdh.Research.Learning.Sessions;

namespace EdgeIdh.Tests.Learning;

public sealed class PairedTestTests
{
    private static readonly DrawnStudy Small = new(25, 6, FallShare: 0.4, CuffAuroc: 0.7, RingGain: 0.12);

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(0, false, 0, 1)]
    [InlineData(0, true, 0, 1)]
    [InlineData(0.12, false, 6, 8)]
    [Trait("kind", "long")]
    public void Of_eight_small_studies_only_those_of_a_ring_that_helps_say_so(
        double gain, bool echoes, int least, int most)
    {
        DrawnStudy study = Small with { RingGain = gain, RingEchoesCuff = echoes };

        Conclusion[] verdicts = [.. Enumerable.Range(1, 8).Select(seed => DrawnStudy.Judge(study.Draw(seed)).Verdict)];

        Assert.DoesNotContain(Conclusion.None, verdicts);
        Assert.InRange(verdicts.Count(verdict => verdict == Conclusion.Helps), least, most);
    }

    [Fact]
    public void The_interval_is_as_wide_as_leaving_out_each_patient_in_turn_says()
    {
        (ScoreSheet sheet, double[] with, double[] without) = (Small with { Patients = 60 }).Draw(1);
        double AurocWithout(int patient, double[] scores) =>
            new Ranking(sheet.RowsOf(scores).Where(row => row.Patient != patient))
                .Areas(Ranking.Draws(60).First()).Auroc;

        double[] losses =
            [.. Enumerable.Range(0, 60).Select(each => AurocWithout(each, with) - AurocWithout(each, without))];
        double jackknifeError = Math.Sqrt(59.0 / 60 * losses.Sum(loss => Math.Pow(loss - losses.Average(), 2)));
        Interval interval = DrawnStudy.Judge((sheet, with, without)).AurocLoss;

        Assert.InRange((interval.Upper - interval.Lower) / (2 * 1.96 * jackknifeError), 0.9, 1.1);
    }

    [Fact]
    public void Rows_that_either_risk_lacks_are_left_out_of_both()
    {
        (ScoreSheet sheet, double[] with, _) = Small.Draw(1);
        double[] gappy = [.. with.Select((risk, row) => row % 3 == 0 ? double.NaN : risk / 2)];

        PairedTest test = DrawnStudy.Judge((sheet, with, gappy));

        Assert.Equal(gappy.Count(double.IsFinite), test.Rows);
        Assert.Equal(new Interval(0, 0, 0), test.AurocLoss);
    }

    [Fact]
    public void There_is_no_verdict_with_few_falls_or_an_unfair_model()
    {
        (ScoreSheet sheet, double[] with, double[] without) = (Small with { RingGain = 0.25 }).Draw(1);
        PairedTest few = DrawnStudy.Judge((Small with { Patients = 9, RingGain = 0.25 }).Draw(1));

        Assert.Equal(Conclusion.Helps, DrawnStudy.Judge((sheet, with, without)).Verdict);
        Assert.Equal((true, Conclusion.None), (few.AurocLoss.Lower > 0, few.Verdict));
        Assert.Equal(Conclusion.None, PairedTest.Of(sheet, with, without, 19, isFair: false, Cancellation).Verdict);
        Assert.Equal(Conclusion.NotShown, DrawnStudy.Judge((sheet, with, with)).Verdict);
    }

    [Fact]
    public void Noise_that_only_blurs_a_backward_risk_has_an_interval_above_zero_and_fails_the_control()
    {
        (ScoreSheet sheet, double[] sound, _) = Small.Draw(2);
        var random = new Random(1);
        double[] backward = [.. sound.Select(risk => 0.1 - risk / 1000)];
        double[] blurred = [.. backward.Select(risk => risk + random.NextDouble() / 10)];

        PairedTest test = DrawnStudy.Judge((sheet, blurred, backward));

        Assert.Equal((true, Conclusion.NotShown), (test.AurocLoss.Lower > 0, test.Verdict));
    }

    [Fact]
    public void Shuffled_labels_give_every_patient_the_same_share_of_falls()
    {
        string[] patients = [.. Enumerable.Range(0, 1000).Select(row => row < 100 ? "a" : $"{row % 3}")];

        bool[] labels = LabelShuffle.Deal(patients, falls: 50);

        Assert.Equal(
            [5, 15, 15, 15], patients.Where((_, row) => labels[row]).CountBy(each => each).Select(each => each.Value));
    }
}
