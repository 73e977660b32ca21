using System.Globalization;
using System.Text.RegularExpressions;

namespace EdgeIdh.Formats.Tables;

/// <summary>
/// Text from recorders that state the rate above the rows, in lines that would pass for samples. Their time columns are
/// left unread: those are rounded, and the rate is not.
/// </summary>
internal static partial class RecorderText
{
    /// <returns>Null if the sample is not the start of one.</returns>
    public static TableLayout? Layout(TableFile file, TableSample sample)
    {
        TableLayout? layout = AcqKnowledge(file, sample.Lines) ?? LabChart(file, sample.Lines)
            ?? Empatica(file, sample);
        return layout is { RateHz: > 1e-3 and <= Limits.RateHz } ? layout : null;
    }

    /// <summary>
    /// The rate, then a name and a unit for each channel, headings such as CH1, and the channels' lengths.
    /// </summary>
    private static TableLayout? AcqKnowledge(TableFile file, string[] lines)
    {
        int at = Array.FindIndex(lines, AcqInterval().IsMatch);
        Match stated = AcqChannels().Match(lines.ElementAtOrDefault(at + 1) ?? "");
        if (at < 0 || !stated.Success)
            return null;

        int count = (int)Number(stated.Groups[1].Value);
        int heading = at + 2 + 2 * count;
        if (heading + 2 >= lines.Length || AcqHeadings().Match(lines[heading]) is not { Success: true } headings)
            return null;

        char separator = lines[heading].FirstOrDefault("\t;,".Contains, '\t');
        bool hasTime = headings.Groups["time"].Success;
        bool hasLengths = AcqLengths().IsMatch(lines[heading + 1]) && (!hasTime || lines[heading + 1][0] == separator);
        IEnumerable<Column> channels = lines[(at + 2)..heading].Select(line => line.Trim(separator, ' ', '"')).Chunk(2)
            .Select((pair, c) => Channel(pair[0], pair[1], c));
        Column[] columns = [.. hasTime ? channels.Prepend(Column.Unread) : channels];
        double intervalMs = Number(AcqInterval().Match(lines[at]).Groups[1].Value);
        return Of(file, lines, separator, heading + (hasLengths ? 2 : 1), columns) with { RateHz = 1000 / intervalMs };
    }

    /// <summary>
    /// Lines such as <c>ChannelTitle=</c>, then rows of any times and dates, the samples, and any comment.
    /// </summary>
    private static TableLayout? LabChart(TableFile file, string[] lines)
    {
        Match interval = LabChartInterval().Match(lines.FirstOrDefault(""));
        if (!interval.Success)
            return null;

        char separator = interval.Groups["separator"].Value[0];
        string[][] rows = [.. lines.Select(line => TableSample.Cells(line, separator))];
        string[] Stated(string key) => Array.Find(rows, row => row is [var first, ..] && first == key)?[1..] ?? [];
        string[] names = Stated("ChannelTitle=");
        int count = TableSample.Width(names);
        int firstData = Array.FindIndex(rows, row => row is [{ Length: > 0 } first, ..] && !first.EndsWith('='));
        if (count is 0 or > Limits.Channels || firstData < 0)
            return null;

        // A channel that was not calibrated has the unit of its range, such as "10.000 V".
        string UnitOf(int c) => ColumnName.Unit(Stated("UnitName=").ElementAtOrDefault(c) ?? "") is { Length: > 0 } unit
            ? unit
            : (Stated("Range=").ElementAtOrDefault(c) ?? "").Split(' ').ElementAtOrDefault(1) ?? "";

        int timeColumns = rows[firstData].TakeWhile(cell => cell is [not '#', ..]).Count() - count;
        Column[] columns =
        [
            .. Enumerable.Repeat(Column.Unread, Math.Clamp(timeColumns, 0, 2)),
            .. names.Take(count).Select((name, c) => Channel(name, UnitOf(c), c)),
            Column.Unread,
        ];
        double perSecond = interval.Groups["unit"].Value switch { "s" => 1, "ms" => 1e3, _ => 1e6 };

        // The date is the block's, and a selection may start later.
        double blockDay = Number(Stated("ExcelDateTime=").FirstOrDefault(""));
        bool countsFromBlock = timeColumns > 0 && Stated("TimeFormat=") is ["StartOfBlock", ..];
        double startDay = blockDay + (countsFromBlock ? Number(rows[firstData][0]) / ClockTime.DayS : double.NaN);
        return Of(file, lines, separator, firstData, columns) with
        {
            RateHz = perSecond / Number(interval.Groups["value"].Value),
            Start = ClockTime.OfSerialDay(startDay),
        };
    }

    /// <summary>No headings; each column starts with the time, then the rate.</summary>
    private static TableLayout? Empatica(TableFile file, TableSample sample)
    {
        if (sample.Rows is not [[var time, ..] times, [var rate, ..] rates, [var next, ..], ..])
            return null;

        bool isAlike = times.Length <= Limits.Channels && times.All(time.Equals) && rates.All(rate.Equals);
        ClockTime? start = ClockTime.OfUnixTime(Number(time)) ?? ClockTime.TryParse($"{time}Z");
        if (!isAlike || start?.Date is null || !(Number(rate) <= 1024 && Math.Abs(Number(next)) < 1e6))
            return null;

        Column[] columns =
            [.. TableLayout.Numbered(times.Length).Select(name => new Column(name, "", Content.Numbers))];
        return Of(file, sample.Lines, sample.Separator, 2, columns) with { RateHz = Number(rate), Start = start };
    }

    private static TableLayout Of(TableFile file, string[] lines, char separator, int firstData, Column[] columns)
    {
        Numerals numerals = Numerals.Of(file, [.. lines[firstData..].Select(line => line.Split(separator))], separator);
        return new TableLayout(file, separator, numerals, firstData, columns);
    }

    private static Column Channel(string name, string unit, int index) =>
        new(name.Length > 0 ? name : $"channel_{index + 1}", unit, Content.Numbers);

    private static double Number(string text) =>
        double.TryParse(text.Replace(',', '.'), CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

    [GeneratedRegex(@"^([0-9]{1,9}([.,][0-9]{1,18})?) msec/sample[\s,;]*$")]
    private static partial Regex AcqInterval();

    [GeneratedRegex(@"^([1-9][0-9]{0,2}) channels?[\s,;]*$")]
    private static partial Regex AcqChannels();

    [GeneratedRegex(@"^((?<time>[A-Za-z]+)[\t;,])?CH[0-9]+([\t;,]|$)")]
    private static partial Regex AcqHeadings();

    [GeneratedRegex(@"^[\t;,]?([0-9]+( samples)?([\t;,]|$))+$")]
    private static partial Regex AcqLengths();

    [GeneratedRegex(@"^Interval=(?<separator>[\t;,])(?<value>[0-9][-+0-9.,eE]*) ?(?<unit>[muµ]?s)\b")]
    private static partial Regex LabChartInterval();
}
