using System.Text;
using System.Text.Unicode;
using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Tables;

/// <summary>Text as people's programs save it: UTF-8, UTF-16 or a code page. No letter is ever substituted.</summary>
public static class TextFile
{
    internal const int BufferBytes = 1 << 16;

    private const int Western = 1252;
    private const int LargestWholeBytes = 1 << 22;

    static TextFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>All of a small file.</summary>
    /// <param name="expected">What it should be, for the error if it is not.</param>
    public static string ReadAll(string path, string expected)
    {
        if (new FileInfo(path) is { Exists: true, Length: > LargestWholeBytes })
            throw new BadInputException($"{path}: it is far too long for {expected}. Check that it is the right file.");

        Encoding encoding = EncodingOf(path, expected, () => Files.OpenRead(path), null);
        using var reader = new StreamReader(Files.OpenRead(path), encoding);
        try
        {
            return reader.ReadToEnd();
        }
        catch (DecoderFallbackException)
        {
            throw Undecodable(path, encoding);
        }
    }

    /// <summary>
    /// The number of a code page such as <c>windows-1251</c> or <c>cp1251</c>; null if there is none.
    /// </summary>
    public static int? CodePage(string name)
    {
        try
        {
            bool isNumber = int.TryParse(name.TrimStart('c', 'p', 'C', 'P'), out int number);
            return (isNumber ? Encoding.GetEncoding(number) : Encoding.GetEncoding(name)).CodePage;
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>An encoding that throws where it would otherwise substitute a letter.</summary>
    internal static Encoding Strict(int codePage = Western) =>
        Encoding.GetEncoding(codePage, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);

    /// <summary>
    /// Unicode if all of the file is, and otherwise the code page. Nothing is judged by the look of the words, since a
    /// table has too few: statistical detectors take a Western patient code for Chinese.
    /// </summary>
    internal static Encoding EncodingOf(string path, string expected, Func<Stream> open, int? codePage)
    {
        byte[] start = new byte[BufferBytes];
        using (Stream stream = open())
            start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        if (!LooksLikeText(start))
            throw new BadInputException($"{path}: {WhatElse(start, expected)}");
        if (Utf16(start) is { } utf16)
            return Strict(utf16.CodePage);

        (bool hasLetters, bool hasFaults) = ScanAsUtf8(open());
        bool isUtf8 = !hasFaults || (hasLetters && codePage is null);
        return Strict(isUtf8 ? Encoding.UTF8.CodePage : codePage ?? Western);
    }

    internal static BadInputException Undecodable(string path, Encoding encoding) => new(
        $"{path}: some of its letters are not in {encoding.WebName}, as when two files are joined. "
        + "Save it again as UTF-8, or name its code page with --encoding.");

    /// <summary>A fixed field of a binary header, up to its first zero byte.</summary>
    internal static string Label(ReadOnlySpan<byte> field)
    {
        int end = field.IndexOf((byte)0);
        field = end < 0 ? field : field[..end];
        return (Utf8.IsValid(field) ? Encoding.UTF8 : Strict()).GetString(field).Trim();
    }

    /// <summary>Lines of text, a workbook or a gzip file: whatever could be a table.</summary>
    internal static bool LooksLikeRows(ReadOnlySpan<byte> start) =>
        Workbook.IsMarked(start) || Gzip.IsMarked(start) || (LooksLikeText(start) && start.ContainsAny("\r\n"u8));

    private static bool LooksLikeText(ReadOnlySpan<byte> start) =>
        Utf16(start) is not null || !start.ContainsAnyInRange((byte)0, (byte)8);

    private static Encoding? Utf16(ReadOnlySpan<byte> start) => start switch
    {
        { Length: >= 256 } when !start.ContainsAny("\r\n"u8) => null,
        [0xFF, 0xFE, ..] or [>= 9, 0, >= 9, 0, >= 9, 0, >= 9, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, >= 9, 0, >= 9, 0, >= 9, 0, >= 9, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    /// <summary>Letters count only in the ranges that text in a Western code page does not spell by chance.</summary>
    private static (bool HasLetters, bool HasFaults) ScanAsUtf8(Stream stream)
    {
        var marking =
            Encoding.GetEncoding("utf-8", EncoderFallback.ExceptionFallback, new DecoderReplacementFallback("\uFFFF"));
        using var reader = new StreamReader(stream, marking, detectEncodingFromByteOrderMarks: false, BufferBytes);
        char[] buffer = new char[BufferBytes];
        bool hasLetters = false;
        bool hasFaults = false;
        while (!reader.EndOfStream)
        {
            ReadOnlySpan<char> text = buffer.AsSpan(0, reader.Read(buffer));
            if (Ascii.IsValid(text))
                continue;

            hasLetters |= text.ContainsAnyInRange('\u00A0', '\u00FF') || text.ContainsAnyInRange('\u0800', '\uFFFE');
            hasFaults |= text.Contains('\uFFFF');
        }

        return (hasLetters, hasFaults);
    }

    private static string WhatElse(ReadOnlySpan<byte> start, string expected) => start switch
    {
        [(byte)'P', (byte)'K', ..] =>
            $"this is a workbook or a zip archive, not {expected}. Check that it is the right file.",
        [0x1F, 0x8B, ..] => $"this file is compressed, and {expected} was expected. Unpack it with gunzip.",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => $"this is an old Excel workbook, or one with a password, not {expected}. "
            + "Save it as .xlsx or CSV, with no password.",
        _ => $"this is not {expected}: it holds bytes that are not text. EdgeIdh reads its own recordings, "
            + "AcqKnowledge, EDF, BDF, WFDB headers (.hea), and tables as text or .xlsx; export it as one of those.",
    };
}
