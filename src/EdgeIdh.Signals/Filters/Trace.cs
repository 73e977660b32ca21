namespace EdgeIdh.Signals.Filters;

/// <summary>
/// The last seconds of one signal at a working rate, both as it came and low-passed with no phase shift. A missing
/// sample repeats the one before, so that it poisons no filter, and is counted, so that nothing need trust it.
/// </summary>
public sealed class Trace
{
    /// <summary>The most that <see cref="Advance"/> adds at once.</summary>
    public const int LongestStride = Decimator.MostAtOnce;

    private const double MemoryS = 12;

    private readonly Decimator _decimator;
    private readonly LowPassFir _lowPass;
    private readonly History _missingBefore;
    private readonly double[] _missing = new double[LongestStride];
    private readonly int _smoothLag;
    private long _count;
    private long _lastMissing = int.MinValue;
    private bool _started;

    public Trace(double inputRateHz, double workingRateHz, double cutoffHz, bool removesSpikes = false)
    {
        _decimator = new Decimator(inputRateHz, workingRateHz);
        _lowPass = new LowPassFir(RateHz, cutoffHz);
        if (removesSpikes && RateHz >= SpikeRemover.LowestRateHz)
            SpikeRemover = new SpikeRemover(RateHz);
        _smoothLag = _lowPass.Reach + (SpikeRemover?.Lag ?? 0);

        int capacity = Samples(MemoryS) + LongestStride;
        Raw = new History(capacity);
        Smooth = new History(capacity);
        _missingBefore = new History(capacity);
    }

    public double RateHz => _decimator.RateHz;

    public History Raw { get; }

    public History Smooth { get; }

    /// <summary>The newest index of <see cref="Smooth"/>, which trails the raw one by the filters' reach.</summary>
    public long Newest => _count - 1 - _smoothLag;

    internal SpikeRemover? SpikeRemover { get; }

    public int Samples(double durationS) =>
        Math.Max(1, double.ConvertToIntegerNative<int>(Math.Round(durationS * RateHz)));

    public double TimeS(double index) => _decimator.FirstTimeS + index / RateHz;

    public double IndexAt(double timeS) => (timeS - _decimator.FirstTimeS) * RateHz;

    public void Push(ReadOnlySpan<double> samples)
    {
        while (!samples.IsEmpty)
            Advance(ref samples);
    }

    /// <summary>Consumes some of the samples. How many depends on how they were cut, so no result may.</summary>
    /// <returns>By how much the trace has grown.</returns>
    public int Advance(ref ReadOnlySpan<double> samples)
    {
        // Starting rewrites the past, so it must come at the same point for any cut.
        Span<double> values = _decimator.Take(ref samples, _started ? LongestStride : 1);
        if (!_started && values is [var first] && double.IsFinite(first))
            Start(first);

        if (!double.IsFinite(Statistics.Mean(values)))
            _lastMissing = _count + values.Length;

        // Long after the last missing sample, the count is already the same all the way round.
        if (_count - _lastMissing <= _missingBefore.Capacity)
            Mend(values);
        Raw.Write(_count, values);
        SpikeRemover?.Clean(Raw, _count, values.Length);
        _lowPass.Apply(Raw, Newest + 1, values);
        Smooth.Write(Newest + 1, values);
        _count += values.Length;
        return values.Length;
    }

    /// <summary>How long the signal was missing from one index to another, both included.</summary>
    public double MissingS(long first, long last)
    {
        if (first > _lastMissing && last >= first)
            return 0;

        double missing = _missingBefore[Math.Clamp(last + 1, 0, _count)] - _missingBefore[Math.Clamp(first, 0, _count)];
        return missing / RateHz;
    }

    private void Mend(Span<double> values)
    {
        Span<double> missing = _missing.AsSpan(0, values.Length);
        double last = Raw[_count - 1];
        double missed = _missingBefore[_count];
        for (int i = 0; i < values.Length; i++)
        {
            if (double.IsFinite(values[i]))
                last = values[i];
            else
                missed++;
            values[i] = last;
            missing[i] = missed;
        }

        _missingBefore.Write(_count + 1, missing);
    }

    // The signal is taken to have always been at its first value, or its offset would look like a step.
    private void Start(double value)
    {
        _started = true;
        Raw.Fill(value);
        Smooth.Fill(_lowPass.At(Raw, 0));
    }
}
