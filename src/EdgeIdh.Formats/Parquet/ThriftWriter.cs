using System.Text;

namespace EdgeIdh.Formats.Parquet;

/// <summary>A structure in Thrift's compact protocol, which Parquet's metadata uses. Give fields in order.</summary>
internal sealed class ThriftWriter
{
    private const int LongestShortList = 14;

    private readonly List<byte> _bytes = [];
    private int _lastField;

    private enum Kind
    {
        Int32 = 5,
        Int64 = 6,
        Text = 8,
        List = 9,
        Structure = 12,
    }

    public ThriftWriter Add(int field, int value) => Start(field, Kind.Int32).Signed(value);

    public ThriftWriter Add(int field, long value) => Start(field, Kind.Int64).Signed(value);

    public ThriftWriter Add(int field, string value) => Start(field, Kind.Text).Text(value);

    public ThriftWriter Add(int field, ThriftWriter value) => Start(field, Kind.Structure).Bytes(value.ToBytes());

    public ThriftWriter AddList(int field, int[] values) => List(field, Kind.Int32, values, value => Signed(value));

    public ThriftWriter AddList(int field, string[] values) => List(field, Kind.Text, values, Text);

    /// <param name="structures">Each from <see cref="ToBytes"/>.</param>
    public ThriftWriter AddList(int field, IReadOnlyCollection<byte[]> structures) =>
        List(field, Kind.Structure, structures, Bytes);

    /// <summary>The fields, and the zero that ends them.</summary>
    public byte[] ToBytes() => [.. _bytes, 0];

    /// <summary>A field is known by its step from the one before, which for Parquet is never over 15.</summary>
    private ThriftWriter Start(int field, Kind kind)
    {
        _bytes.Add((byte)((field - _lastField) << 4 | (int)kind));
        _lastField = field;
        return this;
    }

    private ThriftWriter List<T>(int field, Kind kind, IReadOnlyCollection<T> items, Func<T, ThriftWriter> write)
    {
        Start(field, Kind.List);
        _bytes.Add((byte)(Math.Min(items.Count, LongestShortList + 1) << 4 | (int)kind));
        if (items.Count > LongestShortList)
            Unsigned((ulong)items.Count);
        foreach (T item in items)
            write(item);
        return this;
    }

    private ThriftWriter Text(string text)
    {
        byte[] utf8 = Encoding.UTF8.GetBytes(text);
        return Unsigned((ulong)utf8.Length).Bytes(utf8);
    }

    private ThriftWriter Bytes(byte[] bytes)
    {
        _bytes.AddRange(bytes);
        return this;
    }

    // Zigzag: the sign goes to the lowest bit.
    private ThriftWriter Signed(long value) => Unsigned((ulong)((value << 1) ^ (value >> 63)));

    private ThriftWriter Unsigned(ulong value)
    {
        for (; value >= 0x80; value >>= 7)
            _bytes.Add((byte)(value | 0x80));
        _bytes.Add((byte)value);
        return this;
    }
}
