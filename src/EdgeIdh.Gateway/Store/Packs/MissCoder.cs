namespace EdgeIdh.Gateway.Store;

/// <summary>
/// Codes by how many steps each of a column's numbers missed its prediction. The length of a miss in bits is much like
/// the last few, and takes little room. Its lower bits are noise, and are most of a pack.
/// </summary>
internal sealed class MissCoder(BitCoder coder)
{
    private const int Lengths = 64;
    private const int SurpriseBits = 4;

    private readonly BitChance[] _lengthsAsUsual = new BitChance[Lengths];
    private readonly BitChance[] _lengthsAfterSurprise = new BitChance[Lengths];
    private readonly BitChance[] _shortLengths = new BitChance[Lengths];
    private readonly BitChance[] _secondBits = new BitChance[Lengths];
    private double _usualLength;

    /// <summary>How many misses in a row have been far longer than usual.</summary>
    public int Surprises { get; private set; }

    public long Code(long miss)
    {
        long size = Math.Abs(miss);
        int expected = (int)Math.Round(_usualLength);
        int length = CodeLength(Lengths - (int)long.LeadingZeroCount(size), expected);
        Learn(length);
        if (length == 0)
            return 0;

        bool isNegative = coder.CodeBits(miss < 0 ? 1 : 0, 1) == 1;
        long coded = length == 1 ? 1 : CodeSize(size, length, ref _secondBits[(length - expected) & (Lengths - 1)]);
        return isNegative ? -coded : coded;
    }

    private int CodeLength(int length, int expected)
    {
        if (Surprises > 0)
            return coder.CodeSymbol(length, _lengthsAfterSurprise);
        if (expected <= 1)
            return coder.CodeSymbol(length, _shortLengths);

        int offset = coder.CodeSymbol((length - expected) & (Lengths - 1), _lengthsAsUsual);
        return (expected + offset) & (Lengths - 1);
    }

    /// <summary>Its first bit goes without saying, and its second is more often clear than set.</summary>
    private long CodeSize(long size, int length, ref BitChance secondBit)
    {
        int rest = length - 2;
        long leading = coder.Code((size >> rest & 1) != 0, ref secondBit) ? 0b11 : 0b10;
        return leading << rest | coder.CodeBits(size, rest);
    }

    private void Learn(int length)
    {
        double change = length - _usualLength;
        Surprises = change > SurpriseBits ? Surprises + 1 : 0;

        // One surprise, such as the jump at a cuff reading, says little of the next row.
        bool isNewLevel = Surprises >= 3 || change < -2 * SurpriseBits;
        _usualLength += isNewLevel ? change / 2 : Math.Min(change, SurpriseBits) / 5;
    }
}
