using EdgeIdh.Signals;
using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Methods.Ring;

/// <summary>The mean of the latest beats, each stretched to the same number of phase steps.</summary>
internal sealed class BeatAverage(int beats, int steps)
{
    // One more than the steps: the last value is the next beat's first, and says how far the ends are from meeting.
    private readonly double[][] _beats = [.. Enumerable.Range(0, beats).Select(_ => new double[steps + 1])];
    private readonly double[] _sum = new double[steps + 1];
    private int _next;

    public int Count { get; private set; }

    /// <summary>Where the average rises fastest, as of the last <see cref="TryRender"/>.</summary>
    public double SteepestRiseRad { get; private set; }

    /// <summary>Adds the beat that lies between two fractional indices of a signal.</summary>
    public void Add(History signal, double start, double end)
    {
        Span<double> beat = _beats[_next];
        Span<double> sum = _sum.AsSpan(0, beat.Length);
        double origin = signal.Interpolate(start);
        double step = (end - start) / steps;
        for (int i = 0; i < beat.Length; i++)
        {
            double value = signal.Interpolate(start + i * step) - origin;
            sum[i] += value - beat[i];
            beat[i] = value;
        }

        Count = Math.Min(Count + 1, _beats.Length);
        _next = (_next + 1) % _beats.Length;
        if (_next == 0)
            Resum();
    }

    public void Clear()
    {
        foreach (double[] beat in _beats)
            Array.Clear(beat);
        Array.Clear(_sum);
        Count = 0;
        _next = 0;
    }

    /// <summary>Writes the average at each step, with its ends joined, from 0 to 1. False if it is flat.</summary>
    public bool TryRender(Span<double> cycle)
    {
        ReadOnlySpan<double> sum = _sum;
        double drift = sum[steps] / steps;
        double steepestRise = double.NegativeInfinity;
        int steepest = 0;
        for (int i = 0; i < cycle.Length; i++)
        {
            cycle[i] = sum[i] - drift * i;
            if (sum[i + 1] - sum[i] > steepestRise)
            {
                steepest = i;
                steepestRise = sum[i + 1] - sum[i];
            }
        }

        (double lowest, double highest) = Statistics.Extremes(cycle);
        if (!(highest > lowest))
            return false;

        SteepestRiseRad = Math.Tau * (steepest + 0.5) / steps;
        double scale = 1 / (highest - lowest);
        foreach (ref double value in cycle)
            value = (value - lowest) * scale;
        return true;
    }

    // A running sum alone would carry the rounding of one huge artefact for the rest of the session.
    private void Resum()
    {
        Span<double> sum = _sum;
        sum.Clear();
        foreach (double[] beat in _beats)
        {
            for (int i = 0; i < sum.Length; i++)
                sum[i] += beat[i];
        }
    }
}
