using System.Runtime.CompilerServices;

namespace EdgeIdh.Methods.Feedback;

/// <summary>exp(x) for an x that stays near an anchor: a short series about that one value, worked in full.</summary>
internal readonly struct SlowExponential(double anchor)
{
    // Within this, the first term that is left out is under 2e-15.
    private const double Reach = 0.01;

    private readonly double _atAnchor = Math.Exp(anchor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Reaches(double x) => Math.Abs(x - anchor) < Reach;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Of(double x)
    {
        // In pairs, so that the terms overlap in the pipeline.
        double d = x - anchor;
        double square = d * d;
        double low = double.MultiplyAddEstimate(square, double.MultiplyAddEstimate(d, 1.0 / 6, 1.0 / 2), 1 + d);
        double high = double.MultiplyAddEstimate(d, 1.0 / 120, 1.0 / 24);
        return _atAnchor * double.MultiplyAddEstimate(square * square, high, low);
    }
}
