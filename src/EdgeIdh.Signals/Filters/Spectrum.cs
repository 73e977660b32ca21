using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EdgeIdh.Signals.Filters;

/// <summary>
/// The magnitudes of a short signal's Fourier transform, by Goertzel's recurrence on sixteen bins at once. For a signal
/// much shorter than the transform that is quicker than a padded FFT, and it allocates nothing.
/// </summary>
/// <param name="length">Of the transform, which has half as many bins. It is a multiple of 32.</param>
public sealed class Spectrum(int length)
{
    private readonly double[] _twiceCosines =
        [.. Enumerable.Range(0, length / 2).Select(bin => 2 * Math.Cos(Math.Tau * bin / length))];

    public void Measure(ReadOnlySpan<double> signal, Span<double> magnitudes)
    {
        for (int bin = 0; bin < _twiceCosines.Length; bin += 16)
        {
            // Four side by side, since each step of one waits for the step before.
            var a = new FourBins(_twiceCosines.AsSpan(bin));
            var b = new FourBins(_twiceCosines.AsSpan(bin + 4));
            var c = new FourBins(_twiceCosines.AsSpan(bin + 8));
            var d = new FourBins(_twiceCosines.AsSpan(bin + 12));
            foreach (double value in signal)
            {
                var sample = Vector256.Create(value);
                a.Step(sample);
                b.Step(sample);
                c.Step(sample);
                d.Step(sample);
            }

            a.Magnitudes().CopyTo(magnitudes[bin..]);
            b.Magnitudes().CopyTo(magnitudes[(bin + 4)..]);
            c.Magnitudes().CopyTo(magnitudes[(bin + 8)..]);
            d.Magnitudes().CopyTo(magnitudes[(bin + 12)..]);
        }
    }

    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private struct FourBins(ReadOnlySpan<double> twiceCosines)
    {
        private readonly Vector256<double> _twiceCosine = Vector256.Create(twiceCosines);
        private Vector256<double> _last;
        private Vector256<double> _beforeLast;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Step(Vector256<double> sample)
        {
            Vector256<double> next = Vector256.MultiplyAddEstimate(_twiceCosine, _last, sample - _beforeLast);
            _beforeLast = _last;
            _last = next;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Vector256<double> Magnitudes()
        {
            Vector256<double> power = _last * (_last - _twiceCosine * _beforeLast) + _beforeLast * _beforeLast;
            return Vector256.Sqrt(Vector256.Abs(power));
        }
    }
}
