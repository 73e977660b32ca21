namespace EdgeIdh.Formats.Tables;

/// <summary>A column's dates. Whether the day or the month comes first is settled once, by an option or by any row that can only be one.</summary>
internal sealed class DateColumn(Table table, int index)
{
    private string _lastText = "";
    private DateOnly? _last;
    private bool _settled;
    private DateOrder? _order;

    /// <returns>Null if there is none, or if it reads two ways and every row has it, so that no time between rows depends on it.</returns>
    public DateOnly? Read(ReadOnlySpan<char> text)
    {
        if (text.SequenceEqual(_lastText))
            return _last;

        (DateOnly? dayFirst, DateOnly? monthFirst) = DateText.Read(text);
        if (dayFirst != monthFirst && !_settled)
            (_order, _settled) = (table.Layout.Options.DateOrder ?? Settle(text.ToString()), true);

        DateOnly? date = _order == DateOrder.Mdy ? monthFirst : dayFirst;
        if (date is null && !text.IsEmpty)
            throw table.Error($"\"{Table.Shown(text)}\" is not a date{(_order is null ? "" : $" with its {(_order == DateOrder.Mdy ? "month" : "day")} first")}", "Correct it; year-month-day is always understood");

        (_lastText, _last) = (text.ToString(), dayFirst == monthFirst || _order is not null ? date : null);
        return _last;
    }

    private DateOrder? Settle(string sample)
    {
        bool varies = false;
        using Table again = table.Again();
        for (string last = ""; again.MoveNext();)
        {
            if (!ClockText.TrySplit(again.Text(index), out ReadOnlySpan<char> text, out _) || text.IsEmpty || text.SequenceEqual(last))
                continue;

            (DateOnly? dayFirst, DateOnly? monthFirst) = DateText.Read(last = text.ToString());
            if (dayFirst is null != monthFirst is null)
                return dayFirst is null ? DateOrder.Mdy : DateOrder.Dmy;
            varies |= last != sample;
        }

        if (varies)
            throw table.Error($"{sample} could have its day or its month first, and no row settles it", "Give --date-order dmy or --date-order mdy");

        table.Note($"{sample} could have its day or its month first, so only the time of day is used. --date-order dmy or mdy settles it.");
        return null;
    }
}
