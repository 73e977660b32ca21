using System.Text.RegularExpressions;

namespace EdgeIdh.Formats.Tables;

/// <summary>Reads a table's time column, in seconds: numbers in its unit, Unix times, clock times, or dates with times.</summary>
internal sealed partial class TimeColumn
{
    public const double DayS = ClockTime.DayS;

    // The years 2001 to 2096, as Unix time; and 1954 to 2119, as a spreadsheet counts days.
    private const double EarliestUnixS = 1e9, LatestUnixS = 4e9, EarliestSerialDay = 20_000, LatestSerialDay = 80_000;

    private static readonly DateOnly UnixDayZero = new(1970, 1, 1), SerialDayZero = new(1899, 12, 30);

    private readonly string _stem, _unit;
    private Func<double, ClockTime>? _numberAsClock;
    private bool? _isNumeric;
    private ClockTime _last;
    private double _secondsPerUnit, _lastS;

    private TimeColumn(int index, string stem, string unit) => (Index, _stem, _unit) = (index, stem, unit);

    public int Index { get; }

    /// <summary>A column of dates beside one of clock times, or -1.</summary>
    public int DateIndex { get; private set; } = -1;

    /// <summary>The first row's clock, once it is read; null if the times are plain numbers or are headed as elapsed.</summary>
    public ClockTime? First { get; private set; }

    /// <summary>True once a value has been a time of day. Those count from the midnight before the first.</summary>
    public bool IsClock => First is not null;

    /// <summary>True once a number has been taken as seconds with nothing to say so.</summary>
    public bool AssumesSeconds { get; private set; }

    private bool IsElapsed => _stem.Contains("elapsed", StringComparison.Ordinal) || _unit.StartsWith("mmss", StringComparison.Ordinal);

    public static bool IsHeading(string name) => Of(new Column(name, ""), 0) is not null;

    /// <summary>Of several, one with a unit is best, and a bare "t" or "date" worst.</summary>
    public static TimeColumn? Find(IReadOnlyList<Column> columns)
    {
        TimeColumn[] found = [.. columns.Select(Of).OfType<TimeColumn>()];
        TimeColumn? best = found.MinBy(time => UnitOf(time._unit) is not null ? 0 : time._stem is "date" ? 3 : time._stem is "t" ? 2 : 1);
        best?.DateIndex = Array.Find(found, other => other != best && other._stem == "date" && columns[other.Index].Content == Content.Text)?.Index ?? -1;
        return best;
    }

    public double ReadS(Table table)
    {
        double value = double.NaN;
        if (_isNumeric != false && !(table.TryNumber(table.Text(Index), out value) || table.TryNumber(table.WithoutUnit(Index), out value)))
            value = double.NaN;
        if (_isNumeric is null && (_isNumeric = !double.IsNaN(value)) == true)
            Interpret(table, value);

        if (_isNumeric == false)
            return SinceFirstMidnightS(ReadClock(table));
        if (!(Math.Abs(value * _secondsPerUnit) < 2 * LatestUnixS) || (_numberAsClock is not null && value < 0))
            throw table.NotA("time like the first row's", Index);
        return _numberAsClock is null ? value * _secondsPerUnit : SinceFirstMidnightS(_numberAsClock(value * _secondsPerUnit));
    }

    private static TimeColumn? Of(Column column, int index)
    {
        if (Heading().Match(InEnglish(ColumnName.Key(column.Name))) is not { Success: true } match)
            return null;

        string stem = match.Groups["stem"].Value, unit = match.Groups["unit"] is { Length: > 0 } inName ? inName.Value : ColumnName.Key(column.Unit);
        return stem == "t" && unit.Length > 0 && UnitOf(unit) is null ? null : new TimeColumn(index, stem, unit);
    }

    private static string InEnglish(string key) => key switch
    {
        "zeit" or "uhrzeit" or "temps" or "heure" or "tiempo" or "hora" or "tempo" or "ora" or "tijd" or "tid" or "czas" or "время" or "时间" or "時間" or "時刻" => "time",
        "datum" or "fecha" or "dato" or "дата" or "日期" or "日付" => "date",
        _ => key,
    };

    private static TimeUnit? UnitOf(string key) => key switch
    {
        "s" or "sec" or "secs" or "second" or "seconds" => TimeUnit.S,
        "ms" or "msec" or "millis" or "milliseconds" => TimeUnit.Ms,
        "us" or "µs" or "μs" or "microseconds" => TimeUnit.Us,
        "ns" or "nanoseconds" => TimeUnit.Ns,
        "min" or "mins" or "minute" or "minutes" => TimeUnit.Min,
        "h" or "hr" or "hrs" or "hours" => TimeUnit.H,
        _ => null,
    };

    /// <summary>Only a Unix time is this large, and its size shows its unit.</summary>
    private static TimeUnit? UnixUnit(double value) => value switch
    {
        >= 1e3 * EarliestUnixS and < 1e3 * LatestUnixS => TimeUnit.Ms,
        >= 1e6 * EarliestUnixS and < 1e6 * LatestUnixS => TimeUnit.Us,
        >= 1e9 * EarliestUnixS and < 1e9 * LatestUnixS => TimeUnit.Ns,
        _ => null,
    };

    private static ClockTime After(DateOnly dayZero, double seconds, TimeSpan? offset) => new(dayZero.AddDays((int)(seconds / ClockTime.DayS)), seconds % ClockTime.DayS, offset);

    /// <summary>The first number settles what all of them are.</summary>
    private void Interpret(Table table, double first)
    {
        TimeUnit? unit = UnitOf(_unit) ?? table.Layout.Options.TimeUnit ?? UnixUnit(first) ?? (_stem == "timer" ? TimeUnit.Ms : null);
        _secondsPerUnit = unit switch { TimeUnit.Ms => 1e-3, TimeUnit.Us => 1e-6, TimeUnit.Ns => 1e-9, TimeUnit.Min => 60, TimeUnit.H => 3600, _ => 1 };
        if (first * _secondsPerUnit is >= EarliestUnixS and < LatestUnixS)
            _numberAsClock = seconds => After(UnixDayZero, seconds, TimeSpan.Zero);
        else if (unit is null && _stem.StartsWith("dat", StringComparison.Ordinal) && first is >= EarliestSerialDay and < LatestSerialDay)
            (_secondsPerUnit, _numberAsClock) = (ClockTime.DayS, seconds => After(SerialDayZero, Math.Round(seconds, 3), null));
        else if (unit is null && _unit.Length > 0)
            throw table.Error($"its times are numbers, in the unknown unit \"{_unit}\"", "Give --time-unit s, ms, us, ns, min or h");
        else
            AssumesSeconds = unit is null;
    }

    private ClockTime ReadClock(Table table)
    {
        ClockTime clock = table.Clock(Index, minutesFirst: _unit.StartsWith("mmss", StringComparison.Ordinal));
        if (!table.Text(Index).Contains(':') && !IsClock)
            table.Note($"{table.Layout.Columns[Index].Name} starts with a date and no time of day, which is taken as midnight.");

        // A typed log may give the date only on its first row.
        return DateIndex >= 0 && clock.Date is null && !table.Text(DateIndex).IsEmpty ? clock with { Date = table.Clock(DateIndex).Date } : clock;
    }

    private double SinceFirstMidnightS(ClockTime clock)
    {
        if (IsElapsed && clock.Date is null)
            return clock.SecondsOfDay;

        if (First is not { } first)
        {
            (First, _last) = (clock, clock);
            return _lastS = clock.SecondsOfDay;
        }

        // Whole days are kept apart from the time of day, so that no rounding builds up from row to row.
        double ofDayS = clock.SecondsOfDay - ((clock.Offset - first.Offset)?.TotalSeconds ?? 0);
        double aboutS = clock.Date is not null && first.Date is not null ? first.SecondsOfDay + clock.SecondsSince(first) : _lastS + clock.SecondsSince(_last);
        _last = clock;
        return _lastS = ClockTime.DayS * Math.Round((aboutS - ofDayS) / ClockTime.DayS) + ofDayS;
    }

    [GeneratedRegex("""
        ^((sample|measure|measurement|reading|relative|rel|local|unix|epoch|session)?
          (?<stem>elapsedtime|timeelapsed|elapsed|timestamp|dateandtime|timeanddate|dat[ae]time|clocktime|clock|timeofday|timer|time|date)
          (sincestart|fromstart|utc|local)?(in)?(?<unit>s|secs?|seconds?|ms|msec|millis|milliseconds|us|µs|microseconds|ns|nanoseconds|mins?|minutes?|h|hrs?|hours|hhmm(ss)?|mmss)?
        |(?<stem>t)(?<unit>s|sec|ms)?
        |(?<unit>secs?|seconds|ms|msec|millis|milliseconds|minutes?))$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Heading();
}
