using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EdgeIdh.Methods.Feedback;

/// <summary>
/// An extended Kalman filter of the finger as a spring beside a damper: v ← a·v + (1 − a)·c·p, with a = exp(−h/τ).
/// The ring measures p and the PPG v. The states are p, v, ln c and ln τ. This stage is ours; the paper only cites its own.
/// </summary>
internal sealed class ArteryFilter
{
    public const double RateHz = 200;

    private const double RingVariance = 0.05 * 0.05;
    private const double PpgVariance = 0.2 * 0.2;
    private const double WidestLogVariance = 0.5 * 0.5;

    private static readonly Vector256<double> Lowest =
        Vector256.Create(double.MinValue, double.MinValue, -4, Math.Log(0.005));

    private static readonly Vector256<double> Highest =
        Vector256.Create(double.MaxValue, double.MaxValue, 4, Math.Log(0.3));

    private Vector256<double> _x = Vector256.Create(0, 0, 0, Math.Log(0.04));

    // The covariance, a column for each state.
    private Vector256<double> _p = Vector256.Create(1.0, 0, 0, 0);
    private Vector256<double> _v = Vector256.Create(0, 1.0, 0, 0);
    private Vector256<double> _c = Vector256.Create(0, 0, WidestLogVariance, 0);
    private Vector256<double> _tau = Vector256.Create(0, 0, 0, WidestLogVariance);

    /// <summary>The volume's swing over the pressure's, corrected for the tissue's lag.</summary>
    public double Compliance => Math.Exp(_x[2]);

    public double LagS => Math.Exp(_x[3]);

    /// <summary>The next v, and its row of the Jacobian. The other states stay.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double NextVolume(Vector256<double> x, out Vector256<double> row)
    {
        double steps = Math.Exp(-x[3]) / RateHz;
        double a = Math.Exp(-steps);
        double c = Math.Exp(x[2]);
        double rest = c * x[0];
        row = Vector256.Create((1 - a) * c, a, (1 - a) * rest, a * steps * (x[1] - rest));
        return a * x[1] + (1 - a) * rest;
    }

    /// <param name="doubt">Multiplies both measurements' variances.</param>
    public void Step(double ring, double ppg, double doubt)
    {
        _x = _x.WithElement(1, NextVolume(_x, out Vector256<double> row));
        Vector256<double> spread = _p * row[0] + _v * row[1] + _c * row[2] + _tau * row[3];
        _v = spread.WithElement(1, Vector256.Dot(spread, row) + 0.01 * 0.01);
        _p = _p.WithElement(1, spread[0]) + Vector256.Create(0.2 * 0.2, 0, 0, 0);
        _c = _c.WithElement(1, spread[2]) + Vector256.Create(0, 0, _c[2] < WidestLogVariance ? 0.001 * 0.001 : 0, 0);
        _tau = _tau.WithElement(1, spread[3]) + Vector256.Create(0, 0, 0, _tau[3] < WidestLogVariance ? 0.0002 * 0.0002 : 0);

        Update(_p, _p[0] + RingVariance * doubt, ring - _x[0]);
        Update(_v, _v[1] + PpgVariance * doubt, ppg - _x[1]);
        _x = Vector256.ClampNative(_x, Lowest, Highest);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Update(Vector256<double> column, double variance, double innovation)
    {
        double scale = 1 / Math.Sqrt(variance);
        Vector256<double> root = column * scale;
        _x += root * (scale * innovation);
        _p -= root * root[0];
        _v -= root * root[1];
        _c -= root * root[2];
        _tau -= root * root[3];
    }
}
