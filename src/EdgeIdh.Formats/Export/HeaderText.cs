namespace EdgeIdh.Formats.Export;

/// <summary>Text for the headers of EDF and WFDB: printable ASCII, so that no name can end its field or line.</summary>
internal static class HeaderText
{
    private const string Accented = "ÀÁÂÃÄÅÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝàáâãäåçèéêëìíîïñòóôõöøùúûüýÿµμ–—²³";
    private const string Unaccented = "AAAAAACEEEEIIIINOOOOOOUUUUYaaaaaaceeeeiiiinoooooouuuuyyuu--23";

    public static string Ascii(string text) => string.Concat(text.Replace("°", "deg").Select(Ascii)).Trim();

    /// <summary>For a field that a space would end.</summary>
    public static string Word(string text) => Ascii(text).Replace(' ', '_');

    public static string Cut(string text, int width) => text[..Math.Min(text.Length, width)];

    /// <summary>Names cut to a width, and numbered where that would make two alike.</summary>
    public static string[] Distinct(IEnumerable<string> names, int width, params string[] reserved)
    {
        HashSet<string> taken = [.. reserved, ""];
        List<string> distinct = [];
        foreach (string name in names.Select(Ascii))
        {
            string candidate = Cut(name, width).TrimEnd();
            for (int number = 2; !taken.Add(candidate); number++)
            {
                string suffix = $"_{number}";
                candidate = Cut(name, width - suffix.Length).TrimEnd() + suffix;
            }

            distinct.Add(candidate);
        }

        return [.. distinct];
    }

    private static char Ascii(char letter)
    {
        if (letter is >= ' ' and <= '~')
            return letter;

        int at = Accented.IndexOf(letter, StringComparison.Ordinal);
        if (at >= 0)
            return Unaccented[at];
        return char.IsWhiteSpace(letter) ? ' ' : '_';
    }
}
