using EdgeIdh.Contracts;

namespace EdgeIdh.Research.Study;

/// <summary>A column as the data dictionary describes it.</summary>
internal sealed record ColumnDefinition(string Name, bool IsText, string Meaning);

/// <summary>
/// One of a study's tables. Each column is declared once, with its meaning and its value, so the data dictionary can
/// never differ from the table. Every table starts with the session's key.
/// </summary>
/// <typeparam name="TRow">What one row is made from.</typeparam>
internal sealed class TableDefinition<TRow>(string name)
{
    private const int KeyColumns = 2;

    private readonly List<Func<TRow, Field>> _cells = [];
    private readonly List<ColumnDefinition> _columns =
    [
        new("patient", IsText: true, "The same in all of a patient's sessions. Split by it when you test a model."),
        new("session", IsText: true, "Tells the session from every other in these tables."),
    ];

    public string Name => name;

    public IReadOnlyList<ColumnDefinition> Columns => _columns;

    public TableDefinition<TRow> Number(string column, Func<TRow, double?> value, string meaning) =>
        Add(new ColumnDefinition(column, IsText: false, meaning), row => new Field(column, value(row)));

    /// <summary>Yes and no are 1 and 0.</summary>
    public TableDefinition<TRow> Flag(string column, Func<TRow, bool?> holds, string meaning) =>
        Number(column, row => Field.Flag(holds(row)), meaning);

    public TableDefinition<TRow> Text(string column, Func<TRow, string?> value, string meaning) =>
        Add(new ColumnDefinition(column, IsText: true, meaning), row => new Field(column, value(row)));

    public Field[] Cells(SessionKey key, TRow row)
    {
        var cells = new Field[_columns.Count];
        cells[0] = new Field("patient", key.Patient);
        cells[1] = new Field("session", key.Session);
        for (int i = 0; i < _cells.Count; i++)
            cells[KeyColumns + i] = _cells[i](row);
        return cells;
    }

    private TableDefinition<TRow> Add(ColumnDefinition column, Func<TRow, Field> cell)
    {
        _columns.Add(column);
        _cells.Add(cell);
        return this;
    }
}
