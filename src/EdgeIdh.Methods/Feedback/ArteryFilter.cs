using System.Runtime.CompilerServices;
using static System.Double;

namespace EdgeIdh.Methods.Feedback;

/// <summary>
/// An extended Kalman filter of the finger as a spring beside a damper: v ← a·v + (1 − a)·c·p, with a = exp(−h/τ).
/// The ring measures p and the PPG v. The states are p, v, ln c and ln τ. This stage is ours; the paper only cites its own.
/// </summary>
/// <remarks>It is written out in scalars. Each step waits for the last, and vectors would only add shuffles to that wait.</remarks>
internal sealed class ArteryFilter
{
    public const double RateHz = 200;

    private const double RingVariance = 0.05 * 0.05;
    private const double PpgVariance = 0.2 * 0.2;
    private const double WidestLogVariance = 0.5 * 0.5;
    private const double LargestLogCompliance = 4;

    private static readonly double ShortestLogLag = Math.Log(0.005);
    private static readonly double LongestLogLag = Math.Log(0.3);

    private ArteryStates _x = new(P: 0, V: 0, C: 0, T: Math.Log(0.04));
    private SlowExponential _perLag = new(double.NaN);
    private SlowExponential _kept;
    private SlowExponential _compliance;

    // The covariance's ten entries, each named by its two states.
    private double _pp = 1;
    private double _pv;
    private double _pc;
    private double _pt;
    private double _vv = 1;
    private double _vc;
    private double _vt;
    private double _cc = WidestLogVariance;
    private double _ct;
    private double _tt = WidestLogVariance;

    /// <summary>The volume's swing over the pressure's, corrected for the tissue's lag.</summary>
    public double Compliance => Math.Exp(_x.C);

    public double LagS => Math.Exp(_x.T);

    public double[,] Covariance => new[,]
    {
        { _pp, _pv, _pc, _pt },
        { _pv, _vv, _vc, _vt },
        { _pc, _vc, _cc, _ct },
        { _pt, _vt, _ct, _tt },
    };

    /// <summary>The next v, and its row of the Jacobian. The other states stay.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextVolume(in ArteryStates x, out ArteryStates row)
    {
        if (!_perLag.Reaches(-x.T) || !_compliance.Reaches(x.C))
            AnchorAt(x);

        double steps = _perLag.Of(-x.T) * (1 / RateHz);
        double a = _kept.Of(-steps);
        double c = _compliance.Of(x.C);
        double rest = c * x.P;
        double excess = x.V - rest;
        row = new ArteryStates((1 - a) * c, a, (1 - a) * rest, a * (steps * excess));
        return MultiplyAddEstimate(a, excess, rest);
    }

    /// <param name="doubt">Multiplies both measurements' variances.</param>
    public void Step(double ring, double ppg, double doubt)
    {
        Predict();
        Update(new ArteryStates(_pp, _pv, _pc, _pt), _pp + RingVariance * doubt, ring - _x.P);
        Update(new ArteryStates(_pv, _vv, _vc, _vt), _vv + PpgVariance * doubt, ppg - _x.V);
        _x.C = ClampNative(_x.C, -LargestLogCompliance, LargestLogCompliance);
        _x.T = MinNative(MaxNative(_x.T, ShortestLogLag), LongestLogLag);
    }

    /// <summary>A step is never longer than τ, so h/τ moves by no more than ln τ does, and stays within reach too.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void AnchorAt(in ArteryStates x)
    {
        _perLag = new SlowExponential(-x.T);
        _kept = new SlowExponential(-Math.Exp(-x.T) / RateHz);
        _compliance = new SlowExponential(x.C);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Predict()
    {
        _x.V = NextVolume(_x, out ArteryStates row);
        var spread = new ArteryStates(
            row.Dot(new ArteryStates(_pp, _pv, _pc, _pt)),
            row.Dot(new ArteryStates(_pv, _vv, _vc, _vt)),
            row.Dot(new ArteryStates(_pc, _vc, _cc, _ct)),
            row.Dot(new ArteryStates(_pt, _vt, _ct, _tt)));
        _pv = spread.P;
        _vc = spread.C;
        _vt = spread.T;
        _pp += 0.2 * 0.2;
        _vv = row.Dot(spread) + 0.01 * 0.01;
        _cc += _cc < WidestLogVariance ? 0.001 * 0.001 : 0;
        _tt += _tt < WidestLogVariance ? 0.0002 * 0.0002 : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Update(ArteryStates column, double variance, double innovation)
    {
        // Each product comes before the scale, so that it need not wait for the division.
        double scale = -1 / variance;
        _x.P = MultiplyAddEstimate(column.P * -innovation, scale, _x.P);
        _x.V = MultiplyAddEstimate(column.V * -innovation, scale, _x.V);
        _x.C = MultiplyAddEstimate(column.C * -innovation, scale, _x.C);
        _x.T = MultiplyAddEstimate(column.T * -innovation, scale, _x.T);
        _pp = MultiplyAddEstimate(column.P * column.P, scale, _pp);
        _pv = MultiplyAddEstimate(column.P * column.V, scale, _pv);
        _pc = MultiplyAddEstimate(column.P * column.C, scale, _pc);
        _pt = MultiplyAddEstimate(column.P * column.T, scale, _pt);
        _vv = MultiplyAddEstimate(column.V * column.V, scale, _vv);
        _vc = MultiplyAddEstimate(column.V * column.C, scale, _vc);
        _vt = MultiplyAddEstimate(column.V * column.T, scale, _vt);
        _cc = MultiplyAddEstimate(column.C * column.C, scale, _cc);
        _ct = MultiplyAddEstimate(column.C * column.T, scale, _ct);
        _tt = MultiplyAddEstimate(column.T * column.T, scale, _tt);
    }
}

/// <summary>A number for each of the artery filter's states: p, v, ln c and ln τ.</summary>
internal record struct ArteryStates(double P, double V, double C, double T)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Dot(ArteryStates other) =>
        MultiplyAddEstimate(P, other.P, V * other.V) + MultiplyAddEstimate(C, other.C, T * other.T);
}
