using System.Text;
using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Tables;

/// <summary>Where a table's text is: in a plain file, a gzip file or a workbook's sheet.</summary>
/// <param name="Sheet">Null unless the file is a workbook.</param>
internal sealed record TableFile(string Path, string? Sheet, Encoding Encoding, TableOptions Options)
{
    public static TableFile OfText(string path, string expected, TableOptions options) =>
        new(path, null, TextFile.EncodingOf(path, expected, () => Unpack(path), options.CodePage), options);

    public TableText Open(int skippedLines = 0)
    {
        TextReader text = Sheet is null
            ? new StreamReader(Unpack(Path), Encoding, detectEncodingFromByteOrderMarks: false, TextFile.BufferBytes)
            : Workbook.Open(Path, Sheet);
        return new TableText(this, text, skippedLines);
    }

    private static Stream Unpack(string path) =>
        Gzip.IsMarked(Files.FirstBytes(path, 2)) ? new Gzip(path) : Files.OpenRead(path);
}

/// <summary>A table's text after its first lines, with a limit on the length of a line.</summary>
internal sealed class TableText(TableFile file, TextReader text, int linesToSkip) : TextReader
{
    private long _lineChars;
    private long _lineFeeds;
    private long _returns;
    private bool _afterReturn;

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        while (true)
        {
            Span<char> chars = buffer[..Decode(buffer)];
            Measure(chars);
            Span<char> kept = chars[Skip(chars)..];
            kept.CopyTo(buffer);
            if (chars.IsEmpty || !kept.IsEmpty)
                return kept.Length;
        }
    }

    protected override void Dispose(bool disposing)
    {
        text.Dispose();
        base.Dispose(disposing);
    }

    private int Decode(Span<char> buffer)
    {
        try
        {
            return text.Read(buffer[..Math.Min(buffer.Length, Limits.LineChars)]);
        }
        catch (DecoderFallbackException)
        {
            throw TextFile.Undecodable(file.Path, file.Encoding);
        }
    }

    private void Measure(ReadOnlySpan<char> chars)
    {
        int firstEnd = chars.IndexOfAny('\r', '\n');
        _lineChars += firstEnd < 0 ? chars.Length : firstEnd;
        if (_lineChars >= Limits.LineChars)
        {
            throw new BadInputException(
                $"{file.Path}, line {Math.Max(_lineFeeds, _returns) + 1}: it reaches {Limits.LineChars} characters, "
                + "the limit for a line. Each signal should be a column, not a row.");
        }

        if (firstEnd >= 0)
            _lineChars = chars.Length - chars.LastIndexOfAny('\r', '\n') - 1;
        _lineFeeds += chars.Count('\n');
        _returns += chars.Count('\r');
    }

    private int Skip(ReadOnlySpan<char> chars)
    {
        int i = 0;
        for (; i < chars.Length && (linesToSkip > 0 || (_afterReturn && chars[i] == '\n')); i++)
        {
            if (chars[i] == '\r' || (chars[i] == '\n' && !_afterReturn))
                linesToSkip--;
            _afterReturn = chars[i] == '\r';
        }

        _afterReturn &= i == chars.Length;
        return i;
    }
}
