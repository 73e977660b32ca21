using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EdgeIdh.Signals;

/// <summary>Small statistics over spans, which allocate nothing.</summary>
public static class Statistics
{
    public static double Mean(ReadOnlySpan<double> values)
    {
        Vector256<double> lanes = default;
        foreach (Vector256<double> four in Fours(values))
            lanes += four;
        double sum = Vector256.Sum(lanes);
        foreach (double value in values[(values.Length & ~3)..])
            sum += value;
        return sum / values.Length;
    }

    /// <summary>The values four at a time, without the last few that do not make a four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static ReadOnlySpan<Vector256<double>> Fours(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector256<double>>(values);

    /// <summary>The highest of values that are all numbers.</summary>
    internal static double Highest(ReadOnlySpan<double> values) => Extremes(values).Highest;

    /// <summary>The lowest and the highest of values that are all numbers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double Lowest, double Highest) Extremes(ReadOnlySpan<double> values)
    {
        Vector256<double> lows = Vector256.Create(values[0]);
        Vector256<double> highs = lows;
        foreach (Vector256<double> four in Fours(values))
        {
            lows = Vector256.MinNative(lows, four);
            highs = Vector256.MaxNative(highs, four);
        }

        Vector128<double> low = Vector128.MinNative(lows.GetLower(), lows.GetUpper());
        Vector128<double> high = Vector128.MaxNative(highs.GetLower(), highs.GetUpper());
        double lowest = double.MinNative(low[0], low[1]);
        double highest = double.MaxNative(high[0], high[1]);
        foreach (double value in values[(values.Length & ~3)..])
        {
            lowest = double.MinNative(lowest, value);
            highest = double.MaxNative(highest, value);
        }

        return (lowest, highest);
    }

    /// <summary>The variance of the values themselves (divided by n).</summary>
    public static double Variance(ReadOnlySpan<double> values) => Moments(values, values).Xy / values.Length;

    /// <summary>The median, or NaN for no values. Sorts its argument.</summary>
    public static double MedianInPlace(Span<double> values)
    {
        // Most calls are for a handful of values, where the library's sort is mostly overhead.
        bool isPlain = values.Length <= 32;
        foreach (double value in values)
            isPlain &= !double.IsNaN(value);
        if (isPlain)
            InsertionSort(values);
        else
            values.Sort();
        return values.IsEmpty ? double.NaN : (values[(values.Length - 1) / 2] + values[values.Length / 2]) / 2;
    }

    public static double Median(this Recent<double> recent)
    {
        Span<double> values = stackalloc double[recent.Count];
        recent.CopyTo(values);
        return MedianInPlace(values);
    }

    /// <summary>Pearson's correlation; 0 if either side is constant.</summary>
    public static double Correlation(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        (double xx, double yy, double xy) = Moments(x, y);
        return xx > 0 && yy > 0 ? xy / (Math.Sqrt(xx) * Math.Sqrt(yy)) : 0;
    }

    /// <summary>Where, from -0.5 to 0.5, the parabola through three evenly spaced values has its extreme.</summary>
    public static double VertexOffset(double before, double at, double after)
    {
        double curvature = before - 2 * at + after;
        return curvature == 0 ? 0 : Math.Clamp((before - after) / (2 * curvature), -0.5, 0.5);
    }

    /// <summary>
    /// The sums of squares and of products, about the means. Counting from the first values keeps an offset from
    /// costing digits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double Xx, double Yy, double Xy) Moments(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        if (x.IsEmpty)
            return default;

        ReadOnlySpan<Vector256<double>> xs = Fours(x);
        ReadOnlySpan<Vector256<double>> ys = Fours(y)[..xs.Length];
        var firstX = Vector256.Create(x[0]);
        var firstY = Vector256.Create(y[0]);
        Vector256<double> dxs = default;
        Vector256<double> dys = default;
        Vector256<double> xxs = default;
        Vector256<double> yys = default;
        Vector256<double> xys = default;
        for (int i = 0; i < xs.Length; i++)
        {
            Vector256<double> dx = xs[i] - firstX;
            Vector256<double> dy = ys[i] - firstY;
            dxs += dx;
            dys += dy;
            xxs = Vector256.MultiplyAddEstimate(dx, dx, xxs);
            yys = Vector256.MultiplyAddEstimate(dy, dy, yys);
            xys = Vector256.MultiplyAddEstimate(dx, dy, xys);
        }

        double sumX = Vector256.Sum(dxs);
        double sumY = Vector256.Sum(dys);
        double xx = Vector256.Sum(xxs);
        double yy = Vector256.Sum(yys);
        double xy = Vector256.Sum(xys);
        for (int i = x.Length & ~3; i < x.Length; i++)
        {
            double dx = x[i] - x[0];
            double dy = y[i] - y[0];
            sumX += dx;
            sumY += dy;
            xx += dx * dx;
            yy += dy * dy;
            xy += dx * dy;
        }

        double share = 1.0 / x.Length;
        return (xx - sumX * sumX * share, yy - sumY * sumY * share, xy - sumX * sumY * share);
    }

    /// <summary>Each value sinks the whole way, since a processor cannot guess where it would stop.</summary>
    private static void InsertionSort(Span<double> values)
    {
        for (int i = 1; i < values.Length; i++)
        {
            double sinking = values[i];
            for (int place = i; place > 0; place--)
            {
                double above = values[place - 1];
                values[place] = double.MaxNative(above, sinking);
                sinking = double.MinNative(above, sinking);
            }

            values[0] = sinking;
        }
    }
}
