namespace EdgeIdh.Formats.Tables;

/// <summary>
/// A column's dates. The order of day, month and year is the one that fits every row, or the one asked for.
/// </summary>
internal sealed class DateColumn(Table table, int index)
{
    private const int MostDaysOfManySessions = 3653;

    private readonly Dictionary<string, DateOnly[]>.AlternateLookup<ReadOnlySpan<char>> _known =
        new Dictionary<string, DateOnly[]>().GetAlternateLookup<ReadOnlySpan<char>>();

    private DateOrder[] _orders = table.Layout.File.Options.DateOrder is { } asked ? [asked] : DateText.Orders;

    public bool IsDate(ReadOnlySpan<char> text) =>
        _known.ContainsKey(text) || DateText.ReadAll(text.ToString(), DateText.Orders).Length > 0;

    /// <returns>One date; or several, if every row has this text, so that no time between rows depends on it.</returns>
    public DateOnly[] Read(ReadOnlySpan<char> cell)
    {
        if (_known.TryGetValue(cell, out DateOnly[]? dates))
            return dates;

        string text = cell.ToString();
        if (!Narrow(text))
        {
            string order = _orders is [var only] ? $" in the column's order, {only.ToString().ToLowerInvariant()}" : "";
            string cause = $"\"{Cell.Shown(text)}\" is not a date{order}";
            const string Remedy = "Correct it; 2026-03-31 is always understood";
            throw IsDate(text) ? table.Refusal(cause, Remedy) : table.Error(cause, Remedy);
        }

        if (IsOpen(text))
            Settle();
        dates = DateText.ReadAll(text, _orders);
        _known[cell] = dates;
        return dates;
    }

    private bool IsOpen(string text) => DateText.ReadAll(text, _orders).Length > 1;

    /// <summary>Keeps the orders that fit a date, unless none does.</summary>
    private bool Narrow(string text)
    {
        DateOrder[] fitting = Array.FindAll(_orders, order => DateText.Read(text, order) is not null);
        if (fitting.Length > 0)
            _orders = fitting;
        return fitting.Length > 0;
    }

    private void Settle()
    {
        List<string> texts = DistinctDates().FindAll(Narrow);

        // Read year first, 31.03.26 and 01.04.26 are thirty years apart.
        int mostDays = table.HoldsManySessions ? MostDaysOfManySessions : Limits.Days;
        DateOrder[] possible = Array.FindAll(_orders, order => SpanDays(texts, order) <= mostDays);
        if (possible.Length > 0)
            _orders = possible;
        if (texts.Find(IsOpen) is not { } sample)
            return;

        string doubt =
            $"{sample} could have its day or its {(_orders.Contains(DateOrder.Ymd) ? "year" : "month")} first";
        string remedy = $"Give --date-order {string.Join(" or ", _orders).ToLowerInvariant()}";
        if (texts.Count > 1 || table.HoldsManySessions)
            throw table.Refusal($"{doubt}, and no row settles it", remedy);
        table.Note($"{doubt}, so the date is left open. {remedy} to settle it.");
    }

    private static int SpanDays(List<string> texts, DateOrder order)
    {
        int[] days = [.. texts.Select(text => DateText.Read(text, order)!.Value.DayNumber).DefaultIfEmpty()];
        return days.Max() - days.Min();
    }

    private List<string> DistinctDates()
    {
        HashSet<string> texts = [];
        using var again = new Table(table.Layout);
        while (again.MoveNext())
        {
            if (ClockText.TrySplit(again.Text(index), out ReadOnlySpan<char> date, out _))
                texts.GetAlternateLookup<ReadOnlySpan<char>>().Add(date);
        }

        return [.. texts];
    }
}
