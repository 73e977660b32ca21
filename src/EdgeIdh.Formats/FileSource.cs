using EdgeIdh.Signals;

namespace EdgeIdh.Formats;

/// <summary>
/// A file's chosen channels as a source on one clock, that of the fastest. A slower channel holds each sample until its
/// next, which looks no further ahead than the file did; every method's own low-pass then removes the steps.
/// </summary>
internal sealed class FileSource : ISampleSource
{
    private const int LongestGap = 1 << 20;

    private readonly ISignalFile _file;
    private readonly RoleChannel[] _chosen;
    private readonly int _samplesPerFrame;
    private readonly long _length;
    private readonly double[][] _block, _converted;
    private double _frames;
    private long _position;

    public FileSource(ISignalFile file, RoleChannel[] chosen)
    {
        (_file, _chosen) = (file, chosen);

        // A chair with only a cuff records its clock and no channel.
        FileChannel fastest = chosen.Select(each => each.Channel).MaxBy(channel => channel.SamplesPerFrame) ?? new FileChannel("", "");
        _samplesPerFrame = fastest.SamplesPerFrame;
        _length = chosen.Max(each => each.Channel.Samples * _samplesPerFrame / each.Channel.SamplesPerFrame) ?? long.MaxValue;
        _block = new double[chosen.Length][];
        _converted = [.. chosen.Select(_ => Array.Empty<double>())];
        Layout = new SignalLayout(fastest.RateHz(file.FrameRateHz), [.. chosen.Select(each => each.Describe())]);
    }

    public SignalLayout Layout { get; }

    private long GapLeft => (long)Math.Round(_frames * _samplesPerFrame) - _position;

    public bool TryRead(out SampleBlock block)
    {
        block = default;
        while (GapLeft <= 0 && _position < _length && _file.TryRead(out double[][]? channels, out int frames))
        {
            _frames += frames + (channels is null ? _file.GapFraction : 0);
            if (channels is not null)
            {
                block = Align(channels, frames);
                block = block.Slice(0, (int)Math.Min(block.Length, _length - _position));
                _position += block.Length;
                return true;
            }
        }

        if (GapLeft <= 0 || _position >= _length)
            return false;

        block = SampleBlock.Gap((int)Math.Min(GapLeft, LongestGap));
        _position += block.Length;
        return true;
    }

    public SampleBlock Align(double[][]? channels, int frames)
    {
        int length = frames * _samplesPerFrame;
        if (channels is null)
            return SampleBlock.Gap(length);

        for (int c = 0; c < _chosen.Length; c++)
        {
            RoleChannel chosen = _chosen[c];
            double[] samples = _block[c] = channels[chosen.Index];
            int own = chosen.Channel.SamplesPerFrame;
            if (own == _samplesPerFrame && chosen.IsAsStored)
                continue;

            if (_converted[c].Length < length)
                _converted[c] = new double[length];
            for (int i = 0; i < length; i++)
                _converted[c][i] = chosen.Convert(samples[(long)i * own / _samplesPerFrame]);
            _block[c] = _converted[c];
        }

        return new SampleBlock(_block, length);
    }

    public void Dispose() => _file.Dispose();
}
