using System.Buffers.Binary;
using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Parquet;

/// <summary>
/// Writes a flat table of numbers and text as Parquet, a few megabytes at a time. Parquet.Net 6.1 would do, but it
/// reflects on types, so that compiling it ahead of time gives warnings. tests/drills/study-tables.sh checks this
/// against pyarrow.
/// </summary>
public sealed class ParquetWriter : IDisposable
{
    private const int FormatVersion = 1;
    private const int RowGroupBytes = 4 << 20;

    private readonly Stream _file;
    private readonly ParquetColumn[] _columns;
    private readonly List<byte[]> _rowGroups = [];
    private long _writtenRows;
    private long _waitingRows;

    /// <param name="file">It is left open.</param>
    public ParquetWriter(Stream file, IEnumerable<(string Name, bool IsText)> columns)
    {
        _file = file;
        _columns = [.. columns.Select(column => new ParquetColumn(column.Name, column.IsText))];
        file.Write(Mark);
    }

    private static ReadOnlySpan<byte> Mark => "PAR1"u8;

    /// <param name="fields">One for each column, in order.</param>
    public void Write(Field[] fields)
    {
        int waitingBytes = 0;
        for (int i = 0; i < _columns.Length; i++)
        {
            _columns[i].Add(fields[i]);
            waitingBytes += _columns[i].WaitingBytes;
        }

        _waitingRows++;
        if (waitingBytes >= RowGroupBytes)
            WriteRowGroup();
    }

    /// <summary>Writes the last rows, and the footer that says where everything is.</summary>
    public void Dispose()
    {
        if (_waitingRows > 0)
            WriteRowGroup();

        byte[] root = new ThriftWriter().Add(4, "schema").Add(5, _columns.Length).ToBytes();
        byte[] footer = new ThriftWriter()
            .Add(1, FormatVersion)
            .AddList(2, [root, .. _columns.Select(column => column.Describe())])
            .Add(3, _writtenRows)
            .AddList(4, _rowGroups)
            .Add(6, $"edgeidh version {Product.Version}")
            .ToBytes();
        byte[] length = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(length, footer.Length);
        _file.Write([.. footer, .. length, .. Mark]);
    }

    private void WriteRowGroup()
    {
        long plainBytes = _columns.Sum(column => column.WaitingBytes);
        byte[][] chunks = Array.ConvertAll(_columns, column => column.WritePage(_file));
        _rowGroups.Add(new ThriftWriter().AddList(1, chunks).Add(2, plainBytes).Add(3, _waitingRows).ToBytes());
        _writtenRows += _waitingRows;
        _waitingRows = 0;
    }
}
