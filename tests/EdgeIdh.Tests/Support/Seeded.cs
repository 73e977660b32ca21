using CsCheck;

namespace EdgeIdh.Tests.Support;

internal static class Seeded
{
    /// <summary>Checks a property on the same generated cases at every run. CsCheck's own seed fixes only the first.</summary>
    public static void ForAll<T>(this Gen<T> generator, int cases, Action<T> property)
    {
        for (uint i = 0; i < cases; i++)
        {
            var random = new PCG(i, 2017 + i);
            string seed = random.ToString();
            generator.Sample(property, seed: seed, iter: 1, threads: 1);
        }
    }

    public static double Normal(this Random random, double sd = 1)
    {
        double radius = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble()));
        return sd * radius * Math.Cos(Math.Tau * random.NextDouble());
    }

    public static double Between(this Random random, double low, double high) => low + (high - low) * random.NextDouble();

    public static double Median(this IEnumerable<double> values) => MathNet.Numerics.Statistics.Statistics.Median(values);
}
