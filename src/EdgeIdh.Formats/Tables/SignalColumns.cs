using EdgeIdh.Formats.Roles;

namespace EdgeIdh.Formats.Tables;

/// <summary>Which of a table's columns hold samples, as against times and remarks.</summary>
internal sealed class SignalColumns
{
    private static readonly string[] RemarkKeys = ["marker", "comment", "note", "remark", "event", "label", "annotation"];

    private readonly int[] _indices;
    private readonly bool[] _mayHoldText;

    /// <param name="except">A column that is read in another way.</param>
    public SignalColumns(Table table, TimeColumn? time, InputOptions options, int? except = null)
    {
        IReadOnlyList<Column> columns = table.Layout.Columns;
        bool HasRole(Column column) => RoleNames.Guess(column.Name) is not null || options.Map.Values.Any(name => ColumnName.Key(name) == ColumnName.Key(column.Name));
        bool IsRemarks(Column column) => RemarkKeys.Contains(ColumnName.Key(column.Name).TrimEnd('s'));

        int[] named = [.. Enumerable.Range(0, columns.Count).Where(i => columns[i].Name.Length > 0 && i != time?.Index && i != time?.DateIndex && i != except)];
        _indices = [.. named.Where(i => HasRole(columns[i]) || columns[i].Content == Content.Numbers || (columns[i].Content == Content.Nothing && !IsRemarks(columns[i])))];
        _mayHoldText = [.. _indices.Select(i => !HasRole(columns[i]) && (columns[i].Content == Content.Nothing || IsRemarks(columns[i])))];
        Channels = [.. _indices.Select(i => new FileChannel(columns[i].Name, columns[i].Unit))];
        foreach (int i in named.Except(_indices).Where(i => columns[i].Content == Content.Text))
            table.Note($"The column {columns[i].Name} holds text, and is passed over.");
    }

    public IReadOnlyList<FileChannel> Channels { get; }

    public void Read(Table table, double[][] channels, int frame)
    {
        for (int c = 0; c < _indices.Length; c++)
        {
            if (!_mayHoldText[c])
            {
                channels[c][frame] = table.Number(_indices[c]);
            }
            else if (!table.TryNumber(table.Text(_indices[c]), out channels[c][frame]))
            {
                channels[c][frame] = double.NaN;
                table.Note($"The column {Channels[c].Name} holds some text, which is taken as missing.");
            }
        }
    }
}
