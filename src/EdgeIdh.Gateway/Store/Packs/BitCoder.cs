using System.Buffers.Binary;

namespace EdgeIdh.Gateway.Store;

/// <summary>The chance that a bit is set, learnt from the bits that it has seen. It starts at a half.</summary>
internal struct BitChance
{
    public const int Certain = 1 << 16;
    public const int Half = Certain / 2;

    private const int LongestMemory = 255;

    private int _overHalf;
    private int _seen;

    /// <summary>Never 0 or <see cref="Certain"/>, since each step is rounded towards where it came from.</summary>
    public readonly int Value => Half + _overHalf;

    public void Learn(bool bit)
    {
        _overHalf += ((bit ? Half : -Half) - _overHalf) / (_seen + 2);
        _seen = Math.Min(_seen + 1, LongestMemory);
    }
}

/// <summary>
/// A binary arithmetic coder, in which a bit that is nearly certain takes nearly no room. Each method takes a value and
/// returns one: a writer writes what it is given, and a reader ignores that and returns what was written. So one piece
/// of code both packs and unpacks, and the two cannot drift apart.
/// </summary>
internal abstract class BitCoder
{
    private uint _low;
    private uint _high = uint.MaxValue;

    protected uint Low => _low;

    public bool Code(bool bit, ref BitChance chance)
    {
        bool coded = Code(bit, chance.Value);
        chance.Learn(coded);
        return coded;
    }

    /// <summary>
    /// Codes a number below the length of the tree, which is a power of two, and learns which are usual.
    /// </summary>
    public int CodeSymbol(int symbol, Span<BitChance> tree)
    {
        int node = 1;
        for (int mask = tree.Length / 2; mask > 0; mask /= 2)
            node = 2 * node + (Code((symbol & mask) != 0, ref tree[node]) ? 1 : 0);
        return node - tree.Length;
    }

    /// <summary>Codes the lowest bits of a number, of which nothing can be foreseen.</summary>
    public long CodeBits(long value, int count)
    {
        long coded = 0;
        for (int place = count - 1; place >= 0; place--)
            coded = 2 * coded + (Code((value >> place & 1) != 0, BitChance.Half) ? 1 : 0);
        return coded;
    }

    /// <param name="split">A set bit keeps the range up to here, and a clear bit keeps the rest.</param>
    protected abstract bool Choose(bool bit, uint split);

    /// <summary>Both ends of the range now start with this byte.</summary>
    protected abstract void Pass(byte settled);

    private bool Code(bool bit, int chance)
    {
        uint split = _low + (uint)((ulong)(_high - _low) * (uint)chance / BitChance.Certain);
        bool coded = Choose(bit, split);
        _low = coded ? _low : split + 1;
        _high = coded ? split : _high;
        while (_low >> 24 == _high >> 24)
        {
            Pass((byte)(_low >> 24));
            _low <<= 8;
            _high = _high << 8 | byte.MaxValue;
        }

        return coded;
    }
}

internal sealed class BitWriter : BitCoder
{
    private readonly List<byte> _bytes = [];

    public byte[] ToArray()
    {
        Span<byte> ending = stackalloc byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(ending, Low);
        return [.. _bytes, .. ending];
    }

    protected override bool Choose(bool bit, uint split) => bit;

    protected override void Pass(byte settled) => _bytes.Add(settled);
}

internal sealed class BitReader(byte[] bytes) : BitCoder
{
    private int _passed;
    private uint _position = BinaryPrimitives.ReadUInt32BigEndian(bytes);

    protected override bool Choose(bool bit, uint split) => _position <= split;

    protected override void Pass(byte settled)
    {
        if (_passed + sizeof(uint) == bytes.Length)
            throw new InvalidDataException("A pack of features is damaged: it ends too soon.");

        _position = _position << 8 | bytes[_passed + sizeof(uint)];
        _passed++;
    }
}
