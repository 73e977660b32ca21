using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Formats.Cuff;

internal sealed record MachineRow(Treatment Weights, MachineValues Values);

/// <summary>
/// A table's columns of weights, fluid and blood flow. They never cost a reading: a column whose unit cannot be known,
/// or a cell that no machine could show, is left out with a note.
/// </summary>
internal sealed class MachineColumns
{
    private readonly Dictionary<MachineQuantity, Found> _columns = [];

    /// <param name="table">Its layout is looked at, and it gains the notes.</param>
    /// <returns>Null if it has none that can be used.</returns>
    public static MachineColumns? Find(Table table)
    {
        var found = new MachineColumns();
        IEnumerable<Found> usable = Enumerable.Range(0, table.Layout.Columns.Length)
            .Select(index => WithUnit(table, index) is { } heading ? new Found(index, heading) : null)
            .OfType<Found>();
        foreach (IGrouping<MachineQuantity, Found> alike in usable.GroupBy(column => column.Heading.Quantity))
        {
            string names = string.Join(" and ", alike.Select(column => table.Layout.Columns[column.Index].Name));
            if (alike.Count() == 1)
                found._columns.Add(alike.Key, alike.Single());
            else
                table.Note($"{names} are left out, as they name one thing. Remove all but one.");
        }

        return found._columns.Count > 0 ? found : null;
    }

    public MachineRow Read(Table table)
    {
        var weights = new Treatment(
            Read(table, MachineQuantity.WeightBefore),
            Read(table, MachineQuantity.TargetWeight),
            Read(table, MachineQuantity.WeightAfter));
        var values = new MachineValues
        {
            UfGoalMl = Read(table, MachineQuantity.UfGoal),
            UfRemovedMl = Read(table, MachineQuantity.UfRemoved),
            UfRateMlH = Read(table, MachineQuantity.UfRate),
            BloodVolumePercent = Read(table, MachineQuantity.BloodVolume),
            BloodFlowMlMin = Read(table, MachineQuantity.BloodFlow),
        };
        return new MachineRow(weights, values);
    }

    /// <returns>Null unless the column is one of ours, in a unit that is known.</returns>
    private static MachineHeading? WithUnit(Table table, int index)
    {
        Column column = table.Layout.Columns[index];
        MachineHeading? heading = MachineHeading.Of(column);
        if (heading is null || heading.Scale is not null)
            return heading;

        if (heading.Unit.Length == 0 && HemobpUnit(table.Layout, index, heading) is { } published)
        {
            table.Note("The columns have HEMOBP's names, so weights are taken as kg, and uf as a rate in L/h.");
            return heading.In(ColumnName.Key(published));
        }

        if (heading.Unit.Length == 0 && UnitBySize(table.Layout, index, heading) is { } unit)
        {
            table.Note($"{column.Name} has no unit, and by its size is taken as {unit}.");
            return heading.In(ColumnName.Key(unit));
        }

        table.Note($"{column.Name} is left out, as its unit is not known. Head it like {Example(heading)}.");
        return null;
    }

    private static string? HemobpUnit(TableLayout layout, int index, MachineHeading heading)
    {
        if (layout.IndexOf("datatime", "weightstart") < 0)
            return null;
        if (heading.IsWeight)
            return "kg";

        // A table that only borrows the names may have millilitres there.
        return heading.Quantity == MachineQuantity.UfRateOrRemoved && Highest(layout, index) < 100 ? "L/h" : null;
    }

    /// <summary>The one unit in which a treatment could have the column's values, if there is only one.</summary>
    private static string? UnitBySize(TableLayout layout, int index, MachineHeading heading)
    {
        // A rate between 2 and 100 could be in mL/min or mL/kg/h.
        return (heading.Quantity, Highest(layout, index)) switch
        {
            (MachineQuantity.UfRate, <= 2) => "L/h",
            (MachineQuantity.UfRate, >= 100) => "mL/h",
            (MachineQuantity.UfGoal or MachineQuantity.UfRemoved, < 10) => "L",
            (MachineQuantity.UfGoal or MachineQuantity.UfRemoved, >= 100) => "mL",
            _ => null,
        };
    }

    /// <summary>But for the top hundredth, so that a slip in a long table does not settle it.</summary>
    private static double Highest(TableLayout layout, int index)
    {
        const int MostRows = 100_000;
        List<double> values = [];
        using var table = new Table(layout) { HoldsManySessions = true };
        while (values.Count < MostRows && table.MoveNext())
        {
            if (table.TryNumber(table.Text(index), out double value) && value > 0)
                values.Add(value);
        }

        return values.OrderDescending().ElementAtOrDefault(values.Count / 100);
    }

    private static string Example(MachineHeading heading) => heading.Quantity switch
    {
        _ when heading.IsWeight => "\"Weight before (kg)\"",
        MachineQuantity.BloodVolume => "\"Blood volume (%)\"",
        MachineQuantity.BloodFlow => "\"Blood flow (mL/min)\"",
        _ => "\"UF rate (mL/h)\" or \"UF removed (L)\"",
    };

    private double? Read(Table table, MachineQuantity quantity)
    {
        if (!_columns.TryGetValue(quantity, out Found? column))
            return null;

        if (Cell.IsMissing(table.Text(column.Index)))
            return null;

        // A machine shows 0 for a weight that it was not given.
        bool isNumber = table.TryNumber(column.Index, out double number);
        if (isNumber && number == 0 && column.Heading.IsWeight)
            return null;

        double value = Math.Round(number * column.Heading.Scale!.Value, 3);
        if (isNumber && column.Heading.Range.Holds(value))
            return value;

        string name = table.Layout.Columns[column.Index].Name;
        table.Note($"Cells of {name} that are impossible, or not numbers, are left out.");
        return null;
    }

    private sealed record Found(int Index, MachineHeading Heading);
}
