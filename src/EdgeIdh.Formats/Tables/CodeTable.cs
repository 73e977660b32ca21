using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Tables;

/// <summary>A short list of names or codes, as someone typed it into a spreadsheet.</summary>
public static class CodeTable
{
    /// <param name="expected">What it should be, for errors.</param>
    /// <returns>Each row's line, and its cells under the required headings and then the optional ones.</returns>
    public static IEnumerable<(long Line, string[] Cells)> Read(
        string path, string expected, string[] required, string[] optional)
    {
        string[] keys = [.. required, .. optional];
        TableLayout layout =
            TableLayout.Sniff(path, expected, name => keys.Contains(ColumnName.Key(name)), ofText: true);
        if (required.Any(key => layout.IndexOf(key) < 0))
        {
            throw new BadInputException(
                $"{path}: it needs a line of headings with {string.Join(" and ", required)}, "
                + $"and may have {string.Join(" and ", optional)}. Add one, such as: {string.Join(',', required)}");
        }

        int[] columns = [.. keys.Select(key => layout.IndexOf(key))];
        using var table = new Table(layout);
        while (table.MoveNext())
            yield return (table.Line, [.. columns.Select(column => Cell.Code(table.Text(column)).ToString())]);
    }
}
