using EdgeIdh.Signals;
using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Methods.MedianHybrid;

/// <summary>
/// The median of seven moving means of beat pressures. Running totals make each mean two look-ups, whatever its length.
/// Near either end a window holds the beats that there are.
/// </summary>
public sealed class MedianHybridFilter
{
    private static readonly int[] WindowBeats = [13, 21, 55, 144, 233, 377, 610];

    private readonly History _totalBefore = new(WindowBeats[^1] + 1);
    private long _count;

    /// <summary>How many later beats a centred trend waits for.</summary>
    public static int CentredLagBeats => (WindowBeats[^1] - 1) / 2;

    public void Add(double pressureMmHg)
    {
        _totalBefore[_count + 1] = _totalBefore[_count] + pressureMmHg;
        _count++;
    }

    /// <summary>For reports: a window of k holds k/2 beats before the one asked for, and (k − 1)/2 after.</summary>
    /// <param name="beatsAgo">0 for the latest, up to <see cref="CentredLagBeats"/>.</param>
    public double Centred(int beatsAgo)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(beatsAgo, CentredLagBeats);
        long beat = _count - 1 - beatsAgo;
        Span<double> means = stackalloc double[WindowBeats.Length];
        for (int w = 0; w < means.Length; w++)
        {
            long first = Math.Max(0, beat - WindowBeats[w] / 2);
            long end = Math.Min(_count, beat + (WindowBeats[w] - 1) / 2 + 1);
            means[w] = (_totalBefore[end] - _totalBefore[first]) / (end - first);
        }

        return Statistics.MedianInPlace(means);
    }

    /// <summary>For live use: every window ends at this beat, so the trend lags a ramp by about 72 beats.</summary>
    public double Step(double pressureMmHg)
    {
        Add(pressureMmHg);
        Span<double> means = stackalloc double[WindowBeats.Length];
        for (int w = 0; w < means.Length; w++)
        {
            long beats = Math.Min(WindowBeats[w], _count);
            means[w] = (_totalBefore[_count] - _totalBefore[_count - beats]) / beats;
        }

        return Statistics.MedianInPlace(means);
    }
}
