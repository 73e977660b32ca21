using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Roles;

namespace EdgeIdh.Formats.Tables;

/// <summary>A table's cuff pressures: in two columns or as <c>120/80</c> in one, in mmHg or in another unit that it names.</summary>
internal sealed partial class CuffColumns
{
    private readonly int _diastolic;
    private readonly double? _systolicScale, _diastolicScale;

    private CuffColumns(string path, TableLayout layout, int systolic, int diastolic)
    {
        double? Scale(Column column) => PressureUnit.MmHgPer(column.Name, column.Unit) ?? (column.Unit.Length == 0 || IsPressure(column.Unit) ? null
            : throw new BadInputException($"{path}: {column.Name} is in {column.Unit}, which is not a known unit of pressure. Convert it to mmHg or kPa."));

        (SystolicIndex, _diastolic, _systolicScale) = (systolic, diastolic, Scale(layout.Columns[systolic]));
        _diastolicScale = (diastolic < 0 ? null : Scale(layout.Columns[diastolic])) ?? _systolicScale;
        IsOneCell = diastolic < 0 && layout.Columns[systolic].Content == Content.Text;
    }

    public int SystolicIndex { get; }

    public bool IsOneCell { get; }

    /// <summary>How many of the table's columns these are.</summary>
    public int Count => _diastolic < 0 ? 1 : 2;

    public static bool IsHeading(string name) => IsPressure(name) || Diastolic().IsMatch(ColumnName.Key(name));

    /// <summary>A name for the systolic pressure, or for both.</summary>
    public static bool IsPressure(string name) => ColumnName.Key(name) is var key && (Systolic().IsMatch(key) || Both().IsMatch(key));

    /// <returns>Null if it has no systolic pressure.</returns>
    public static CuffColumns? Find(string path, TableLayout layout)
    {
        int Only(Regex name, string what) => layout.Columns.Index().Where(column => name.IsMatch(ColumnName.Key(column.Item.Name))).ToArray() switch
        {
            [] => -1,
            [var only] => only.Index,
            var several => throw new BadInputException($"{path}: {string.Join(" and ", several.Select(column => column.Item.Name))} could each be the {what} pressure. Rename or remove all but one."),
        };

        int systolic = Only(Systolic(), "systolic") is >= 0 and var own ? own : Only(Both(), "cuff's");
        return systolic < 0 ? null : new CuffColumns(path, layout, systolic, Only(Diastolic(), "diastolic"));
    }

    /// <returns>Null if the row has neither pressure.</returns>
    /// <exception cref="BadInputException">The reading is not a number, lacks its systolic pressure, or is impossible.</exception>
    public (double SystolicMmHg, double? DiastolicMmHg)? Read(Table table)
    {
        (double systolic, double diastolic) = Cell(table, SystolicIndex, _systolicScale);
        if (_diastolic >= 0 && Cell(table, _diastolic, _diastolicScale).First is not double.NaN and var own)
            diastolic = own;
        if (double.IsNaN(systolic))
            return double.IsNaN(diastolic) ? null : throw Missing(table);

        double? diastolicMmHg = double.IsNaN(diastolic) ? null : diastolic;
        return CuffReading.Impossibility(systolic, diastolicMmHg) is { } why
            ? throw table.Error($"the reading is impossible: {why}", $"Correct it, or remove the line{(_systolicScale is null && systolic is > 4 and < 30 ? "; if it is in kPa, put (kPa) in the heading" : "")}")
            : (systolic, diastolicMmHg);
    }

    public static BadInputException Missing(Table table) => table.Error("the systolic pressure is missing", "Fill it in, or remove the line");

    private static (double First, double Second) Cell(Table table, int column, double? scale)
    {
        if (table.TryNumber(table.Text(column), out double alone))
            return (InMmHg(alone, scale), double.NaN);

        Match match = Reading().Match(table.Text(column).ToString());
        if (match.Groups["unit"].Success)
            scale = PressureUnit.MmHgPer(match.Groups["unit"].Value) ?? throw table.NotA("pressure", column);
        return match.Success && Part(table, match.Groups["first"].Value) is { } first && Part(table, match.Groups["second"].Value) is { } second
            ? (InMmHg(first, scale), InMmHg(second, scale))
            : throw table.NotA("pressure such as 120 or 120/80", column);
    }

    // No pressure has a thousands mark, so either mark is the decimal one.
    private static double? Part(Table table, string text) => table.TryNumber(text, out double value) || table.TryNumber(text.Replace(',', '.'), out value) ? value : null;

    private static double InMmHg(double value, double? scale) => scale is null or 1 ? value : Math.Round(value * scale.Value, 2);

    [GeneratedRegex("^(cuff|nibp|nbp|bp)?(systolic|syst?|sbp)(bp|pressure|bloodpressure)?(mmhg|kpa)?$")]
    private static partial Regex Systolic();

    [GeneratedRegex("^(cuff|nibp|nbp|bp)?(diastolic|dias?t?|dbp)(bp|pressure|bloodpressure)?(mmhg|kpa)?$")]
    private static partial Regex Diastolic();

    [GeneratedRegex("^(bp|nibp|nbp|cuff|cuffbp|cuffpressure|pressure|bloodpressure|(bp|nibp)?(sysdia|sbpdbp|systolicdiastolic))(mmhg|kpa)?$")]
    private static partial Regex Both();

    // Monitors show the mean in brackets after the two.
    [GeneratedRegex(@"^'?(?<first>[0-9.,]+)(\s*[/\\／]\s*(?<second>[0-9.,]+|-+)?)?(\s*\([0-9.,]+\))?\s*(?<unit>[A-Za-z][A-Za-z2 ]*)?$")]
    private static partial Regex Reading();
}
