using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Wfdb;

/// <summary>
/// A signal file in format 508, 516 or 524: FLAC with a channel for each signal. Its signals share a rate, and the
/// header's offset counts samples.
/// </summary>
internal sealed class FlacSamples : IWfdbSamples
{
    private const int FormatBeforeBits = 500;

    private readonly FlacDecoder _decoder;
    private readonly int _signals;
    private readonly int _perFrame;
    private readonly long _offset;
    private int[] _counts = [];

    /// <summary>How many samples of each channel came before the decoder's block.</summary>
    private long _blockStart;

    /// <param name="signals">Every signal in the file.</param>
    public FlacSamples(string headerPath, WfdbSignal[] signals)
    {
        WfdbSignal first = signals[0];
        _signals = signals.Length;
        _perFrame = first.Channel.SamplesPerFrame;
        _offset = first.ByteOffset;
        if (signals.Any(signal => signal.Channel.SamplesPerFrame != _perFrame))
        {
            throw new BadInputException(
                $"{headerPath}: the signals in {first.FileName} claim different rates, and a FLAC file has one. "
                + "Correct the header.");
        }

        Path = WfdbHeader.Beside(headerPath, first.FileName);
        Missing = -1L << (first.Format - FormatBeforeBits - 1);
        Count = Math.Max(0, LengthOf(Path) - _offset) * _signals;
        _decoder = new FlacDecoder(Path);
    }

    public string Path { get; }

    public long Count { get; }

    public long Missing { get; }

    public Span<int> Read(long first, int length)
    {
        if (_counts.Length < length)
            _counts = new int[length];

        long start = _offset + first / _signals;
        int wanted = length / _signals;
        for (int done = 0; done < wanted;)
        {
            MoveTo(start + done);
            int from = (int)(start + done - _blockStart);
            int taken = Math.Min(wanted - done, _decoder.Length - from);
            for (int signal = 0; signal < _signals; signal++)
                Interleave(_decoder[signal].Slice(from, taken), signal, done);
            done += taken;
        }

        return _counts.AsSpan(0, length);
    }

    public void Dispose() => _decoder.Dispose();

    private static long LengthOf(string path)
    {
        using var decoder = new FlacDecoder(path);
        long length = decoder.StatedLength;
        while (decoder.StatedLength == 0 && decoder.ReadBlock())
            length += decoder.Length;
        return length;
    }

    private void MoveTo(long sample)
    {
        while (sample >= _blockStart + _decoder.Length)
        {
            _blockStart += _decoder.Length;
            if (!_decoder.ReadBlock())
                throw _decoder.Damaged();
            if (_decoder.Channels != _signals)
            {
                throw new BadInputException(
                    $"{Path}: it has {_decoder.Channels} channels, and the header gives it {_signals}. "
                    + "Copy the record again.");
            }
        }
    }

    /// <param name="before">How many of this signal's samples the read already has.</param>
    private void Interleave(ReadOnlySpan<int> samples, int signal, int before)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            (int frame, int place) = Math.DivRem(before + i, _perFrame);
            _counts[(frame * _signals + signal) * _perFrame + place] = samples[i];
        }
    }
}
