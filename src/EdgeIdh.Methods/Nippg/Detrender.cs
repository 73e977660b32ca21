using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Methods.Nippg;

/// <summary>
/// Takes the baseline from a PPG: down to 2 Hz, through a 0.5 Hz Butterworth forward and backward, and up again. The
/// backward pass starts a fixed time ahead, so each second is known about eight seconds after it ends.
/// </summary>
internal sealed class Detrender
{
    private const double SlowRateHz = 2;
    private const double CutoffHz = 0.5;

    // The Butterworth's response has fallen to a thousandth after this many slow samples.
    private const int LookAhead = 8;

    private readonly Trace _trace;
    private readonly LowPassFir _antiAlias;
    private readonly History _forward = new(2 * LookAhead);
    private readonly History _baseline = new(2 * LookAhead);
    private Biquad _forwardFilter = Biquad.LowPass(SlowRateHz, CutoffHz);
    private long _slowCount;
    private long _second;

    public Detrender(double rateHz)
    {
        _trace = new Trace(rateHz, workingRateHz: 50, cutoffHz: 12);
        _antiAlias = new LowPassFir(_trace.RateHz, cutoffHz: 1, lobes: 2.5);
    }

    /// <summary>Consumes samples until another second is known, and gives its mean |p|.</summary>
    public bool TryNext(ref ReadOnlySpan<double> samples, out long second, out double meanSize)
    {
        while (IsCentreReady || !samples.IsEmpty)
        {
            if (!IsCentreReady)
            {
                _trace.Advance(ref samples);
                continue;
            }

            StepSlow(_antiAlias.At(_trace.Raw, Centre));

            // The cubic through the baseline needs one more point beyond the second's end.
            if (_slowCount - LookAhead > (_second + 1) * SlowRateHz + 1)
            {
                second = _second++;
                meanSize = MeanSize(second);
                return true;
            }
        }

        second = 0;
        meanSize = double.NaN;
        return false;
    }

    private long Centre => (long)Math.Round(_trace.IndexAt(_slowCount / SlowRateHz));

    private bool IsCentreReady => Centre + _antiAlias.Reach <= _trace.Newest;

    private void StepSlow(double value)
    {
        if (_slowCount == 0)
        {
            _forwardFilter.Settle(value);
            _forward.Fill(value);
        }

        long newest = _slowCount++;
        _forward[newest] = _forwardFilter.Step(value);
        Biquad backward = _forwardFilter;
        backward.Settle(_forward[newest]);
        for (int i = 0; i <= LookAhead; i++)
            _baseline[newest - LookAhead] = backward.Step(_forward[newest - i]);
    }

    private double MeanSize(long second)
    {
        long first = (long)Math.Ceiling(_trace.IndexAt(second));
        long end = (long)Math.Ceiling(_trace.IndexAt(second + 1));
        double sum = 0;
        for (long i = first; i < end; i++)
            sum += Math.Abs(_trace.Smooth[i] - _baseline.Interpolate(_trace.TimeS(i) * SlowRateHz));
        return sum / (end - first);
    }
}
