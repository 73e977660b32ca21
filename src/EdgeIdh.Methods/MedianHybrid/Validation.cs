using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace EdgeIdh.Methods.MedianHybrid;

/// <summary>Two tests of whether a series is white noise, each with the chance that noise would score as high.</summary>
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
        double[] ordinates = [.. spectrum.Skip(1).Take((series.Count - 1) / 2).Select(value => value.MagnitudeSquared())];
        double total = ordinates.Sum(), cumulative = 0, distance = 0;
        for (int k = 0; k < ordinates.Length; k++)
            distance = Math.Max(distance, Math.Abs((cumulative += ordinates[k]) / total - (k + 1.0) / ordinates.Length));
        double share = ordinates.Max() / total;
        return new Whiteness(share * ordinates.Length, FisherTail(share, ordinates.Length), distance, KolmogorovTail(distance, ordinates.Length - 1));
    }

    /// <summary>Fisher's exact sum. Its terms cancel badly where the answer is all but 1, so there the Poisson limit stands in.</summary>
    private static double FisherTail(double share, int count)
    {
        double expectedOver = count * Math.Pow(1 - share, count - 1), sum = 0;
        if (expectedOver > 10)
            return 1 - Math.Exp(-expectedOver);

        for (int j = 1; j * share < 1 && j <= Math.Min(count, 100); j++)
            sum -= Math.Pow(-1, j) * Math.Exp(SpecialFunctions.BinomialLn(count, j) + (count - 1) * Math.Log(1 - j * share));
        return Math.Clamp(sum, 0, 1);
    }

    /// <summary>The limiting distribution, with Stephens's correction for a small count.</summary>
    private static double KolmogorovTail(double distance, int count)
    {
        double x = (distance + 0.4 / count) * (Math.Sqrt(count) + 0.2 + 0.68 / Math.Sqrt(count));
        return x < 0.2 ? 1 : Math.Clamp(-2 * Enumerable.Range(1, 100).Sum(j => Math.Pow(-1, j) * Math.Exp(-2 * j * j * x * x)), 0, 1);
    }
}
