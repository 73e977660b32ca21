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
        (double sum, long present) = Before(count);
        foreach (double sample in samples)
        {
            if (IsPossible(sample))
            {
                sum += sample;
                present++;
            }

            count++;
            before[count & (before.Length - 1)] = new Total(sum, present);
        }

        _count = count;
        CountUnchanged(samples);
    }

    // No line holds any other pressure, and it would spoil the running total for good.
    private static bool IsPossible(double mmHg) => Math.Abs(mmHg) < 1e4;

    /// <summary>It counts back from the newest sample, since a live line has changed within the last few.</summary>
    private void CountUnchanged(ReadOnlySpan<double> samples)
    {
        double newest = double.NaN;
        int equal = 0;
        bool hasChanged = false;
        for (int i = samples.Length - 1; i >= 0 && !hasChanged; i--)
        {
            if (!IsPossible(samples[i]))
                continue;

            newest = equal == 0 ? samples[i] : newest;
            hasChanged = samples[i] != newest;
            equal += hasChanged ? 0 : 1;
        }

        if (equal == 0)
            return;

        _unchanged = hasChanged || newest != _last ? equal - 1 : _unchanged + equal;
        _last = newest;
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
