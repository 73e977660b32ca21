namespace EdgeIdh.Gateway.Common;

internal static class LogText
{
    private const int Longest = 200;

    /// <summary>Text from outside, with nothing left in it that could forge a line of the log.</summary>
    public static string Printable(string text) => string.Concat(text.Take(Longest).Select(c => EndsLine(c) ? '?' : c));

    private static bool EndsLine(char c) => char.IsControl(c) || c is '\u2028' or '\u2029';
}
