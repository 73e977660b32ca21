using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Wfdb;

/// <summary>The run of counts in a WFDB signal file: frame by frame, and within a frame signal by signal.</summary>
internal interface IWfdbSamples : IDisposable
{
    string Path { get; }

    long Count { get; }

    /// <summary>The count that stands for no sample.</summary>
    long Missing { get; }

    /// <param name="first">Never before the end of the last read.</param>
    /// <returns>Counts that are valid until the next read.</returns>
    Span<int> Read(long first, int length);
}

/// <summary>A signal file in one of the formats that give each count a fixed number of bits.</summary>
internal sealed class WfdbSamples : IWfdbSamples
{
    private readonly WfdbFormat _format;
    private readonly FileStream _stream;
    private readonly long _byteOffset;
    private byte[] _bytes = [];
    private int[] _counts = [];

    public WfdbSamples(string headerPath, WfdbSignal signal)
    {
        _format = Array.Find(WfdbFormat.All, format => format.Code == signal.Format) ?? throw new BadInputException(
            $"{headerPath}: {signal.Channel.Name} claims format {signal.Format}, and WFDB has none of that number. "
            + "Correct the header.");
        _byteOffset = signal.ByteOffset;
        Path = WfdbHeader.Beside(headerPath, signal.FileName);
        _stream = Files.OpenRead(Path, bufferBytes: 0);
        Count = _format.CountsIn(Math.Max(0, _stream.Length - _byteOffset));
    }

    public string Path { get; }

    public long Count { get; }

    public long Missing => _format.Missing;

    public Span<int> Read(long first, int length)
    {
        (long firstBlock, long early) = Math.DivRem(first, _format.BlockCounts);
        int blocks = (int)(early + length + _format.BlockCounts - 1) / _format.BlockCounts;
        int bytes = blocks * _format.BlockBytes;
        if (_bytes.Length < bytes)
        {
            _bytes = new byte[bytes];
            _counts = new int[blocks * _format.BlockCounts];
        }

        // The file may end inside its last block.
        _stream.Position = _byteOffset + firstBlock * _format.BlockBytes;
        _stream.ReadAtLeast(_bytes.AsSpan(0, bytes), Math.Max(0, bytes - _format.BlockBytes + _format.BytesFor[0]));
        _format.Decode(_bytes, _counts.AsSpan(0, blocks * _format.BlockCounts));
        return _counts.AsSpan((int)early, length);
    }

    public void Dispose() => _stream.Dispose();
}
