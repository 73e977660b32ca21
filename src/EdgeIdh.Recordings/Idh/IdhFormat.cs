using System.Buffers.Binary;
using System.IO.Hashing;
using EdgeIdh.Formats;

namespace EdgeIdh.Recordings.Idh;

internal enum ChunkKind : byte
{
    Header = (byte)'H',
    Samples = (byte)'S',
    Gap = (byte)'G',
    Command = (byte)'C',
    End = (byte)'E',
}

/// <summary>
/// The framing of an <c>.idh</c> file, which docs/files.md describes: a mark, a version, then checksummed chunks.
/// </summary>
internal static class IdhFormat
{
    public const ushort Version = 1;

    /// <summary>The sync bytes, a CRC-32 of all that follows it, the kind, and the payload's length.</summary>
    public const int FrameBytes = 2 + 4 + 1 + 4;

    public const int LargestPayloadBytes = 1 << 22;
    public const int MostSamplesPerChunk = 1 << 13;

    private const int ChecksumAt = 2;
    private const int KindAt = 6;
    private const int LengthAt = 7;

    /// <summary>
    /// As in PNG, these bytes show at once a transfer that changed line ends or dropped the eighth bit.
    /// </summary>
    public static ReadOnlySpan<byte> Magic => SignalFiles.RecordingMark;

    public static ReadOnlySpan<byte> Sync => [0xC4, 0x1D];

    /// <summary>Fills in the frame at the start of a chunk whose payload is in place.</summary>
    public static void Seal(Span<byte> chunk, ChunkKind kind)
    {
        Sync.CopyTo(chunk);
        chunk[KindAt] = (byte)kind;
        BinaryPrimitives.WriteInt32LittleEndian(chunk[LengthAt..], chunk.Length - FrameBytes);
        BinaryPrimitives.WriteUInt32LittleEndian(chunk[ChecksumAt..], Crc32.HashToUInt32(chunk[KindAt..]));
    }

    /// <summary>
    /// Reads the chunk at the stream's position into a buffer, which grows to fit. False if it is not whole and sound.
    /// </summary>
    public static bool TryRead(Stream stream, ref byte[] buffer, out ChunkKind kind, out ReadOnlyMemory<byte> payload)
    {
        kind = default;
        payload = default;
        if (!TryFill(stream, buffer.AsSpan(0, FrameBytes)) || !buffer.AsSpan().StartsWith(Sync))
            return false;

        int length = BinaryPrimitives.ReadInt32LittleEndian(buffer.AsSpan(LengthAt));
        if (length is < 0 or > LargestPayloadBytes)
            return false;
        if (buffer.Length < FrameBytes + length)
            Array.Resize(ref buffer, 2 * (FrameBytes + length));
        if (!TryFill(stream, buffer.AsSpan(FrameBytes, length)))
            return false;

        kind = (ChunkKind)buffer[KindAt];
        payload = buffer.AsMemory(FrameBytes, length);
        uint checksum = Crc32.HashToUInt32(buffer.AsSpan(KindAt..(FrameBytes + length)));
        return checksum == BinaryPrimitives.ReadUInt32LittleEndian(buffer.AsSpan(ChecksumAt));
    }

    private static bool TryFill(Stream stream, Span<byte> bytes) =>
        stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length;
}
