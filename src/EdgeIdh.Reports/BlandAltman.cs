namespace EdgeIdh.Reports;

/// <summary>How two ways of measuring agree: the mean difference, and the limits that hold 95% of them.</summary>
public sealed record BlandAltman(int Pairs, double BiasMmHg, double LowerMmHg, double UpperMmHg)
{
    private const double StandardDeviationsFor95Percent = 1.96;

    /// <summary>One difference has a bias, and unknown limits.</summary>
    public static BlandAltman Of(IReadOnlyCollection<double> differencesMmHg)
    {
        int count = differencesMmHg.Count;
        double biasMmHg = differencesMmHg.Sum() / count;
        double varianceMmHg2 = differencesMmHg.Sum(each => (each - biasMmHg) * (each - biasMmHg)) / (count - 1);
        double reachMmHg = StandardDeviationsFor95Percent * Math.Sqrt(varianceMmHg2);
        return new BlandAltman(count, biasMmHg, biasMmHg - reachMmHg, biasMmHg + reachMmHg);
    }
}

/// <summary>A cuff reading beside the trend of measured beat pressures at its time.</summary>
public readonly record struct CuffPair(double CuffMmHg, double TrendMmHg)
{
    public double DifferenceMmHg => TrendMmHg - CuffMmHg;

    public double MeanMmHg => (TrendMmHg + CuffMmHg) / 2;
}
