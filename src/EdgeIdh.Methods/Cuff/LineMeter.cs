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

    // Running totals give any window's mean in two look-ups. The counts change only while samples are missing.
    private readonly double[] _sumBeforeMmHg;
    private readonly long[] _missingBefore;
    private long _missing;
    private long _lastMissing = int.MinValue;
    private long _count;
    private long _unchanged;
    private double _last = double.NaN;

    public LineMeter(double rateHz)
    {
        _window = Math.Max(1, (int)Math.Round(WindowS * rateHz));
        _sumBeforeMmHg = new double[BitOperations.RoundUpToPowerOf2(2 * (uint)_window + 1)];
        _missingBefore = new long[_sumBeforeMmHg.Length];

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
        double[] sumBefore = _sumBeforeMmHg;
        long count = _count;
        double sum = sumBefore[PlaceOf(count)];
        foreach (double sample in samples)
        {
            count++;
            if (IsPossible(sample))
                sum += sample;
            else
                _lastMissing = count;
            sumBefore[count & (sumBefore.Length - 1)] = sum;
        }

        // Long after the last missing sample, the count is already the same all the way round.
        if (_count - _lastMissing <= _missingBefore.Length)
            CountMissing(samples);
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

    private void CountMissing(ReadOnlySpan<double> samples)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            _missing += IsPossible(samples[i]) ? 0 : 1;
            _missingBefore[PlaceOf(_count + i + 1)] = _missing;
        }
    }

    private long PlaceOf(long index) => index & (_sumBeforeMmHg.Length - 1);

    private double MeanEndingAt(long end)
    {
        long start = end - _window;
        long missing = start >= _lastMissing ? 0 : _missingBefore[PlaceOf(end)] - _missingBefore[PlaceOf(start)];
        double present = _window - missing;
        double sumMmHg = _sumBeforeMmHg[PlaceOf(end)] - _sumBeforeMmHg[PlaceOf(start)];
        return start >= 0 && present >= 0.8 * _window ? sumMmHg / present : double.NaN;
    }
}
