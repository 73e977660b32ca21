using EdgeIdh.Research.Learning.Comparing;
using EdgeIdh.Research.Learning.Scoring;

namespace EdgeIdh.Tests.Learning;

/// <summary>Run by tests/drills/studies.sh.</summary>
public sealed class StudyDrill(ITestOutputHelper output)
{
    private const int Studies = 40;

    [Theory(Explicit = true)]
    [InlineData("noise", 0, 4)]
    [InlineData("echo", 0, 4)]
    [InlineData("small, with nothing to go on", 0, 4)]
    [InlineData("effect", 30, Studies)]
    public void Of_40_studies_few_find_a_ring_that_carries_nothing_and_most_find_one_that_helps(
        string kind, int leastHelps, int mostHelps)
    {
        (DrawnStudy study, int firstSeed) = kind switch
        {
            "noise" => (DrawnStudy.Planned with { RingGain = 0 }, 1000),
            "echo" => (DrawnStudy.Planned with { RingGain = 0, RingEchoesCuff = true }, 2000),
            "effect" => (DrawnStudy.Planned, 3000),
            _ => (new DrawnStudy(12, 25, FallShare: 0.4, CuffAuroc: 0.5, RingGain: 0), 4000),
        };

        PairedTest[] tests = [.. Enumerable.Range(firstSeed, Studies).Select(seed => DrawnStudy.Judge(study.Draw(seed)))];

        int helps = tests.Count(test => test.Verdict == Conclusion.Helps);
        int holding = tests.Count(test => test.AurocLoss.Lower <= study.RingGain && study.RingGain <= test.AurocLoss.Upper);
        output.WriteLine(
            $"{kind}: {helps} of {Studies} say that it helps, and {tests.Count(test => test.Verdict == Conclusion.None)} "
            + $"give no verdict. Intervals above zero: {tests.Count(test => test.AurocLoss.Lower > 0)}; "
            + $"that hold the truth: {holding}. p of 0.05 or less: {tests.Count(test => test.PValue <= 0.05)}. "
            + $"Mean loss {tests.Average(test => test.AurocLoss.Value):0.0000}, "
            + $"falls {tests.Average(test => test.RowsBeforeFall) / 3:0}.");
        Assert.InRange(helps, leastHelps, mostHelps);
    }

    /// <summary>In the layout that <c>evaluate</c> gives them, for tests/drills/paired.py.</summary>
    [Fact(Explicit = true)]
    public void One_studys_predictions_are_written_for_an_independent_check()
    {
        string? folder = Environment.GetEnvironmentVariable("STUDY_FOLDER");
        Assert.SkipWhen(folder is null, "STUDY_FOLDER names no folder.");
        (ScoreSheet sheet, double[] with, double[] without) = DrawnStudy.Planned.Draw(1);
        (double value, double lower, double upper) = DrawnStudy.Judge((sheet, with, without)).AurocLoss;

        IEnumerable<string> lines = sheet.RowsOf(with).Zip(
            without, (row, other) => $"{row.Patient},{(row.Label ? 1 : 0)},{row.Score},{other}");
        File.WriteAllLines(Path.Combine(folder, "predictions.csv"), ["patient,label,risk,risk_without_ring", .. lines]);
        File.WriteAllText(
            Path.Combine(folder, "summary.json"),
            $$"""{"without": {"ring": {"auroc_loss": {"value": {{value}}, "lower": {{lower}}, "upper": {{upper}} } } } }""");
        Assert.InRange(value, lower, upper);
    }
}
