using System.Text.RegularExpressions;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Roles;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Formats.Cuff;

internal readonly record struct Pressures(double SystolicMmHg, double? DiastolicMmHg);

/// <summary>
/// A table's cuff pressures: in two columns or as <c>120/80</c> in one, in mmHg or a unit that it names.
/// </summary>
internal sealed partial class CuffColumns
{
    private readonly double? _systolicScale;
    private readonly double? _diastolicScale;

    private CuffColumns(TableLayout layout, int systolic, int diastolic)
    {
        SystolicIndex = systolic;
        DiastolicIndex = diastolic;
        AreText = layout.Columns[systolic].Content == Content.Text;
        _systolicScale = ScaleOf(layout, systolic);
        _diastolicScale = (diastolic < 0 ? null : ScaleOf(layout, diastolic)) ?? _systolicScale;
    }

    public int SystolicIndex { get; }

    /// <summary>-1 if it has no column of its own.</summary>
    public int DiastolicIndex { get; }

    /// <summary>The cells hold more than a number.</summary>
    public bool AreText { get; }

    /// <summary>The rows so far in which the monitor said that it had failed to measure.</summary>
    public int Failures { get; private set; }

    public static bool IsHeading(string name) =>
        IsPressure(name) || PressureName.Of(name).MayBeCuffs(PressurePart.Diastolic);

    /// <summary>A name for the systolic pressure, or for both.</summary>
    public static bool IsPressure(string name)
    {
        PressureName pressure = PressureName.Of(name);
        return pressure.MayBeCuffs(PressurePart.Systolic) || pressure.HoldsWholeReadings;
    }

    /// <summary>
    /// What monitors write for a measurement that failed. Those near 2047 are IEEE 11073's marks for no number.
    /// </summary>
    public static bool IsFailureMark(double value) =>
        value is <= 0 or 999 or (>= 2046 and <= 2050) or 9999 or 32767 or 65535 or (>= 8388606 and <= 8388610);

    /// <returns>Null if it has no systolic pressure.</returns>
    public static CuffColumns? Find(TableLayout layout)
    {
        int systolic = Only(layout, name => name.MayBeCuffs(PressurePart.Systolic), "systolic");
        if (systolic < 0)
            systolic = Only(layout, name => name.HoldsWholeReadings, "cuff's");
        if (systolic < 0)
            return null;
        return new CuffColumns(
            layout, systolic, Only(layout, name => name.MayBeCuffs(PressurePart.Diastolic), "diastolic"));
    }

    public static BadInputException Missing(Table table) =>
        table.Error("the systolic pressure is missing", "Fill it in, or remove the line");

    /// <returns>Null if the row has neither pressure, or a failed measurement.</returns>
    /// <exception cref="BadInputException">
    /// The reading is not a number, lacks its systolic, or is impossible.
    /// </exception>
    public Pressures? Read(Table table)
    {
        (double systolic, double diastolic) = ReadCell(table, SystolicIndex, _systolicScale);
        double apart = ReadCell(table, DiastolicIndex, _diastolicScale).First;
        diastolic = double.IsNaN(apart) ? diastolic : apart;
        if (IsFailureMark(systolic) || (systolic, diastolic) is (255, 255))
        {
            Failures++;
            return null;
        }

        // A monitor may find a low systolic pressure and no diastolic, and that reading must not be lost.
        double? diastolicMmHg = double.IsNaN(diastolic) || IsFailureMark(diastolic) ? null : diastolic;
        if (double.IsNaN(systolic))
            return diastolicMmHg is null ? null : throw Missing(table);
        if (CuffReading.Impossibility(systolic, diastolicMmHg) is not { } why)
            return new Pressures(systolic, diastolicMmHg);

        string hint = _systolicScale is null && systolic is > 4 and < 30
            ? "; if it is in kPa, put (kPa) in the heading"
            : "";
        throw table.Error($"the reading is impossible: {why}", $"Correct it, or remove the line{hint}");
    }

    /// <summary>In how many of the table's first rows the pressures are not those of the row before.</summary>
    public int CountChanges(TableLayout layout, int rows)
    {
        using var table = new Table(layout);
        string? last = null;
        int changes = 0;
        for (int row = 0; row < rows && table.MoveNext(); row++)
        {
            string both = $"{table.Text(SystolicIndex)}/{table.Text(DiastolicIndex)}";
            changes += both == last ? 0 : 1;
            last = both;
        }

        return changes;
    }

    /// <summary>
    /// The one column with such a name, or -1. A name that says it is the cuff's outranks one that does not.
    /// </summary>
    private static int Only(TableLayout layout, Func<PressureName, bool> isWanted, string what)
    {
        PressureName[] names = [.. layout.Columns.Select(column => PressureName.Of(column.Name))];
        int[] found = [.. Enumerable.Range(0, names.Length).Where(i => isWanted(names[i]))];
        if (found.Any(i => names[i].IsCuff))
            found = Array.FindAll(found, i => names[i].IsCuff);
        if (found.Length <= 1)
            return found.FirstOrDefault(-1);

        string several = string.Join(" and ", found.Select(i => layout.Columns[i].Name));
        throw new BadInputException(
            $"{layout.Path}: {several} could each be the {what} pressure. Rename or remove all but one.");
    }

    private static double? ScaleOf(TableLayout layout, int index)
    {
        Column column = layout.Columns[index];
        double? scale = PressureUnit.MmHgPer(column.Name, column.Unit);
        if (scale is not null || ColumnName.Unit(column.Unit).Length == 0 || IsHeading(column.Unit))
            return scale;
        throw new BadInputException(
            $"{layout.Path}: {column.Name} is in {column.Unit}, which is not a known unit of pressure. "
            + "Convert it to mmHg or kPa.");
    }

    /// <returns>NaN for a part that is missing, and 0 for a failure in words.</returns>
    private static (double First, double Second) ReadCell(Table table, int column, double? scale)
    {
        if (table.TryNumber(table.Text(column), out double alone))
            return (InMmHg(alone, scale), double.NaN);
        if (FailureWords().IsMatch(table.Text(column)))
            return (0, double.NaN);

        Match match = Reading().Match(table.Text(column).ToString());
        if (match.Groups["unit"].Success)
            scale = PressureUnit.MmHgPer(match.Groups["unit"].Value) ?? throw table.NotA("pressure", column);
        double? first = Part(table, match.Groups["first"]);
        double? second = Part(table, match.Groups["second"]);
        if (match.Success && first is not null && second is not null)
            return (InMmHg(first.Value, scale), InMmHg(second.Value, scale));
        throw table.NotA("pressure such as 120 or 120/80", column);
    }

    // No pressure has a thousands mark, so either mark is the decimal one.
    private static double? Part(Table table, Group part) =>
        table.TryNumber(part.Value, out double value) || table.TryNumber(part.Value.Replace(',', '.'), out value)
            ? value
            : null;

    private static double InMmHg(double value, double? scale) =>
        scale is null or 1 || IsFailureMark(value) ? value : Math.Round(value * scale.Value, 2);

    // Monitors show the mean in brackets after the two.
    [GeneratedRegex("""
        ^'?(?<first>[0-9.,]+)(\s*[/\\／]\s*(?<second>[0-9.,]+|-+)?)?(\s*\([0-9.,]+\))?\s*(?<unit>[A-Za-z][A-Za-z2\ ]*)?$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Reading();

    [GeneratedRegex(
        @"^(e+r*[- ]?[0-9]{0,3}|(error|fail(ed|ure)?|fehler|aborted)\b.*|[-?*][-?*/ ()]*)$",
        RegexOptions.IgnoreCase)]
    private static partial Regex FailureWords();
}
