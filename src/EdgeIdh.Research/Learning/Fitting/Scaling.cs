using EdgeIdh.Signals;

namespace EdgeIdh.Research.Learning.Fitting;

/// <summary>Puts an input on a common scale, so that one penalty suits every weight.</summary>
internal readonly record struct Scaling(double Mean, double Deviation)
{
    /// <param name="leastDeviation">Dividing by the deviation of an input that hardly varies would make noise.</param>
    public static Scaling Of(double[] values, double leastDeviation = 1e-3) =>
        new(Statistics.Mean(values), Math.Max(leastDeviation, Math.Sqrt(Statistics.Variance(values))));

    public double Apply(double value) => (value - Mean) / Deviation;
}
