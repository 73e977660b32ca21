using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Gateway.Patients;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Gateway.Http;

/// <summary>The figures as tables. Their columns are the members of the JSON, so the two cannot differ.</summary>
internal static class QualityCsv
{
    public static byte[] Of(QualityReport report)
    {
        Field[] RowOf(string period, DateOnly from, DateOnly to, QualityFigures figures) =>
        [
            new("unit", report.Unit),
            new("source", report.Source.Name()),
            new("period", period),
            new("from", $"{from:O}"),
            new("to", $"{to:O}"),
            new("time_zone", report.TimeZone),
            .. CellsOf(JsonSerializer.SerializeToElement(figures, UnitJson.Styled.QualityFigures)),
        ];

        Field[] whole = RowOf("all", report.From, report.To, report);
        IEnumerable<Field[]> months = report.Months.Select(month => RowOf(month.Month, month.From, month.To, month));
        return Write(columns: whole, months.Append(whole));
    }

    public static byte[] Of(IEnumerable<SessionRecord> sessions)
    {
        var blank = new SessionRecord(PatientCode: null, Date: default, State: default, new SessionFigures());
        return Write(columns: RowOf(blank), sessions.Select(RowOf));
    }

    private static Field[] RowOf(SessionRecord session)
    {
        JsonElement json = JsonSerializer.SerializeToElement(session, UnitJson.Styled.SessionRecord);
        return [.. CellsOf(json).Where(cell => cell.Name != "summary"), .. CellsOf(json.GetProperty("summary"))];
    }

    /// <summary>A list goes into one cell, with spaces between its items.</summary>
    private static IEnumerable<Field> CellsOf(JsonElement json) => Field.AllOf(json).Select(cell =>
        json.GetProperty(cell.Name) is { ValueKind: JsonValueKind.Array } list
            ? new Field(cell.Name, string.Join(' ', list.EnumerateArray()))
            : cell);

    private static byte[] Write(Field[] columns, IEnumerable<Field[]> rows)
    {
        using var bytes = new MemoryStream();
        using (var table = new CsvWriter(bytes, columns))
        {
            foreach (Field[] row in rows)
                table.Write(row);
        }

        return bytes.ToArray();
    }
}
