using EdgeIdh.Signals;
using EdgeIdh.Signals.Filters;
using MathNet.Numerics;

namespace EdgeIdh.Methods.Cuff;

/// <summary>Finds how often the blood pump's rollers strike, from the spectrum of a line's pressure.</summary>
internal sealed class PumpMeter
{
    public const double WindowS = 8;
    public const double LeastRateHz = 8;

    private const double LowestHz = 0.55;
    private const double HighestHz = 2.3;
    private const double HighestHarmonicHz = 7;

    // The heart's own pulse reaches the line too, at about 0.5 mmHg.
    private const double LeastPulseMmHg = 1.5;
    private const double LeastPeakOverMedian = 6;
    private const int TransformLength = 512;

    private readonly Decimator _decimator;
    private readonly History _history;
    private readonly double[] _taper;
    private readonly double[] _amplitudesMmHg = new double[TransformLength / 2];
    private readonly Spectrum _spectrum = new(TransformLength);
    private long _count;

    public PumpMeter(double rateHz)
    {
        _decimator = new Decimator(rateHz, wantedRateHz: 20);
        _taper = Window.Hann((int)(WindowS * _decimator.RateHz));
        _history = new History(_taper.Length);
    }

    public void Push(ReadOnlySpan<double> samples)
    {
        while (!samples.IsEmpty)
        {
            foreach (double mean in _decimator.Take(ref samples))
                _history[_count++] = mean;
        }
    }

    /// <summary>Roller pulses a second; 0 if the line is quiet; NaN if it is missing or only noisy.</summary>
    public double MeasureHz()
    {
        if (_count < _taper.Length || !TryTransform())
            return double.NaN;

        double binHz = _decimator.RateHz / TransformLength;
        int first = (int)(LowestHz / binHz);
        int last = Math.Min((int)(HighestHarmonicHz / binHz), _amplitudesMmHg.Length - 4);
        int tallest = Tallest(first, last);
        if (_amplitudesMmHg[tallest] < LeastPulseMmHg)
            return 0;

        ReadOnlySpan<double> band = _amplitudesMmHg.AsSpan(first..(last + 1));
        bool isNoise = IsMostlyOver(band, _amplitudesMmHg[tallest] / LeastPeakOverMedian);
        return isNoise ? double.NaN : FundamentalHz(tallest, binHz);
    }

    private static bool IsMostlyOver(ReadOnlySpan<double> values, double level)
    {
        int over = 0;
        foreach (double value in values)
            over += value > level ? 1 : 0;
        return 2 * over > values.Length;
    }

    /// <summary>
    /// A harmonic may be the tallest peak. Unequal rollers also put a peak at half the true rate, but a low one.
    /// </summary>
    private double FundamentalHz(int tallest, double binHz)
    {
        double peakBin = tallest + Statistics.VertexOffset(Level(tallest - 1), Level(tallest), Level(tallest + 1));
        for (int harmonic = 4; harmonic >= 1; harmonic--)
        {
            double bin = peakBin / harmonic;
            double hz = bin * binHz;
            bool isOnlyChoice = peakBin * binHz / Math.Max(1, harmonic - 1) > HighestHz;
            double leastMmHg = (isOnlyChoice ? 0.1 : 0.25) * _amplitudesMmHg[tallest];
            if (hz is >= LowestHz and <= HighestHz && _amplitudesMmHg[(int)Math.Round(bin)] >= leastMmHg)
                return hz;
        }

        return double.NaN;
    }

    private bool TryTransform()
    {
        ReadOnlySpan<double> window = _history.Window(_count - _taper.Length, _taper.Length);
        double sum = 0;
        int present = 0;
        foreach (double value in window)
        {
            if (!double.IsFinite(value))
                continue;

            sum += value;
            present++;
        }

        if (present < 0.95 * window.Length)
            return false;

        // The scale gives a tone's bin its amplitude, which the taper has halved.
        double mean = sum / present;
        double scale = 4.0 / window.Length;
        Span<double> tapered = stackalloc double[window.Length];
        for (int i = 0; i < window.Length; i++)
            tapered[i] = double.IsFinite(window[i]) ? (window[i] - mean) * _taper[i] * scale : 0;
        _spectrum.Measure(tapered, _amplitudesMmHg);
        return true;
    }

    private int Tallest(int first, int last)
    {
        ReadOnlySpan<double> band = _amplitudesMmHg.AsSpan(first..(last + 1));
        return first + Math.Max(0, band.IndexOf(Statistics.Extremes(band).Highest));
    }

    private double Level(int bin) => Math.Log(_amplitudesMmHg[bin] + 1e-12);
}
