using CsCheck;
using EdgeIdh.Reports;
using EdgeIdh.Research.Learning.Evaluating;
using EdgeIdh.Research.Learning.Scoring;

namespace EdgeIdh.Tests.Reports;

public sealed class ThinningTests
{
    [Fact]
    public void An_envelope_is_bounded_invents_nothing_and_keeps_the_extremes_of_every_stretch() =>
        Gen.Select(Gen.Int[1, 20_000], Gen.Double[0.05, 10], Gen.Int).ForAll(40, each =>
    {
        (int count, double stepS, int seed) = each;
        var random = new Random(seed);
        (double TimeS, double Value)[] series = [.. Enumerable.Range(0, count).Select(i => (i * stepS, random.Normal() * (random.Next(500) == 0 ? 100 : 1)))];
        var envelope = new Envelope(gapS: 12);
        foreach ((double timeS, double value) in series)
            envelope.Add(timeS, value);

        (double TimeS, double Value)[] kept = [.. envelope.Points()];
        Assert.InRange(kept.Length, 1, 2 * Envelope.Slots);
        Assert.Equal(series.Intersect(kept), kept);

        // Whatever the slots' width, it divides this one.
        double stretchS = Math.Pow(2, Math.Ceiling(Math.Log2(Math.Max(1, count * stepS / 100))));
        IEnumerable<(double, double)> Extremes((double TimeS, double Value)[] points) =>
            points.GroupBy(point => (int)(point.TimeS / stretchS), point => point.Value).Select(stretch => (stretch.Min(), stretch.Max()));
        Assert.Equal(Extremes(series), Extremes(kept));
    });

    [Fact]
    public void An_unknown_stretch_breaks_the_line_and_is_never_zero()
    {
        var envelope = new Envelope(gapS: 12);
        for (int timeS = 0; timeS < 14_400; timeS += 5)
            envelope.Add(timeS, timeS is > 6000 and < 6300 ? double.NaN : 120);

        Assert.InRange(Assert.Single(envelope.Points(), point => point.Value != 120).TimeS, 6000, 6300);
        Assert.DoesNotContain(envelope.Points(), point => point.TimeS is > 6000 and < 6300 && !double.IsNaN(point.Value));
    }

    [Fact]
    public void The_area_under_a_drawn_curve_is_the_share_of_pairs_ranked_rightly() => Gen.Select(Gen.Int[2, 3000], Gen.Int[0, 3], Gen.Int).ForAll(30, each =>
    {
        (int count, int digits, int seed) = each;
        var random = new Random(seed);
        (double Score, bool Label)[] rows =
            [.. Enumerable.Range(0, count).Select(i => (Math.Round(random.Normal() + (i % 7 == 0 ? 1 : 0), digits), i % 7 == 0))];
        double expected = rows.Where(row => row.Label)
            .SelectMany(fall => rows.Where(row => !row.Label).Select(row => (Math.Sign(fall.Score - row.Score) + 1) / 2.0))
            .Average();

        List<(double X, double Y)> curve = EvaluationPage.Roc([.. rows.Select(row => new ScoredRow(row.Item1, row.Item2)), new(double.NaN, true)]);
        Assert.Equal([(0, 0), (1, 1)], [curve[0], curve[^1]]);
        Assert.InRange(curve.Count, 2, 1602);
        Assert.Equal(expected, curve.Zip(curve.Skip(1), (a, b) => (b.X - a.X) * (a.Y + b.Y) / 2).Sum(), tolerance: 0.001);
    });

    [Fact]
    public void With_no_fall_there_is_no_curve() => Assert.Empty(EvaluationPage.Roc([new(0.1, false), new(0.2, false)]));
}
