using System.Runtime.CompilerServices;
using EdgeIdh.Signals;
using EdgeIdh.Signals.Filters;

namespace EdgeIdh.Methods.Feedback;

/// <summary>
/// The ring and the PPG at 200 Hz through the same filters, so that all that differs between them is the finger.
/// </summary>
internal sealed class MatchedChannels(double rateHz)
{
    public const double RateHz = ArteryFilter.RateHz;

    private const double MemoryS = 40;
    private const double RingHighPassHz = 0.16;
    private const double CommonHighPassHz = 0.5;

    private readonly Trace _ringTrace = new(rateHz, RateHz, cutoffHz: 12);
    private readonly Trace _ppgTrace = new(rateHz, RateHz, cutoffHz: 12);
    private HighPass _ringCommon = new(CommonHighPassHz);
    private HighPass _ppgCommon = new(CommonHighPassHz);

    // The PPG also passes through a copy of the high-pass that the ring's amplifier has.
    private HighPass _ppgAsRing = new(RingHighPassHz);

    public History Ring { get; } = new((int)(MemoryS * RateHz));

    public History Ppg { get; } = new((int)(MemoryS * RateHz));

    public long Count { get; private set; }

    public void Push(Role role, ReadOnlySpan<double> samples) =>
        (role == Role.Ring ? _ringTrace : _ppgTrace).Push(samples);

    /// <summary>Catches up with both signals. Call it at least every few seconds.</summary>
    public void Advance()
    {
        long newest = Math.Min(_ringTrace.Newest, _ppgTrace.Newest);
        double firstIndex = _ringTrace.IndexAt(0);
        double indexStep = _ringTrace.RateHz / RateHz;
        History ring = _ringTrace.Smooth;
        History ppg = _ppgTrace.Smooth;
        long count = Count;
        for (; firstIndex + count * indexStep + 2 < newest; count++)
        {
            double index = firstIndex + count * indexStep;
            Ring[count] = _ringCommon.Step(ring.Interpolate(index));
            Ppg[count] = _ppgCommon.Step(_ppgAsRing.Step(ppg.Interpolate(index)));
        }

        Count = count;
    }

    private struct HighPass(double cutoffHz)
    {
        private readonly double _keep = Math.Exp(-Math.Tau * cutoffHz / RateHz);
        private double _input = double.NaN;
        private double _output;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Step(double x)
        {
            double y = double.IsNaN(_input) ? 0 : double.MultiplyAddEstimate(_keep, _output, _keep * (x - _input));

            // On a flat line it would decay into slow subnormal numbers.
            _output = Math.Abs(y) < 1e-100 ? 0 : y;
            _input = x;
            return _output;
        }
    }
}
