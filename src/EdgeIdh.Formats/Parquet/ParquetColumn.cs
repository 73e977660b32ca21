using System.Buffers;
using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Parquet;

/// <summary>
/// One column's values since the last row group, which it writes as a single page. The numbers of the fields and of
/// the choices are those of parquet.thrift.
/// </summary>
internal sealed class ParquetColumn(string name, bool isText)
{
    private const int DoubleType = 5;
    private const int ByteArrayType = 6;
    private const int Optional = 1;
    private const int Utf8 = 0;
    private const int DataPage = 0;
    private const int PlainEncoding = 0;
    private const int RleEncoding = 3;
    private const int GzipCodec = 2;

    private readonly ArrayBufferWriter<byte> _values = new();

    // A bit for each row, set where its value is known.
    private readonly List<byte> _known = [];
    private int _rows;

    public int WaitingBytes => _values.WrittenCount + _known.Count;

    private int Type => isText ? ByteArrayType : DoubleType;

    public void Add(Field field)
    {
        if (_rows % 8 == 0)
            _known.Add(0);
        if (isText ? field.Text is not null : double.IsFinite(field.Number))
        {
            _known[^1] |= (byte)(1 << (_rows % 8));
            AddValue(field);
        }

        _rows++;
    }

    /// <summary>Its <c>SchemaElement</c>.</summary>
    public byte[] Describe()
    {
        ThriftWriter element = new ThriftWriter().Add(1, Type).Add(3, Optional).Add(4, name);
        return (isText ? element.Add(6, Utf8) : element).ToBytes();
    }

    /// <returns>The <c>ColumnChunk</c> that says where the page lies.</returns>
    public byte[] WritePage(Stream file)
    {
        byte[] levels = DefinitionLevels();
        int plainBytes = levels.Length + _values.WrittenCount;
        byte[] packed = Compress(levels);
        var contents = new ThriftWriter().Add(1, _rows).Add(2, PlainEncoding).Add(3, RleEncoding).Add(4, RleEncoding);
        byte[] header =
            new ThriftWriter().Add(1, DataPage).Add(2, plainBytes).Add(3, packed.Length).Add(5, contents).ToBytes();

        long offset = file.Position;
        file.Write(header);
        file.Write(packed);
        ThriftWriter metadata = new ThriftWriter()
            .Add(1, Type)
            .AddList(2, [PlainEncoding, RleEncoding])
            .AddList(3, [name])
            .Add(4, GzipCodec)
            .Add(5, (long)_rows)
            .Add(6, (long)header.Length + plainBytes)
            .Add(7, (long)header.Length + packed.Length)
            .Add(9, offset);

        _values.ResetWrittenCount();
        _known.Clear();
        _rows = 0;
        return new ThriftWriter().Add(2, offset).Add(3, metadata).ToBytes();
    }

    private void AddValue(Field field)
    {
        if (isText)
        {
            int length = Encoding.UTF8.GetByteCount(field.Text!);
            BinaryPrimitives.WriteInt32LittleEndian(_values.GetSpan(sizeof(int)), length);
            _values.Advance(sizeof(int));
            Encoding.UTF8.GetBytes(field.Text, _values);
        }
        else
        {
            BinaryPrimitives.WriteDoubleLittleEndian(_values.GetSpan(sizeof(double)), field.Number);
            _values.Advance(sizeof(double));
        }
    }

    /// <summary>Their length, and then all the bits as one bit-packed run.</summary>
    private byte[] DefinitionLevels()
    {
        using var levels = new MemoryStream();
        using var writer = new BinaryWriter(levels);
        writer.Write(0);
        writer.Write7BitEncodedInt(_known.Count << 1 | 1);
        writer.Write([.. _known]);
        levels.Position = 0;
        writer.Write((int)levels.Length - sizeof(int));
        return levels.ToArray();
    }

    private byte[] Compress(byte[] levels)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            gzip.Write(levels);
            gzip.Write(_values.WrittenSpan);
        }

        return packed.ToArray();
    }
}
