namespace EdgeIdh.Monitoring.Analysis.Forecasting;

/// <summary>
/// Where the lowest reading of the next 75 minutes is expected. Its logarithm follows Student's t with two degrees of
/// freedom, whose heavy tails allow for the collapse that comes out of a good reading.
/// </summary>
/// <param name="LowestMmHg">The median.</param>
/// <param name="Spread">The distribution's scale. It is a share of the pressure: 0.06 is 6%.</param>
public readonly record struct CuffOutlook(double LowestMmHg, double Spread)
{
    public const double DegreesOfFreedom = 2;

    public double ChanceUnder(double limitMmHg)
    {
        double t = Math.Log(limitMmHg / LowestMmHg) / Spread;
        return 0.5 + t / (2 * Math.Sqrt(DegreesOfFreedom + t * t));
    }
}
