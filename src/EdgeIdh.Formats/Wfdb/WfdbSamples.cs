using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Wfdb;

/// <summary>The run of counts in a WFDB signal file.</summary>
internal sealed class WfdbSamples : IDisposable
{
    private readonly FileStream _stream;
    private readonly long _byteOffset;
    private byte[] _bytes = [];
    private int[] _counts = [];

    public WfdbSamples(string headerPath, WfdbSignal signal)
    {
        _byteOffset = signal.ByteOffset;
        Format = Array.Find(WfdbFormat.All, format => format.Code == signal.Format) ?? throw new BadInputException(WfdbFormat.IsFlac(signal.Format)
            ? $"{headerPath}: {signal.Channel.Name} is compressed with FLAC (WFDB format {signal.Format}), which cannot be read. Convert the record to format 16, 24 or 32 with WFDB's xform."
            : $"{headerPath}: {signal.Channel.Name} claims format {signal.Format}, and WFDB has none of that number. Correct the header.");
        Path = WfdbHeader.Beside(headerPath, signal.FileName);
        _stream = Files.OpenRead(Path, bufferBytes: 0);
        Count = Format.CountsIn(Math.Max(0, _stream.Length - _byteOffset));
    }

    public string Path { get; }

    public WfdbFormat Format { get; }

    public long Count { get; }

    /// <returns>Counts that are valid until the next read.</returns>
    public Span<int> Read(long first, int length)
    {
        (long firstBlock, long early) = Math.DivRem(first, Format.BlockCounts);
        int blocks = (int)(early + length + Format.BlockCounts - 1) / Format.BlockCounts, bytes = blocks * Format.BlockBytes;
        if (_bytes.Length < bytes)
            (_bytes, _counts) = (new byte[bytes], new int[blocks * Format.BlockCounts]);

        // The file may end inside its last block.
        _stream.Position = _byteOffset + firstBlock * Format.BlockBytes;
        _stream.ReadAtLeast(_bytes.AsSpan(0, bytes), Math.Max(0, bytes - Format.BlockBytes + Format.BytesFor[0]));
        Format.Decode(_bytes, _counts.AsSpan(0, blocks * Format.BlockCounts));
        return _counts.AsSpan((int)early, length);
    }

    public void Dispose() => _stream.Dispose();
}
