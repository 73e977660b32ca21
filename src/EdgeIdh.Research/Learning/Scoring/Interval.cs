namespace EdgeIdh.Research.Learning.Scoring;

/// <summary>A figure, and its 95% interval from drawing the patients again with replacement.</summary>
public readonly record struct Interval(double Value, double Lower, double Upper)
{
    /// <summary>Redrawing cannot show how falls vary unless enough patients had one.</summary>
    internal const int LeastPatientsWhoFell = 10;

    /// <param name="byDraw">A value for each of <see cref="Ranking.Draws"/>.</param>
    internal static Interval Of(IEnumerable<double> byDraw)
    {
        double[] values = [.. byDraw];
        double[] redrawn = [.. values.Skip(1).Where(double.IsFinite).Order()];
        double Quantile(double share) => redrawn.Length == 0 ? double.NaN : redrawn[(int)(share * redrawn.Length)];

        return new Interval(values[0], Quantile(0.025), Quantile(0.975));
    }
}
