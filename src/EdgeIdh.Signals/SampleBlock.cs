namespace EdgeIdh.Signals;

/// <summary>
/// A run of samples for every channel of a layout, or a gap: a run that was lost. A single channel's missing sample
/// is NaN. A block is a view of its source's buffers, and holds only until that source is read again.
/// </summary>
public readonly struct SampleBlock
{
    private readonly double[][]? _channels;
    private readonly int _start;

    public SampleBlock(double[][] channels, int length)
        : this(channels, 0, length)
    {
    }

    private SampleBlock(double[][]? channels, int start, int length)
    {
        _channels = channels;
        _start = start;
        Length = length;
    }

    /// <summary>Samples in each channel.</summary>
    public int Length { get; }

    public bool IsGap => _channels is null;

    public ReadOnlySpan<double> this[int channel]
    {
        get
        {
            ReadOnlySpan<double[]> channels = _channels
                ?? throw new InvalidOperationException("A gap holds no samples.");
            return channels[channel].AsSpan(_start, Length);
        }
    }

    public static SampleBlock Gap(int length) => new(null, 0, length);

    public SampleBlock Slice(int start, int length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(start);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)length, (uint)Math.Max(0, Length - start));
        return new(_channels, _start + start, length);
    }
}
