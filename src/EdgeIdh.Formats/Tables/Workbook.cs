using System.Globalization;
using System.IO.Compression;
using System.Text;
using EdgeIdh.Contracts;
using ExcelDataReader;

namespace EdgeIdh.Formats.Tables;

/// <summary>A sheet of an <c>.xlsx</c> workbook as tab-separated text, to be read as any other table is.</summary>
internal sealed class Workbook : TextReader
{
    // Excel's own limits; then ours, for the parts that are held in memory whole.
    private const int MostRows = 1 << 20;
    private const int MostCells = 1 << 14;
    private const int MostSheets = 256;
    private const int LargestHeldPartBytes = 64 << 20;

    private readonly string _path;
    private readonly IExcelDataReader _reader;
    private readonly StringBuilder _line = new();
    private int _taken;
    private int _rows;

    private Workbook(string path, FileStream stream)
    {
        _path = path;
        _reader = Guarded(() =>
        {
            CheckParts(stream);
            var configuration = new ExcelReaderConfiguration { FallbackEncoding = TextFile.Strict() };
            return ExcelReaderFactory.CreateOpenXmlReader(stream, configuration);
        });
    }

    public static bool IsMarked(ReadOnlySpan<byte> start) => start.StartsWith("PK\x03\x04"u8);

    /// <summary>The names of its sheets, each with its text, which holds until the next is taken.</summary>
    public static IEnumerable<(string Name, TextReader Text)> Sheets(string path)
    {
        using Workbook book = Open(path);
        for (int i = 0; i < Math.Min(MostSheets, book._reader.ResultsCount) && (i == 0 || book.NextSheet()); i++)
            yield return (book._reader.Name ?? "", book);
    }

    public static TextReader Open(string path, string sheet) => Files.Owning(Open(path), book =>
    {
        while ((book._reader.Name ?? "") != sheet)
        {
            if (!book.NextSheet())
                throw new BadInputException($"{path}: it no longer has the sheet {sheet}. Save it, and try again.");
        }

        return book;
    });

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        if (_taken == _line.Length && !Guarded(ReadRow))
            return 0;

        int count = Math.Min(buffer.Length, _line.Length - _taken);
        _line.CopyTo(_taken, buffer, count);
        _taken += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _reader.Dispose();
        base.Dispose(disposing);
    }

    private static Workbook Open(string path) =>
        Files.Owning(Files.OpenRead(path), stream => new Workbook(path, stream));

    private static string TextOf(object? value) => value switch
    {
        null => "",
        double number => number.ToString(CultureInfo.InvariantCulture),

        // A time of day alone is a fraction of the calendar's day zero.
        DateTime { Year: < 1905 } time => time.ToString("HH:mm:ss.fff", CultureInfo.InvariantCulture),
        DateTime moment => moment.ToString("yyyy-MM-dd HH:mm:ss.fff", CultureInfo.InvariantCulture),
        TimeSpan { Ticks: < 0 } span => $"-{TextOf(-span)}",
        TimeSpan span => $@"{(long)span.TotalHours}:{span:mm\:ss\.fff}",
        _ => $"\"{$"{value}".OnOneLine().Replace("\"", "\"\"")}\"",
    };

    private static bool IsHeldWhole(ZipArchiveEntry part) =>
        part.FullName.EndsWith(".xml", StringComparison.Ordinal) && !part.FullName.Contains("worksheets/");

    private void CheckParts(FileStream stream)
    {
        using var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        if (!zip.Entries.Any(part => part.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase)))
        {
            throw new BadInputException(
                $"{_path}: this zip archive is not an .xlsx workbook. Unpack it, or save the sheet as .xlsx or CSV.");
        }

        double bytes = zip.Entries.Sum(part => (double)part.Length);
        bool holdsTooMuch = zip.Entries.Any(part => IsHeldWhole(part) && part.Length > LargestHeldPartBytes);
        if (bytes > Limits.UnpackedBytes(stream.Length) || holdsTooMuch)
        {
            throw new BadInputException(
                $"{_path}: it claims to unpack to {bytes / (1 << 20):0} MB, "
                + "which is over the limit for a workbook of its size. Save the sheet as CSV.");
        }

        stream.Position = 0;
    }

    private bool NextSheet()
    {
        _taken = _line.Length;
        _rows = 0;
        return Guarded(_reader.NextResult);
    }

    private bool ReadRow()
    {
        _taken = 0;
        _line.Clear();
        if (_reader.FieldCount > MostCells || _reader.RowCount > MostRows || _rows > MostRows)
        {
            throw new BadInputException(
                $"{_path}: its sheet claims {_reader.RowCount} rows of {_reader.FieldCount} cells, "
                + "which is more than Excel allows. Save it again.");
        }

        if (!_reader.Read())
            return false;

        _rows++;
        _line.AppendJoin('\t', Enumerable.Range(0, _reader.FieldCount).Select(_reader.GetValue).Select(TextOf)).Append(
            '\n');
        return true;
    }

    // The library reports a damaged part with whichever exception its parser met.
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not BadInputException)
        {
            throw new BadInputException(
                $"{_path}: this workbook is cut off or damaged ({error.Message.TrimEnd('.')}). "
                + "Copy it again, or open it and save it again.", error);
        }
    }
}
