using EdgeIdh.Contracts;
using EdgeIdh.Formats.Parquet;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Research.Study;

public enum TableFormat
{
    Csv,
    Parquet,
}

/// <summary>One of a study's tables, as it is being written.</summary>
internal sealed class TableFile<TRow> : IDisposable
{
    private readonly TableDefinition<TRow> _table;
    private readonly IDisposable _writer;
    private readonly Action<Field[]> _write;

    public TableFile(TableDefinition<TRow> table, OutputFolder folder, TableFormat format)
    {
        _table = table;
        Stream stream = folder.Create($"{table.Name}.{format.Name()}");
        if (format == TableFormat.Parquet)
        {
            var parquet = new ParquetWriter(stream, table.Columns.Select(column => (column.Name, column.IsText)));
            _writer = parquet;
            _write = parquet.Write;
        }
        else
        {
            var csv = new CsvWriter(stream, [.. table.Columns.Select(column => new Field(column.Name, text: null))]);
            _writer = csv;
            _write = csv.Write;
        }
    }

    public void Write(SessionKey key, IEnumerable<TRow> rows)
    {
        foreach (TRow row in rows)
            _write(_table.Cells(key, row));
    }

    public void Dispose() => _writer.Dispose();
}
