using EdgeIdh.Formats.Roles;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats;

/// <summary>
/// A file's chosen channels as a source on one clock, that of the fastest. A slower channel holds each sample until its
/// next, which looks no further ahead than the file did; every method's own low-pass then removes the steps. Systolic
/// values are not held: each comes once, so that two equal ones in a row still count as two.
/// </summary>
public sealed class FileSource : ISampleSource
{
    private const int LongestGap = 1 << 20;

    private readonly ISignalFile _file;
    private readonly IReadOnlyList<RoleChannel> _chosen;
    private readonly int _samplesPerFrame;
    private readonly long _length;
    private readonly double[][] _block;
    private readonly double[][] _converted;
    private double _framesRead;
    private long _position;

    public FileSource(ISignalFile file, IReadOnlyList<RoleChannel> chosen)
    {
        _file = file;
        _chosen = chosen;

        // A chair with only a cuff records its clock and no channel.
        FileChannel[] channels = [.. chosen.Select(each => each.Channel)];
        FileChannel fastest = channels.MaxBy(channel => channel.SamplesPerFrame) ?? new FileChannel("", "");
        _samplesPerFrame = fastest.SamplesPerFrame;
        _length = channels.Max(each => each.Samples * _samplesPerFrame / each.SamplesPerFrame) ?? long.MaxValue;
        _block = new double[chosen.Count][];
        _converted = [.. chosen.Select(_ => Array.Empty<double>())];
        Layout = new SignalLayout(fastest.RateHz(file.FrameRateHz), [.. chosen.Select(each => each.Describe())]);
    }

    public SignalLayout Layout { get; }

    private long GapLeft => (long)Math.Round(_framesRead * _samplesPerFrame) - _position;

    public bool TryRead(out SampleBlock block)
    {
        block = default;
        while (GapLeft <= 0 && _position < _length && _file.TryRead(out double[][]? channels, out int frames))
        {
            if (channels is null)
            {
                _framesRead += frames + _file.GapFraction;
                continue;
            }

            _framesRead += frames;
            block = Align(channels, frames);
            block = block.Slice(0, (int)Math.Min(block.Length, _length - _position));
            _position += block.Length;
            return true;
        }

        if (GapLeft <= 0 || _position >= _length)
            return false;

        block = SampleBlock.Gap((int)Math.Min(GapLeft, LongestGap));
        _position += block.Length;
        return true;
    }

    /// <summary>Frames that were read from the file, as a block of the chosen channels. Null gives a gap.</summary>
    public SampleBlock Align(double[][]? channels, int frames)
    {
        int length = frames * _samplesPerFrame;
        if (channels is null)
            return SampleBlock.Gap(length);

        for (int c = 0; c < _block.Length; c++)
        {
            RoleChannel chosen = _chosen[c];
            bool isReady = chosen.IsAsStored && chosen.Channel.SamplesPerFrame == _samplesPerFrame;
            _block[c] = isReady ? channels[chosen.Index] : Convert(c, channels[chosen.Index], length);
        }

        return new SampleBlock(_block, length);
    }

    public void Dispose() => _file.Dispose();

    private double[] Convert(int c, double[] stored, int length)
    {
        if (_converted[c].Length < length)
            _converted[c] = new double[length];

        RoleChannel chosen = _chosen[c];
        double[] converted = _converted[c];
        long ownPerFrame = chosen.Channel.SamplesPerFrame;
        for (int i = 0; i < length; i++)
        {
            (long index, long past) = Math.DivRem(i * ownPerFrame, _samplesPerFrame);
            bool isBetweenValues = chosen.Role == Role.Sbp && past >= ownPerFrame;
            converted[i] = isBetweenValues ? double.NaN : chosen.Convert(stored[index]);
        }

        return converted;
    }
}
