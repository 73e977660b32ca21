using System.Buffers;
using System.Text;
using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Tables;

/// <summary>Writes rows of fields as CSV: UTF-8, commas, a decimal point, and an empty cell for what is unknown.</summary>
public sealed class CsvWriter : IDisposable
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly StreamWriter _writer;

    /// <param name="columns">Any row of the table, for its names.</param>
    public CsvWriter(Stream stream, Field[] columns)
    {
        _writer = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), bufferSize: 1 << 14);
        Write([.. columns.Select(column => new Field(column.Name, column.Name))]);
    }

    /// <summary>Text as a cell. A spreadsheet would run text that starts like a formula, so that gets an apostrophe.</summary>
    public static string Cell(string text)
    {
        string cell = text is ['\t' or '\r', ..] || text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;
        return cell.AsSpan().ContainsAny(NeedQuotes) ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell;
    }

    public void Write(Field[] row)
    {
        for (int i = 0; i < row.Length; i++)
        {
            _writer.Write(row[i].Text is { } text ? Cell(text) : row[i].ToString());
            _writer.Write(i + 1 < row.Length ? ',' : '\n');
        }
    }

    public void Dispose() => _writer.Dispose();
}
