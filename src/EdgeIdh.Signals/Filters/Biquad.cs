using System.Runtime.CompilerServices;

namespace EdgeIdh.Signals.Filters;

/// <summary>A second-order recursive filter, in transposed direct form II.</summary>
public struct Biquad
{
    private readonly double _b0;
    private readonly double _b1;
    private readonly double _b2;
    private readonly double _a1;
    private readonly double _a2;
    private double _s1;
    private double _s2;

    private Biquad(double b0, double b1, double b2, double a1, double a2)
    {
        _b0 = b0;
        _b1 = b1;
        _b2 = b2;
        _a1 = a1;
        _a2 = a2;
    }

    /// <summary>A Butterworth low-pass, by the bilinear transform, 3 dB down at the cutoff.</summary>
    public static Biquad LowPass(double rateHz, double cutoffHz)
    {
        double k = Math.Tan(Math.PI * cutoffHz / rateHz);
        double norm = 1 / (1 + Math.Sqrt(2) * k + k * k);
        double b0 = k * k * norm;
        return new(b0, 2 * b0, b0, 2 * (k * k - 1) * norm, (1 - Math.Sqrt(2) * k + k * k) * norm);
    }

    /// <summary>Puts the filter at rest on a level, so that starting there rings nothing.</summary>
    public void Settle(double level)
    {
        _s1 = level * (1 - _b0);
        _s2 = level * (_b2 - _a2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Step(double x)
    {
        double y = _b0 * x + _s1;
        _s1 = _b1 * x - _a1 * y + _s2;
        _s2 = _b2 * x - _a2 * y;
        return y;
    }
}
