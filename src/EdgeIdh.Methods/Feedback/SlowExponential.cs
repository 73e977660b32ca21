using System.Runtime.CompilerServices;

namespace EdgeIdh.Methods.Feedback;

/// <summary>exp(x) for an x that moves little from call to call: a short series about the last value worked in full.</summary>
internal struct SlowExponential()
{
    // Within this, the first term that is left out is under 2e-15.
    private const double Reach = 0.01;

    private double _anchor = 0;
    private double _atAnchor = 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Of(double x)
    {
        double d = x - _anchor;
        if (!(Math.Abs(d) < Reach))
        {
            _anchor = x;
            _atAnchor = Math.Exp(x);
            return _atAnchor;
        }

        // In pairs, so that the terms overlap in the pipeline.
        double square = d * d;
        double low = double.MultiplyAddEstimate(square, double.MultiplyAddEstimate(d, 1.0 / 6, 1.0 / 2), 1 + d);
        double high = double.MultiplyAddEstimate(d, 1.0 / 120, 1.0 / 24);
        return _atAnchor * double.MultiplyAddEstimate(square * square, high, low);
    }
}
