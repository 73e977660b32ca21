using System.IO.Compression;
using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Tables;

/// <summary>A gzip file's contents, up to the limit on unpacked size.</summary>
internal sealed class Gzip : Stream
{
    private readonly string _path;
    private readonly GZipStream _unpacked;
    private readonly long _packedBytes;
    private long _bytes;

    public Gzip(string path)
    {
        FileStream file = Files.OpenRead(path);
        _path = path;
        _packedBytes = file.Length;
        _unpacked = new GZipStream(file, CompressionMode.Decompress);
    }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => _bytes;
        set => throw new NotSupportedException();
    }

    public static bool IsMarked(ReadOnlySpan<byte> start) => start is [0x1F, 0x8B, ..];

    public override int Read(byte[] buffer, int offset, int count)
    {
        try
        {
            count = _unpacked.Read(buffer, offset, count);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw new BadInputException(
                $"{_path}: this gzip file is cut off or damaged: its {_packedBytes} bytes unpack to {_bytes}, "
                + "where more or a sound end was expected. Copy it again.", error);
        }

        _bytes += count;
        long mostBytes = Limits.UnpackedBytes(_packedBytes);
        return _bytes <= mostBytes ? count : throw new BadInputException(
            $"{_path}: it unpacks to over {mostBytes >> 20} MB, which is the most for a file of its size. "
            + "If it is a real table, unpack it with gunzip.");
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _unpacked.Dispose();
        base.Dispose(disposing);
    }
}
