using EdgeIdh.Research.Learning.Comparing;
using EdgeIdh.Research.Learning.Scoring;

namespace EdgeIdh.Tests.Learning;

/// <summary>Run by tests/drills/studies.sh.</summary>
public sealed class StudyDrill(ITestOutputHelper output)
{
    private const int Studies = 40;

    // The usual aims of a study: to find a true effect four times in five, and a false one once in twenty. A test that
    // is wrong so seldom is wrong in more than 4 of 40 studies with a chance of 5%.
    private const int LeastRight = Studies * 4 / 5;
    private const int MostWrong = 4;

    private static DrawnStudy Useless => DrawnStudy.Planned with { RingGain = 0 };

    [Fact(Explicit = true)]
    public void Most_studies_of_the_planned_size_find_the_planned_effect() =>
        Assert.InRange(CountThoseThatSayItHelps(DrawnStudy.Planned, firstSeed: 3000), LeastRight, Studies);

    [Fact(Explicit = true)]
    public void Few_find_a_ring_that_is_noise() =>
        Assert.InRange(CountThoseThatSayItHelps(Useless, firstSeed: 1000), 0, MostWrong);

    [Fact(Explicit = true)]
    public void Few_find_a_ring_that_only_echoes_the_cuff() =>
        Assert.InRange(CountThoseThatSayItHelps(Useless with { RingEchoesCuff = true }, firstSeed: 2000), 0, MostWrong);

    [Fact(Explicit = true)]
    public void Few_small_studies_find_a_ring_where_nothing_foresees_a_fall()
    {
        var small = new DrawnStudy(12, 25, FallShare: 0.4, CuffAuroc: 0.5, RingGain: 0);

        Assert.InRange(CountThoseThatSayItHelps(small, firstSeed: 4000), 0, MostWrong);
    }

    /// <summary>In the layout that <c>evaluate</c> gives them, for tests/drills/paired.py.</summary>
    [Fact(Explicit = true)]
    public void One_studys_predictions_are_written_for_an_independent_check()
    {
        string? folder = Environment.GetEnvironmentVariable("STUDY_FOLDER");
        Assert.SkipWhen(folder is null, "STUDY_FOLDER names no folder. tests/drills/studies.sh sets it.");
        (ScoreSheet sheet, double[] with, double[] without) = DrawnStudy.Planned.Draw(1);
        (double value, double lower, double upper) = DrawnStudy.Judge((sheet, with, without)).AurocLoss;

        IEnumerable<string> lines = sheet.RowsOf(with).Zip(
            without, (row, other) => $"{row.Patient},{(row.Label ? 1 : 0)},{row.Score},{other}");
        File.WriteAllLines(Path.Combine(folder, "predictions.csv"), ["patient,label,risk,risk_without_ring", .. lines]);
        string loss = $$"""{"value": {{value}}, "lower": {{lower}}, "upper": {{upper}} }""";
        File.WriteAllText(
            Path.Combine(folder, "summary.json"),
            $$"""{"without": {"ring": {"auroc_loss": {{loss}} } } }""");
        Assert.InRange(value, lower, upper);
    }

    private int CountThoseThatSayItHelps(DrawnStudy study, int firstSeed)
    {
        PairedTest[] tests =
            [.. Enumerable.Range(firstSeed, Studies).Select(seed => DrawnStudy.Judge(study.Draw(seed)))];

        int helps = tests.Count(test => test.Verdict == Conclusion.Helps);
        int holding =
            tests.Count(test => test.AurocLoss.Lower <= study.RingGain && study.RingGain <= test.AurocLoss.Upper);
        int undecided = tests.Count(test => test.Verdict == Conclusion.None);
        output.WriteLine(
            $"{helps} of {Studies} say that it helps, and {undecided} "
            + $"give no verdict. Intervals above zero: {tests.Count(test => test.AurocLoss.Lower > 0)}; "
            + $"that hold the truth: {holding}. p of 0.05 or less: {tests.Count(test => test.PValue <= 0.05)}. "
            + $"Mean loss {tests.Average(test => test.AurocLoss.Value):0.0000}, "
            + $"falls {tests.Average(test => test.RowsBeforeFall) / 3:0}.");
        return helps;
    }
}
