using static System.Buffers.Binary.BinaryPrimitives;

namespace EdgeIdh.Formats.Wfdb;

/// <summary>A way of storing counts, from PhysioNet's signal(5). Some pack several in a block of bytes.</summary>
/// <param name="BytesFor">The bytes that hold a block's first 1, 2, … counts; a file may end after any.</param>
internal sealed record WfdbFormat(int Code, int Bits, int[] BytesFor)
{
    /// <summary>Each byte is the step from the signal's last count.</summary>
    public const int Differences = 8;

    /// <summary>Nothing is stored, and every sample is missing.</summary>
    public const int Null = 0;

    public static readonly WfdbFormat[] All =
    [
        new(Differences, 8, [1]),
        new(16, 16, [2]),
        new(24, 24, [3]),
        new(32, 32, [4]),
        new(61, 16, [2]),
        new(80, 8, [1]),
        new(160, 16, [2]),
        new(212, 12, [2, 3]),
        new(310, 10, [2, 4, 4]),
        new(311, 10, [2, 3, 4]),
    ];

    public int BlockBytes => BytesFor[^1];

    public int BlockCounts => BytesFor.Length;

    /// <summary>The lowest count stands for no sample.</summary>
    public long Missing => Code == Differences ? long.MinValue : -1L << (Bits - 1);

    public static bool IsFlac(int code) => code is 508 or 516 or 524;

    public long CountsIn(long bytes) =>
        bytes / BlockBytes * BlockCounts + BytesFor.Count(needed => needed <= bytes % BlockBytes);

    public void Decode(ReadOnlySpan<byte> bytes, Span<int> counts)
    {
        int blockBytes = BlockBytes;
        int blockCounts = BlockCounts;
        int unusedBits = 32 - Bits;
        for (int i = 0; i < counts.Length; bytes = bytes[blockBytes..])
        {
            for (int place = 0; place < blockCounts; place++)
                counts[i++] = Unsigned(bytes, place) << unusedBits >> unusedBits;
        }
    }

    /// <summary>A count in two's complement, in the low bits.</summary>
    private int Unsigned(ReadOnlySpan<byte> block, int place) => Code switch
    {
        16 => ReadInt16LittleEndian(block),
        212 => place == 0 ? block[0] | (block[1] << 8) : block[2] | (block[1] >> 4 << 8),
        Differences => block[0],
        24 => ReadUInt16LittleEndian(block) | (block[2] << 16),
        32 => ReadInt32LittleEndian(block),
        61 => ReadInt16BigEndian(block),
        80 => block[0] - 128,
        160 => ReadUInt16LittleEndian(block) - 32768,
        310 when place < 2 => ReadUInt16LittleEndian(block[(2 * place)..]) >> 1,
        310 => (block[1] >> 3) | (block[3] >> 3 << 5),
        _ => ReadInt32LittleEndian(block) >> (10 * place),
    };
}
