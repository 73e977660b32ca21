using System.Runtime.CompilerServices;

namespace EdgeIdh.Methods.Ring;

/// <summary>
/// The shortest path that stays within a tube round a signal, by the funnel algorithm, in linear time.
/// </summary>
internal sealed class TautString(int capacity)
{
    private readonly Point[] _floor = new Point[capacity + 2];
    private readonly Point[] _ceiling = new Point[capacity + 2];
    private readonly double[] _rotated = new double[capacity + 1];
    private readonly double[] _path = new double[capacity + 1];

    /// <summary>
    /// Replaces one cycle of a periodic signal with its distance above the string, plus the radius: from 0 to twice the
    /// radius. The string must touch the tube's ceiling at the signal's lowest point, so it is pinned there.
    /// </summary>
    public void ToResidual(Span<double> cycle, double radius)
    {
        int n = cycle.Length;
        int lowest = 0;
        double least = cycle[0];
        for (int i = 1; i < n; i++)
        {
            if (cycle[i] < least)
            {
                lowest = i;
                least = cycle[i];
            }
        }

        cycle[lowest..].CopyTo(_rotated);
        cycle[..(lowest + 1)].CopyTo(_rotated.AsSpan(n - lowest));
        Span<double> y = _rotated.AsSpan(0, n + 1);
        Span<double> path = _path.AsSpan(0, n + 1);
        Pull(y, radius, path);
        for (int i = 0; i < path.Length; i++)
            path[i] = y[i] - path[i] + radius;
        path[..(n - lowest)].CopyTo(cycle[lowest..]);
        path[(n - lowest)..n].CopyTo(cycle);
    }

    /// <summary>The string within ±radius of y, with both ends pinned on the ceiling.</summary>
    private void Pull(ReadOnlySpan<double> y, double radius, Span<double> path)
    {
        // Two chains run on from the last settled knot: a convex one under the ceiling, a concave one over the floor.
        Point[] floor = _floor;
        Point[] ceiling = _ceiling;
        int floorKnot = 0;
        int floorTip = 0;
        int ceilingKnot = 0;
        int ceilingTip = 0;
        path[0] = y[0] + radius;
        ceiling[0] = new Point(0, path[0]);
        floor[0] = ceiling[0];
        double x = 0;
        for (int i = 1; i < y.Length; i++)
        {
            x++;
            var high = new Point(x, y[i] + radius);
            while (ceilingTip > ceilingKnot && Bend(ceiling[ceilingTip - 1], ceiling[ceilingTip], high) <= 0)
                ceilingTip--;

            // A point beyond the other wall's chain bends the string on that one.
            while (ceilingTip == ceilingKnot && floorKnot < floorTip
                && Bend(floor[floorKnot], floor[floorKnot + 1], high) < 0)
            {
                ceiling[ceilingKnot] = Settle(path, floor[floorKnot], floor[floorKnot + 1]);
                floorKnot++;
            }

            ceiling[++ceilingTip] = high;

            var low = new Point(x, i == y.Length - 1 ? high.Y : y[i] - radius);
            while (floorTip > floorKnot && Bend(floor[floorTip - 1], floor[floorTip], low) >= 0)
                floorTip--;
            while (floorTip == floorKnot && ceilingKnot + 1 < ceilingTip
                && Bend(ceiling[ceilingKnot], ceiling[ceilingKnot + 1], low) > 0)
            {
                floor[floorKnot] = Settle(path, ceiling[ceilingKnot], ceiling[ceilingKnot + 1]);
                ceilingKnot++;
            }

            floor[++floorTip] = low;
        }

        Settle(path, ceiling[ceilingKnot], ceiling[ceilingTip]);
    }

    /// <summary>Positive if the path through three points turns upwards at the second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Bend(in Point a, in Point b, in Point c) =>
        (c.Y - a.Y) * (b.X - a.X) - (b.Y - a.Y) * (c.X - a.X);

    /// <summary>Draws the string from one knot to the next, and gives the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Point Settle(Span<double> path, in Point knot, in Point next)
    {
        int start = double.ConvertToIntegerNative<int>(knot.X);
        int end = double.ConvertToIntegerNative<int>(next.X);
        double slope = end - start > 1 ? (next.Y - knot.Y) / (end - start) : 0;
        for (int i = start + 1; i < end; i++)
            path[i] = knot.Y + slope * (i - start);
        path[end] = next.Y;
        return next;
    }

    private readonly record struct Point(double X, double Y);
}
