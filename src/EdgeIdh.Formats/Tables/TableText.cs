using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Tables;

/// <summary>A table's text, from a plain file, a gzip file or a workbook's sheet, with a limit on the length of a line.</summary>
internal sealed class TableText(string path, TextReader text) : TextReader
{
    private long _lineChars, _lineFeeds, _returns;
    private int _linesToSkip;
    private bool _afterReturn;

    /// <param name="sheet">Null unless the file is a workbook.</param>
    public static TableText Open(string path, string expected, string? sheet, int? codePage, int skippedLines = 0)
    {
        byte[] start = Files.FirstBytes(path, TextFile.SampleBytes);
        TextReader text = sheet is not null ? Workbook.Open(path, sheet)
            : Gzip.IsMarked(start) ? TextFile.Open(path, expected, Gzip.FirstBytes(path, TextFile.SampleBytes), () => new Gzip(path), codePage)
            : TextFile.Open(path, expected, start, () => Files.OpenRead(path), codePage);
        return new TableText(path, text) { _linesToSkip = skippedLines };
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Read(Span<char> buffer)
    {
        buffer = buffer[..Math.Min(buffer.Length, Limits.LineChars)];
        while (text.Read(buffer) is > 0 and var count)
        {
            Measure(buffer[..count]);
            int skipped = Skip(buffer[..count]);
            buffer[skipped..count].CopyTo(buffer);
            if (skipped < count)
                return count - skipped;
        }

        return 0;
    }

    protected override void Dispose(bool disposing)
    {
        text.Dispose();
        base.Dispose(disposing);
    }

    private void Measure(ReadOnlySpan<char> chars)
    {
        int firstEnd = chars.IndexOfAny('\r', '\n');
        if (_lineChars + (firstEnd < 0 ? chars.Length : firstEnd) >= Limits.LineChars)
            throw new BadInputException($"{path}, line {Math.Max(_lineFeeds, _returns) + 1}: it reaches {Limits.LineChars} characters, the limit for a line. Each signal should be a column, not a row.");

        _lineChars = firstEnd < 0 ? _lineChars + chars.Length : chars.Length - chars.LastIndexOfAny('\r', '\n') - 1;
        (_lineFeeds, _returns) = (_lineFeeds + chars.Count('\n'), _returns + chars.Count('\r'));
    }

    private int Skip(ReadOnlySpan<char> chars)
    {
        int i = 0;
        for (; i < chars.Length && (_linesToSkip > 0 || (_afterReturn && chars[i] == '\n')); i++)
        {
            _linesToSkip -= chars[i] == '\r' || (chars[i] == '\n' && !_afterReturn) ? 1 : 0;
            _afterReturn = chars[i] == '\r';
        }

        _afterReturn &= i == chars.Length;
        return i;
    }
}
