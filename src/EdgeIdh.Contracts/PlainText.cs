namespace EdgeIdh.Contracts;

public static class PlainText
{
    /// <summary>With a space for each line break, and for anything else that a terminal would act on.</summary>
    public static string OnOneLine(this string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));
}
