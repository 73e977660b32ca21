using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using nietras.SeparatedValues;

namespace EdgeIdh.Cli.Commands;

/// <param name="Card">Its card's folder, if the table gives one.</param>
internal sealed record ListedChair(ChairId Id, string? Card, int Line);

/// <summary>A unit's chairs, as someone typed them into a spreadsheet.</summary>
internal static class ProvisionList
{
    /// <summary>All of it is checked before any card is written.</summary>
    public static List<ListedChair> Read(string path)
    {
        using StreamReader text = TextFile.Open(path, "a table of chairs");
        string[] lines = text.ReadToEnd().ReplaceLineEndings("\n").Split('\n');
        (int heading, char separator) = FindHeadings(lines) ?? throw new BadInputException(
            $"{path}: it needs a line of headings with unit and chair, and may have card. Add one, such as: unit,chair");

        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        List<string> columns = Headings(lines[heading], separator);
        List<ListedChair> chairs = [];
        for (int line = heading + 2; line <= lines.Length; line++)
        {
            string[] cells = Cells(lines[line - 1], separator);
            string Cell(string name) => cells.ElementAtOrDefault(columns.IndexOf(name)) ?? "";
            bool repeatsHeadings = Headings(lines[line - 1], separator).SequenceEqual(columns);
            if (cells.All(cell => cell.Length == 0) || cells[0].StartsWith('#') || repeatsHeadings)
                continue;

            try
            {
                var id = new ChairId(Cell("unit"), Cell("chair"));
                if (chairs.Find(other => other.Id == id) is { } twin)
                    throw new BadInputException($"{id} is also on line {twin.Line}. Keep one of them.");
                string card = Cell("card");
                chairs.Add(new(id, card.Length > 0 ? Path.GetFullPath(card, folder) : null, line));
            }
            catch (BadInputException error)
            {
                throw new BadInputException($"{path}, line {line}: {error.Message}", error);
            }
        }

        if (chairs.Count == 0)
            throw new BadInputException($"{path}: it lists no chair. Add a line for each under the headings.");
        return chairs;
    }

    private static (int Line, char Separator)? FindHeadings(string[] lines)
    {
        foreach ((int line, string text) in lines.Index())
        {
            foreach (char separator in ",;\t|")
            {
                List<string> names = Headings(text, separator);
                if (names.Contains("unit") && names.Contains("chair"))
                    return (line, separator);
            }
        }

        return null;
    }

    private static List<string> Headings(string line, char separator) =>
        [.. Cells(line, separator).Select(cell => cell.ToLowerInvariant())];

    private static string[] Cells(string line, char separator)
    {
        using SepReader reader = Sep.New(separator)
            .Reader(options => options with { HasHeader = false, Unescape = true, Trim = SepTrim.All })
            .FromText(line);
        return reader.MoveNext() ? [.. reader.Current[..].ToStringsArray().Select(cell => cell.Trim())] : [];
    }
}
