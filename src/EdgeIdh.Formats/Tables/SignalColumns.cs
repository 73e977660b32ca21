using EdgeIdh.Formats.Roles;

namespace EdgeIdh.Formats.Tables;

/// <summary>Which of a table's columns hold samples, as against times and remarks.</summary>
internal sealed class SignalColumns
{
    private static readonly string[] RemarkKeys =
        ["marker", "comment", "note", "remark", "event", "label", "annotation"];

    private readonly List<(int Index, bool MayHoldText)> _sources = [];

    /// <param name="except">Columns that are read in another way.</param>
    /// <param name="isCuffLog">Its cells may hold a monitor's word for a failed reading.</param>
    public SignalColumns(Table table, InputOptions options, int?[] except, bool isCuffLog = false)
    {
        string[] asked = [.. options.Map.Values.Select(name => ColumnName.Key(ColumnName.Split(name).Name))];
        foreach ((int i, Column column) in table.Layout.Columns.Index())
        {
            if (column.Name.Length == 0 || except.Contains(i))
                continue;

            // "BP" may head readings such as 120/80.
            PressureName pressure = PressureName.Of(column.Name);
            bool isNamed = RoleNames.Guess(column.Name) is not null && !pressure.HoldsWholeReadings;
            bool hasRole = isNamed || asked.Contains(column.Key);
            bool isRemarks = RemarkKeys.Contains(column.Key.TrimEnd('s'));
            if (hasRole || column.Content == Content.Numbers || (column.Content == Content.Nothing && !isRemarks))
            {
                bool isDoubtful = column.Content == Content.Nothing || isRemarks || pressure.IsCuff;
                _sources.Add((i, isCuffLog || (isDoubtful && !hasRole)));
                Channels.Add(new FileChannel(column.Name, column.Unit) { IsSparse = column.IsSparse });
            }
            else if (column.Content == Content.Text)
            {
                string remedy = pressure.HoldsWholeReadings
                    ? " To use its readings, give this file to --cuff as well."
                    : "";
                table.Note($"The column {column.Name} holds text, and is passed over.{remedy}");
            }
        }
    }

    public List<FileChannel> Channels { get; } = [];

    public void Read(Table table, double[][] channels, int frame)
    {
        for (int c = 0; c < _sources.Count; c++)
        {
            (int column, bool mayHoldText) = _sources[c];
            if (table.TryNumber(column, out channels[c][frame]))
                continue;
            if (!mayHoldText)
                throw table.NotA("number", column);

            channels[c][frame] = double.NaN;
            table.Note($"The column {Channels[c].Name} holds some text, which is taken as missing.");
        }
    }
}
