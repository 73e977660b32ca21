using System.Buffers;
using System.Text;
using EdgeIdh.Contracts;
using nietras.SeparatedValues;

namespace EdgeIdh.Formats.Tables;

/// <summary>Writes CSV: UTF-8, commas, a decimal point, and an empty cell for what is unknown.</summary>
public sealed class CsvWriter : IDisposable
{
    // Sep would quote only for the comma, and a spreadsheet that splits at the others could find a formula after one.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly SepWriter _writer;

    /// <param name="columns">Any row of the table, for its names.</param>
    public CsvWriter(Stream stream, Field[] columns)
    {
        var text = new StreamWriter(stream, new UTF8Encoding(false), bufferSize: 1 << 14) { NewLine = "\n" };

        // The headings go as a row, since two channels may share a name.
        _writer = Sep.New(',').Writer(options => options with { WriteHeader = false }).To(text);
        Write([.. columns.Select(column => new Field(column.Name, column.Name))]);
    }

    public void Write(Field[] fields)
    {
        using SepWriter.Row row = _writer.NewRow();
        for (int i = 0; i < fields.Length; i++)
            row[i].Set(fields[i].Text is { } text ? AsText(text) : fields[i].ToString());
    }

    /// <summary>A row of numbers with every digit.</summary>
    internal void WriteExactly(ReadOnlySpan<double> numbers)
    {
        using SepWriter.Row row = _writer.NewRow();
        for (int i = 0; i < numbers.Length; i++)
        {
            if (double.IsNaN(numbers[i]))
                row[i].Set("");
            else
                row[i].Format(numbers[i]);
        }
    }

    public void Dispose() => _writer.Dispose();

    /// <summary>A spreadsheet would run text that starts like a formula, so that gets an apostrophe.</summary>
    private static string AsText(string text)
    {
        bool wouldRun = text is ['\t' or '\r', ..] || text.TrimStart() is ['=' or '+' or '-' or '@', ..];
        string cell = wouldRun ? $"'{text}" : text;
        return cell.AsSpan().ContainsAny(NeedQuotes) ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell;
    }
}
