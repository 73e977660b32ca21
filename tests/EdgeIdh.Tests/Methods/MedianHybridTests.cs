using CsCheck;
using EdgeIdh.Methods.MedianHybrid;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Reports;
using EdgeIdh.Research;

namespace EdgeIdh.Tests.Methods;

public sealed class MedianHybridTests
{
    private static readonly int[] Windows = [13, 21, 55, 144, 233, 377, 610];

    [Fact]
    public void Both_forms_agree_with_a_naive_filter() =>
        Gen.Double[40, 220].Array[1, 1500].ForAll(15, beats =>
        {
            var trailing = new MedianHybridFilter();
            List<double> centred = [];
            var series = new PressureSeries(row => centred.Add(row.CentredMmHg));
            Array.ForEach(beats, mmHg => series.Add(new PressureRow(0, PressureSource.Sbp, mmHg)));
            series.Finish();
            double Naive(Func<int, int> first, Func<int, int> last) =>
                Windows.Select(k => beats[Math.Max(0, first(k))..Math.Min(beats.Length, last(k) + 1)].Average()).Median();
            for (int i = 0; i < beats.Length; i++)
            {
                Assert.Equal(Naive(k => i - k + 1, _ => i), trailing.Step(beats[i]), 1e-9);
                Assert.Equal(Naive(k => i - k / 2, k => i + (k - 1) / 2), centred[i], 1e-9);
            }
        });

    [Fact]
    public void Bland_Altman_limits_are_the_bias_and_1_96_sample_deviations()
    {
        BlandAltman agreement = BlandAltman.Of([-1, 1, 3]);

        Assert.Equal((3, 1), (agreement.Pairs, agreement.BiasMmHg));
        Assert.Equal(1 - 3.92, agreement.LowerMmHg, 1e-12);
        Assert.Equal(1 + 3.92, agreement.UpperMmHg, 1e-12);
    }

    [Fact]
    public void A_pure_tone_puts_the_whole_periodogram_in_one_ordinate()
    {
        Whiteness tone = Whiteness.Of(Synthetic.Sample(101, 1, x => 5 + Math.Sin(Math.Tau * 10 * x)))!;

        Assert.Equal(50, tone.FisherKappa, 1e-9);
        Assert.Equal(1 - 10 / 50.0, tone.BartlettKs, 1e-9);
        Assert.True(tone is { FisherP: < 1e-9, BartlettP: < 1e-9 });
        Assert.Null(Whiteness.Of(new double[50]));
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.5)]
    public void White_noise_fails_each_test_as_often_as_its_p_value_says(double level)
    {
        var random = new Random(3);
        Whiteness[] tests = [.. Enumerable.Range(0, 2000).Select(_ => Whiteness.Of(Synthetic.Sample(512, 1, _ => random.Normal()))!)];

        Assert.Equal(level, tests.Average(test => test.FisherP < level ? 1.0 : 0), 0.1 * Math.Sqrt(level) - 0.005);
        Assert.Equal(level, tests.Average(test => test.BartlettP < level ? 1.0 : 0), 0.1 * Math.Sqrt(level) - 0.005);
    }
}
