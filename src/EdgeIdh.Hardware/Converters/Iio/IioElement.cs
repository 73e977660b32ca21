using System.Globalization;
using System.Text.RegularExpressions;

namespace EdgeIdh.Hardware.Converters.Iio;

/// <summary>One value in an IIO scan, as its <c>_index</c> and <c>_type</c> files describe it.</summary>
internal sealed partial record IioElement(int Index, bool BigEndian, bool Signed, int Bits, int Bytes, int Shift)
{
    public double LowestCode => Signed ? -Math.Pow(2, Bits - 1) : 0;

    public double HighestCode => LowestCode + Math.Pow(2, Bits) - 1;

    /// <returns>Null for a type that is not one whole number.</returns>
    public static IioElement? Parse(int index, string type)
    {
        Match match = Type().Match(type);
        if (!match.Success)
            return null;

        int Number(string name) => int.Parse(match.Groups[name].Value, CultureInfo.InvariantCulture);
        bool bigEndian = match.Groups["order"].Value == "be";
        bool signed = match.Groups["sign"].Value == "s";
        var element = new IioElement(index, bigEndian, signed, Number("bits"), Number("stored") / 8, Number("shift"));
        return element.Bits + element.Shift <= 8 * element.Bytes ? element : null;
    }

    /// <summary>Elements lie by rising index, each at a multiple of its size; a scan, of the largest.</summary>
    public static (int[] Offsets, int ScanBytes) Lay(IReadOnlyList<IioElement> elements)
    {
        static int Align(int at, int size) => (at + size - 1) / size * size;

        int[] offsets = new int[elements.Count];
        int end = 0;
        foreach ((int i, IioElement element) in elements.Index().OrderBy(pair => pair.Item.Index))
        {
            offsets[i] = Align(end, element.Bytes);
            end = offsets[i] + element.Bytes;
        }

        return (offsets, Align(end, elements.Max(element => element.Bytes)));
    }

    public long Decode(ReadOnlySpan<byte> bytes)
    {
        ulong word = 0;
        for (int i = 0; i < Bytes; i++)
            word = word << 8 | bytes[BigEndian ? i : Bytes - 1 - i];
        ulong topAligned = word >> Shift << (64 - Bits);
        return Signed ? (long)topAligned >> (64 - Bits) : (long)(topAligned >> (64 - Bits));
    }

    [GeneratedRegex(@"^(?<order>be|le):(?<sign>[su])(?<bits>[1-9][0-9]?)/(?<stored>8|16|32|64)>>(?<shift>[0-9]{1,2})$")]
    private static partial Regex Type();
}
