using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace EdgeIdh.Methods.MedianHybrid;

/// <summary>
/// Two tests of whether a series is white noise, each with the chance that noise would score as high.
/// </summary>
/// <param name="FisherKappa">The periodogram's largest ordinate over their mean.</param>
/// <param name="BartlettKs">The cumulative periodogram's largest distance from the diagonal.</param>
public sealed record Whiteness(double FisherKappa, double FisherP, double BartlettKs, double BartlettP)
{
    /// <summary>Null for a series that is too short or constant.</summary>
    public static Whiteness? Of(IReadOnlyList<double> series)
    {
        if (series.Count < 8 || series.Max() - series.Min() < 1e-9)
            return null;

        double mean = series.Average();
        Complex[] spectrum = [.. series.Select(value => new Complex(value - mean, 0))];
        Fourier.Forward(spectrum);

        // The ordinates at zero and at the Nyquist frequency follow another distribution, and are left out.
        double[] ordinates =
            [.. spectrum.Skip(1).Take((series.Count - 1) / 2).Select(value => value.MagnitudeSquared())];
        double total = ordinates.Sum();
        double cumulative = 0;
        double distance = 0;
        for (int k = 0; k < ordinates.Length; k++)
        {
            cumulative += ordinates[k];
            distance = Math.Max(distance, Math.Abs(cumulative / total - (k + 1.0) / ordinates.Length));
        }

        double share = ordinates.Max() / total;
        int count = ordinates.Length;
        return new Whiteness(share * count, FisherTail(share, count), distance, KolmogorovTail(distance, count - 1));
    }

    /// <summary>
    /// Fisher's exact sum. Its terms cancel badly where the answer is all but 1, so there the Poisson limit stands in.
    /// </summary>
    private static double FisherTail(double share, int count)
    {
        double expectedOver = count * Math.Pow(1 - share, count - 1);
        double sum = 0;
        if (expectedOver > 10)
            return 1 - Math.Exp(-expectedOver);

        for (int j = 1; j * share < 1 && j <= Math.Min(count, 100); j++)
        {
            double logTerm = SpecialFunctions.BinomialLn(count, j) + (count - 1) * Math.Log(1 - j * share);
            sum -= Math.Pow(-1, j) * Math.Exp(logTerm);
        }

        return Math.Clamp(sum, 0, 1);
    }

    /// <summary>The limiting distribution, with Stephens's correction for a small count.</summary>
    private static double KolmogorovTail(double distance, int count)
    {
        double x = (distance + 0.4 / count) * (Math.Sqrt(count) + 0.2 + 0.68 / Math.Sqrt(count));
        if (x < 0.2)
            return 1;

        double sum = Enumerable.Range(1, 100).Sum(j => Math.Pow(-1, j) * Math.Exp(-2 * j * j * x * x));
        return Math.Clamp(-2 * sum, 0, 1);
    }
}
