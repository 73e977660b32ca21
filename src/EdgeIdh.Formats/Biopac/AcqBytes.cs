using static System.Buffers.Binary.BinaryPrimitives;

namespace EdgeIdh.Formats.Biopac;

/// <summary>
/// Fields of an AcqKnowledge file by their place, in its byte order. A place past the end means a cut.
/// </summary>
internal sealed class AcqBytes(string path, FileStream stream, bool bigEndian)
{
    private readonly byte[] _field = new byte[64];

    public string Path => path;

    public long Length { get; } = stream.Length;

    public bool BigEndian => bigEndian;

    public short Int16(long at) => bigEndian ? ReadInt16BigEndian(Read(at, 2)) : ReadInt16LittleEndian(Read(at, 2));

    public int Int32(long at) => bigEndian ? ReadInt32BigEndian(Read(at, 4)) : ReadInt32LittleEndian(Read(at, 4));

    public long Int64(long at) => bigEndian ? ReadInt64BigEndian(Read(at, 8)) : ReadInt64LittleEndian(Read(at, 8));

    public double Double(long at) => BitConverter.Int64BitsToDouble(Int64(at));

    /// <summary>Up to 64 bytes, valid until the next read.</summary>
    public ReadOnlySpan<byte> Read(long at, int length)
    {
        if (at + length > Length)
            throw Files.CutOff(path, "its headers", at + length, Length);

        stream.Position = at;
        stream.ReadExactly(_field, 0, length);
        return _field.AsSpan(0, length);
    }

    /// <summary>Each place from here on that holds this number.</summary>
    public IEnumerable<long> PlacesOf(int value, long from)
    {
        byte[] wanted =
            BitConverter.GetBytes(bigEndian == BitConverter.IsLittleEndian ? ReverseEndianness(value) : value);
        byte[] window = new byte[1 << 14];
        for (long at = from; at + wanted.Length <= Length; at += window.Length - wanted.Length + 1)
        {
            int filled = RandomAccess.Read(stream.SafeFileHandle, window, at);
            for (int i = 0; i < filled; i++)
            {
                int ahead = window.AsSpan(i, filled - i).IndexOf(wanted);
                if (ahead < 0)
                    break;

                i += ahead;
                yield return at + i;
            }
        }
    }
}
