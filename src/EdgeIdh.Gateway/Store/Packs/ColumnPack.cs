using System.Buffers;
using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace EdgeIdh.Gateway.Store;

/// <summary>
/// Rows of features, packed column by column and without loss: any JSON object comes back byte for byte. Texts go
/// through Brotli. Each number is predicted from its column's past and from the other columns, and only the miss is
/// kept.
/// </summary>
/// <remarks>
/// The bytes are the counts of rows, of columns and of Brotli's bytes, each in seven-bit groups; those bytes; and what
/// the <see cref="BitWriter"/> wrote. The first two columns hold each row's number and its <see cref="RowFrame"/>.
/// </remarks>
internal sealed class ColumnPack
{
    private const int SeqColumn = 0;
    private const int FrameColumn = 1;
    private const int FirstValueColumn = 2;
    private const int BrotliQuality = 9;
    private const int ChecksumBits = 32;

    // JSON never has this byte.
    private const byte EndOfText = 0;

    private readonly int _rows;
    private readonly PackColumn[] _columns;
    private readonly ArrayBufferWriter<byte> _written = new();

    private ColumnPack(int rows, IEnumerable<PackColumn> columns)
    {
        _rows = rows;
        _columns = [.. columns];
    }

    /// <param name="rows">At least one.</param>
    public static byte[] Pack(IReadOnlyList<PackedRow> rows)
    {
        var pack = new ColumnPack(rows.Count, CellsByColumn(rows).Select(PackColumn.Of));
        var coder = new BitWriter();
        pack.CodeKinds(coder);
        byte[] texts = Compress(pack._columns.SelectMany(column => column.Texts()));
        pack.CodeNumbers(coder);

        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write7BitEncodedInt(pack._rows);
        writer.Write7BitEncodedInt(pack._columns.Length);
        writer.Write7BitEncodedInt(texts.Length);
        writer.Write(texts);
        writer.Write(coder.ToArray());
        return bytes.ToArray();
    }

    /// <exception cref="InvalidDataException">Its numbers are not those that were packed.</exception>
    public static PackedRow[] Unpack(byte[] bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        int rows = reader.Read7BitEncodedInt();
        int columns = reader.Read7BitEncodedInt();
        Queue<ReadOnlyMemory<byte>> texts = Expand(reader.ReadBytes(reader.Read7BitEncodedInt()));
        var coder = new BitReader(bytes[(int)reader.BaseStream.Position..]);

        var pack = new ColumnPack(rows, Enumerable.Range(0, columns).Select(_ => PackColumn.Blank(rows)));
        pack.CodeKinds(coder);
        foreach (PackColumn column in pack._columns)
            column.TakeTexts(texts);
        pack.CodeNumbers(coder);
        return [.. Enumerable.Range(0, rows).Select(row => new PackedRow(pack.SeqOf(row), () => pack.PayloadOf(row)))];
    }

    /// <summary>A row with fewer members than another has empty cells for the rest.</summary>
    private static List<ReadOnlyMemory<byte>[]> CellsByColumn(IReadOnlyList<PackedRow> rows)
    {
        List<ReadOnlyMemory<byte>[]> columns = [];
        void Put(int place, int row, ReadOnlyMemory<byte> cell)
        {
            if (place == columns.Count)
                columns.Add(new ReadOnlyMemory<byte>[rows.Count]);
            columns[place][row] = cell;
        }

        var splitter = new RowFrame();
        for (int row = 0; row < rows.Count; row++)
        {
            splitter.Split(rows[row].Payload());
            Put(SeqColumn, row, Encoding.ASCII.GetBytes(rows[row].Seq.ToString(CultureInfo.InvariantCulture)));
            Put(FrameColumn, row, splitter.Frame);
            for (int i = 0; i < splitter.Values.Count; i++)
                Put(FirstValueColumn + i, row, splitter.Values[i]);
        }

        return columns;
    }

    private static byte[] Compress(IEnumerable<ReadOnlyMemory<byte>> texts)
    {
        var joined = new ArrayBufferWriter<byte>();
        foreach (ReadOnlyMemory<byte> text in texts)
        {
            joined.Write(text.Span);
            joined.Write([EndOfText]);
        }

        using var packed = new MemoryStream();
        using (var brotli = new BrotliStream(packed, new BrotliCompressionOptions { Quality = BrotliQuality }))
            brotli.Write(joined.WrittenSpan);
        return packed.ToArray();
    }

    private static Queue<ReadOnlyMemory<byte>> Expand(byte[] packed)
    {
        ReadOnlyMemory<byte> joined = LinePack.Expand(packed);
        Queue<ReadOnlyMemory<byte>> texts = [];
        foreach (Range text in joined.Span.Split(EndOfText))
            texts.Enqueue(joined[text]);
        return texts;
    }

    private void CodeKinds(BitCoder coder)
    {
        for (int place = 0; place < _columns.Length; place++)
            _columns[place].CodeKinds(coder, neighbour: _columns.ElementAtOrDefault(place - 1));
    }

    private void CodeNumbers(BitCoder coder)
    {
        // A row with other members than the middle one's is still packed whole, though less tightly.
        IEnumerable<string> names = RowFrame.Names(_columns[FrameColumn].TextAt(_rows / 2).Span);
        Dictionary<string, PackColumn> named =
            names.Zip(_columns[FirstValueColumn..]).DistinctBy(pair => pair.First).ToDictionary();
        foreach ((string name, Relation relation) in new Relations(_rows, named).InOrder())
            named.GetValueOrDefault(name)?.CodeNumbers(coder, relation);
        foreach (PackColumn column in _columns.Where(column => column.Values is null))
            column.CodeNumbers(coder, Relation.None);

        uint checksum = _columns.Aggregate(0u, (sum, column) => column.AddTo(sum));
        if (coder.CodeBits(checksum, ChecksumBits) != checksum)
            throw new InvalidDataException("A pack of features is damaged: its checksum is wrong.");
    }

    private long SeqOf(int row)
    {
        _written.ResetWrittenCount();
        _columns[SeqColumn].WriteCell(row, _written);
        return long.Parse(_written.WrittenSpan, CultureInfo.InvariantCulture);
    }

    private byte[] PayloadOf(int row)
    {
        _written.ResetWrittenCount();
        RowFrame.Fill(_columns[FrameColumn].TextAt(row).Span, _columns.AsSpan(FirstValueColumn), row, _written);
        return _written.WrittenSpan.ToArray();
    }
}
