using System.Globalization;
using System.IO.Compression;

namespace EdgeIdh.Gateway.Store;

/// <summary>The packs of release 0.1.0: Brotli over lines of a number, a space and a payload.</summary>
internal static class LinePack
{
    public static PackedRow[] Unpack(byte[] bytes)
    {
        ReadOnlyMemory<byte> lines = Expand(bytes)[..^1];
        List<PackedRow> rows = [];
        foreach (Range range in lines.Span.Split((byte)'\n'))
        {
            ReadOnlyMemory<byte> line = lines[range];
            int space = line.Span.IndexOf((byte)' ');
            long seq = long.Parse(line.Span[..space], CultureInfo.InvariantCulture);
            rows.Add(new PackedRow(seq, line[(space + 1)..].ToArray));
        }

        return [.. rows];
    }

    /// <summary>Undoes Brotli.</summary>
    public static ReadOnlyMemory<byte> Expand(byte[] bytes)
    {
        using var expanded = new MemoryStream(12 * bytes.Length);
        using var brotli = new BrotliStream(new MemoryStream(bytes), CompressionMode.Decompress);
        brotli.CopyTo(expanded);
        return expanded.GetBuffer().AsMemory(0, (int)expanded.Length);
    }
}
