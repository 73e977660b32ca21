using MathNet.Numerics.Distributions;

namespace EdgeIdh.Methods.Cuff;

/// <summary>A cuff reading beside the circuit's state at its time.</summary>
/// <param name="PumpSetting">Which of the pump's speeds so far it was taken at.</param>
internal readonly record struct CuffPoint(double TimeS, double LineMmHg, double SystolicMmHg, int PumpSetting)
{
    /// <summary>C′ in the paper's eq. 4.</summary>
    public double OffsetMmHg => SystolicMmHg - LineMmHg;
}

/// <summary>
/// The least-squares line of systolic pressure on line pressure. With no spread to fit, gradient and R² are 0.
/// </summary>
internal sealed class LineFit
{
    private readonly int _count;
    private readonly double _meanLineMmHg;
    private readonly double _meanSystolicMmHg;
    private readonly double _sxx;
    private readonly double _errorSquares;
    private double? _t95;

    public LineFit(IReadOnlyCollection<CuffPoint> points)
    {
        _count = points.Count;
        _meanLineMmHg = points.Average(point => point.LineMmHg);
        _meanSystolicMmHg = points.Average(point => point.SystolicMmHg);
        double sxy = 0;
        double syy = 0;
        foreach (CuffPoint point in points)
        {
            double dx = point.LineMmHg - _meanLineMmHg;
            double dy = point.SystolicMmHg - _meanSystolicMmHg;
            _sxx += dx * dx;
            sxy += dx * dy;
            syy += dy * dy;
        }

        HasSpread = _sxx > 1e-12;
        Gradient = HasSpread ? sxy / _sxx : 0;
        R2 = syy > 0 ? Gradient * sxy / syy : 0;
        _errorSquares = Math.Max(0, syy - Gradient * sxy);
    }

    public bool HasSpread { get; }

    public double Gradient { get; }

    public double R2 { get; }

    public double ResidualMmHg(CuffPoint point) =>
        point.SystolicMmHg - _meanSystolicMmHg - Gradient * (point.LineMmHg - _meanLineMmHg);

    /// <summary>
    /// Half the width of the 90% prediction interval at a line pressure; NaN with under three points.
    /// </summary>
    public double PredictionMarginMmHg(double lineMmHg)
    {
        if (_count < 3 || !HasSpread)
            return double.NaN;

        _t95 ??= StudentT.InvCDF(0, 1, _count - 2, 0.95);
        double dx = lineMmHg - _meanLineMmHg;
        return _t95.Value * Math.Sqrt(_errorSquares / (_count - 2) * (1 + 1.0 / _count + dx * dx / _sxx));
    }
}
