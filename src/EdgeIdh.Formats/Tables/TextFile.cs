using System.Text;
using System.Text.Unicode;
using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Tables;

/// <summary>Opens text as people's programs save it: UTF-8 or UTF-16, marked or not, or else in a Windows code page.</summary>
public static class TextFile
{
    internal const int SampleBytes = 1 << 16;
    private const int Western = 1252;

    static TextFile() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <param name="expected">What it should be, for the error if it is not text.</param>
    public static StreamReader Open(string path, string expected) => Open(path, expected, Files.FirstBytes(path, SampleBytes), () => Files.OpenRead(path), null);

    /// <summary>The number of a code page, from a name such as <c>windows-1251</c>, <c>cp1251</c> or <c>shift_jis</c>; null if there is none.</summary>
    public static int? CodePage(string name)
    {
        try
        {
            return (int.TryParse(name.TrimStart('c', 'p', 'C', 'P'), out int number) ? Encoding.GetEncoding(number) : Encoding.GetEncoding(name)).CodePage;
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    internal static Encoding Legacy(int? codePage = null) => Encoding.GetEncoding(codePage ?? Western);

    internal static StreamReader Open(string path, string expected, ReadOnlySpan<byte> start, Func<Stream> open, int? codePage) => LooksLikeText(start)
        ? new StreamReader(open(), Guess(start, codePage), detectEncodingFromByteOrderMarks: true, SampleBytes)
        : throw new BadInputException(start switch
        {
            [(byte)'P', (byte)'K', ..] => $"{path}: this is a workbook or a zip archive, not {expected}. Check that it is the right file.",
            [0x1F, 0x8B, ..] => $"{path}: this file is compressed, and {expected} was expected. Unpack it with gunzip.",
            [0xD0, 0xCF, 0x11, 0xE0, ..] => $"{path}: this is an old Excel workbook, or one with a password, not {expected}. Save it as .xlsx or CSV, with no password.",
            _ => $"{path}: this is not {expected}. EdgeIdh reads its own recordings, AcqKnowledge, EDF, BDF, WFDB headers (.hea), and tables as text or .xlsx; unpack or export it as one of those.",
        });

    /// <summary>A fixed field of a binary header, up to its first zero byte.</summary>
    internal static string Label(ReadOnlySpan<byte> field)
    {
        field = field.IndexOf((byte)0) is >= 0 and var end ? field[..end] : field;
        return (Utf8.IsValid(field) ? Encoding.UTF8 : Legacy()).GetString(field).Trim();
    }

    /// <summary>Lines of text, a workbook or a gzip file: whatever could be a table.</summary>
    internal static bool LooksLikeRows(ReadOnlySpan<byte> start) => Workbook.IsMarked(start) || Gzip.IsMarked(start) || (LooksLikeText(start) && start.ContainsAny("\r\n"u8));

    private static bool LooksLikeText(ReadOnlySpan<byte> start) => Utf16(start) is not null || !start.ContainsAnyInRange((byte)0, (byte)8);

    private static Encoding Guess(ReadOnlySpan<byte> start, int? codePage)
    {
        // The sample may end inside a character.
        ReadOnlySpan<byte> whole = start.Length < SampleBytes ? start : start[..(start.LastIndexOfAnyInRange((byte)0, (byte)127) + 1)];
        return Utf16(start) ?? (Utf8.IsValid(whole) && (codePage is null || !Ascii.IsValid(whole)) ? Encoding.UTF8 : Legacy(codePage));
    }

    private static Encoding? Utf16(ReadOnlySpan<byte> start) => start switch
    {
        [0xFF, 0xFE, ..] or [>= 9, 0, >= 9, 0, >= 9, 0, >= 9, 0, ..] when HasLineEnd(start, [10, 0], [13, 0]) => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, >= 9, 0, >= 9, 0, >= 9, 0, >= 9, ..] when HasLineEnd(start, [0, 10], [0, 13]) => Encoding.BigEndianUnicode,
        _ => null,
    };

    private static bool HasLineEnd(ReadOnlySpan<byte> start, ReadOnlySpan<byte> feed, ReadOnlySpan<byte> carriageReturn) =>
        start.Length < 256 || start.IndexOf(feed) >= 0 || start.IndexOf(carriageReturn) >= 0;
}
