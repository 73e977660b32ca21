using System.Numerics;

namespace EdgeIdh.Methods.Cuff;

/// <summary>One line's pressure, as the paper takes it: the mean of the last five seconds.</summary>
internal sealed class LineMeter
{
    private const double WindowS = 5;
    private const double FrozenAfterS = 5;
    private const double LeastRateToFreezeHz = 20;

    private readonly int _window;
    private readonly long _frozenAfter;

    // Running totals give any window's mean in two look-ups.
    private readonly Total[] _before;
    private long _count;
    private long _unchanged;
    private double _last = double.NaN;

    public LineMeter(double rateHz)
    {
        _window = Math.Max(1, (int)Math.Round(WindowS * rateHz));
        _before = new Total[BitOperations.RoundUpToPowerOf2(2 * (uint)_window + 1)];

        // A slow log may rightly repeat a value; a waveform that does is stuck or on its rail.
        _frozenAfter = rateHz < LeastRateToFreezeHz ? long.MaxValue : (long)(FrozenAfterS * rateHz);
    }

    /// <summary>NaN until five seconds have passed, or if over a fifth of them are missing.</summary>
    public double MeanMmHg => MeanEndingAt(_count);

    /// <summary>The change since the five seconds before.</summary>
    public double StepMmHg => MeanMmHg - MeanEndingAt(_count - _window);

    public bool IsFrozen => _unchanged >= _frozenAfter;

    public void Push(ReadOnlySpan<double> samples)
    {
        // Locals, since the compiler would store each field at every sample.
        Total[] before = _before;
        long count = _count;
        long unchanged = _unchanged;
        double last = _last;
        (double sum, long present) = Before(count);
        foreach (double sample in samples)
        {
            // No line holds a pressure like this, and it would spoil the running total for good.
            if (Math.Abs(sample) < 1e4)
            {
                unchanged = (unchanged + 1) * (sample == last ? 1 : 0);
                last = sample;
                sum += sample;
                present++;
            }

            count++;
            before[count & (before.Length - 1)] = new Total(sum, present);
        }

        _count = count;
        _unchanged = unchanged;
        _last = last;
    }

    private Total Before(long index) => _before[index & (_before.Length - 1)];

    private double MeanEndingAt(long end)
    {
        Total to = Before(end);
        Total from = Before(end - _window);
        double present = to.Present - from.Present;
        return end >= _window && present >= 0.8 * _window ? (to.SumMmHg - from.SumMmHg) / present : double.NaN;
    }

    private readonly record struct Total(double SumMmHg, long Present);
}
