using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Cli.Commands;

/// <param name="Card">Its card's folder, if the table gives one.</param>
internal sealed record ListedChair(ChairId Id, string? Card, int Line);

/// <summary>A unit's chairs, as someone typed them into a spreadsheet.</summary>
internal static class ProvisionList
{
    /// <summary>All of it is checked before any card is written.</summary>
    public static List<ListedChair> Read(string path)
    {
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        List<ListedChair> chairs = [];
        foreach ((long line, string[] cells) in CodeTable.Read(path, "a table of chairs", ["unit", "chair"], ["card"]))
        {
            try
            {
                var id = new ChairId(cells[0], cells[1]);
                if (chairs.Find(other => other.Id == id) is { } twin)
                    throw new BadInputException($"{id} is also on line {twin.Line}. Keep one of them.");
                string card = cells[2];
                chairs.Add(new(id, card.Length > 0 ? Path.GetFullPath(card, folder) : null, (int)line));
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
}
