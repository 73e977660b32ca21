using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Methods.Ring;

/// <summary>The mean of the latest beats, each stretched to the same number of phase steps.</summary>
internal sealed class BeatAverage(int beats)
{
    private const int Steps = 512;

    // One more than the steps: the last value is the next beat's first, and says how far the ends are from meeting.
    private readonly double[][] _beats = [.. Enumerable.Range(0, beats).Select(_ => new double[Steps + 1])];
    private readonly double[] _sum = new double[Steps + 1];
    private readonly double[] _closed = new double[Steps + 1];
    private int _next;

    public int Count { get; private set; }

    /// <summary>Where the average rises fastest, as of the last <see cref="TryRender"/>.</summary>
    public double SteepestRiseRad { get; private set; }

    /// <summary>Adds the beat that lies between two fractional indices of a signal.</summary>
    public void Add(History signal, double start, double end)
    {
        Span<double> beat = _beats[_next].AsSpan(0, Steps + 1);
        Span<double> sum = _sum.AsSpan(0, Steps + 1);
        double origin = signal.Interpolate(start);
        double step = (end - start) / Steps;
        for (int i = 0; i <= Steps; i++)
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

    /// <summary>
    /// Writes the average at the length of <paramref name="cycle"/>, with its ends joined, from 0 to 1. False if it is
    /// flat.
    /// </summary>
    public bool TryRender(Span<double> cycle)
    {
        Span<double> sum = _sum.AsSpan(0, Steps + 1);
        Span<double> closed = _closed.AsSpan(0, Steps + 1);
        double drift = sum[Steps] / Steps;
        double lowest = 0;
        double highest = 0;
        double steepestRise = double.NegativeInfinity;
        int steepest = 0;
        for (int i = 0; i <= Steps; i++)
        {
            double value = sum[i] - drift * i;
            closed[i] = value;
            lowest = double.MinNative(value, lowest);
            highest = double.MaxNative(value, highest);
            if (i < Steps && sum[i + 1] - sum[i] > steepestRise)
            {
                steepest = i;
                steepestRise = sum[i + 1] - sum[i];
            }
        }

        if (!(highest > lowest))
            return false;

        SteepestRiseRad = Math.Tau * (steepest + 0.5) / Steps;
        double scale = 1 / (highest - lowest);
        double step = (double)Steps / cycle.Length;
        for (int j = 0; j < cycle.Length; j++)
        {
            double position = j * step;
            int i = double.ConvertToIntegerNative<int>(position);
            cycle[j] = (closed[i] + (closed[i + 1] - closed[i]) * (position - i) - lowest) * scale;
        }

        return true;
    }

    // A running sum alone would carry the rounding of one huge artefact for the rest of the session.
    private void Resum()
    {
        Array.Clear(_sum);
        foreach (double[] beat in _beats)
        {
            for (int i = 0; i <= Steps; i++)
                _sum[i] += beat[i];
        }
    }
}
