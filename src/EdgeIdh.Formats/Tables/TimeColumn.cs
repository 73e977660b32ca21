using System.Text.RegularExpressions;

namespace EdgeIdh.Formats.Tables;

/// <summary>Reads a table's time column: numbers in its unit, Unix times, clock times, or dates with times.</summary>
internal sealed partial class TimeColumn
{
    // Nothing larger is a time in seconds.
    private const double MostS = 8e9;

    private readonly string _stem;
    private readonly string _unit;
    private readonly int _rank;
    private Form? _form;
    private double _secondsPerUnit = 1;
    private ClockTime _last;
    private double _lastS;

    private TimeColumn(int index, string stem, string unit, bool isLoose)
    {
        Index = index;
        _stem = stem;
        _unit = unit;

        // One with a unit is best, and a bare "t" or "date" worst, but for one that only has "timestamp" in its name.
        int rank = stem switch { "date" => 3, "t" => 2, _ => 1 };
        _rank = (SecondsPer(unit) is null ? rank : 0) + (isLoose ? 4 : 0);
    }

    private enum Form
    {
        Number,
        UnixTime,
        SerialDay,
        Hhmm,
        Hhmmss,
        Text,
    }

    public int Index { get; }

    /// <summary>A column of dates beside one of clock times, or -1.</summary>
    public int DateIndex { get; private set; } = -1;

    /// <summary>
    /// The first row's clock, once it is read; null if the times are numbers or are headed as elapsed.
    /// </summary>
    public ClockTime? First { get; private set; }

    public bool IsClock => First is not null;

    /// <summary>True once a number has been taken as seconds with nothing to say so.</summary>
    public bool AssumesSeconds { get; private set; }

    private bool IsMinutesFirst => _unit.StartsWith("mmss", StringComparison.Ordinal);

    public static bool IsHeading(string name) => Of(new Column(name), 0) is not null;

    public static TimeColumn? Of(Column column, int index)
    {
        string unit = ColumnName.Key(column.Unit);
        Match match = Heading().Match(InEnglish(column.Key));
        if (match.Success)
        {
            string stem = match.Groups["stem"].Value;
            unit = match.Groups["unit"].Success ? match.Groups["unit"].Value : unit;
            bool isTemperature = stem == "t" && unit.Length > 0 && SecondsPer(unit) is null;
            return isTemperature ? null : new TimeColumn(index, stem, unit, isLoose: false);
        }

        string suffix = ColumnName.Suffix(column.Name);
        return column.Key.Contains("timestamp")
            ? new TimeColumn(index, "timestamp", SecondsPer(suffix) is null ? unit : suffix, isLoose: true)
            : null;
    }

    /// <summary>The best of a table's time columns.</summary>
    public static TimeColumn? Find(IReadOnlyList<Column> columns)
    {
        TimeColumn[] found = [.. columns.Select(Of).OfType<TimeColumn>()];
        TimeColumn? best = found.MinBy(time => time._rank);
        best?.DateIndex = Array.Find(found, other => other != best && other._stem == "date")?.Index ?? -1;
        return best;
    }

    /// <summary>This row's time. Clock times count from the midnight before the first of them.</summary>
    public double ReadS(Table table) =>
        Read(table, out double elapsedS) is { } clock ? SinceFirstMidnightS(clock) : elapsedS;

    /// <summary>This row's clock; or null, and the time that has elapsed.</summary>
    public ClockTime? Read(Table table, out double elapsedS)
    {
        double value = _form != Form.Text && table.TryNumber(Index, out double number) ? number : double.NaN;
        Form form = _form ?? FormOf(table, value);
        elapsedS = value * _secondsPerUnit;
        if (form == Form.Number && Math.Abs(elapsedS) < MostS)
        {
            _form = form;
            return null;
        }

        ClockTime clock = form switch
        {
            Form.Text => table.Clock(Index, IsMinutesFirst),
            Form.UnixTime => ClockTime.OfUnixTime(elapsedS),
            Form.SerialDay => ClockTime.OfSerialDay(value),
            Form.Hhmm => OfDigits(100 * value),
            Form.Hhmmss => OfDigits(value),
            _ => null,
        } ?? throw table.NotA("time like the first row's", Index);
        if (_form is null && form == Form.Text && !table.Text(Index).Contains(':'))
            table.Note($"{table.Layout.Columns[Index].Name} starts with a date alone, which is taken as midnight.");

        _form = form;
        elapsedS = clock.SecondsOfDay;
        if (clock.Date is not null)
            return clock;

        // A typed log may give the date only on its first row.
        if (!table.Text(DateIndex).IsEmpty)
            clock = clock.OnDateOf(ReadDate(table));
        return clock.Date is null && (IsMinutesFirst || _stem.Contains("elapsed")) ? null : clock;
    }

    private static string InEnglish(string key) => key switch
    {
        "zeit" or "uhrzeit" or "temps" or "heure" or "tiempo" or "hora" or "tempo" or "ora" => "time",
        "tijd" or "tid" or "czas" or "время" or "时间" or "時間" or "時刻" => "time",
        "datum" or "fecha" or "dato" or "дата" or "日期" or "日付" => "date",
        "datumzeit" or "datumuhrzeit" or "dateheure" or "fechahora" or "fechayhora" or "日時" => "datetime",
        "secondselapsed" => "elapseds",
        _ => key,
    };

    private static double? SecondsPer(string? unit) => unit switch
    {
        "s" or "sec" or "secs" or "second" or "seconds" => 1,
        "ms" or "msec" or "millis" or "milliseconds" => 1e-3,
        "us" or "µs" or "μs" or "microseconds" => 1e-6,
        "ns" or "nanoseconds" => 1e-9,
        "min" or "mins" or "minute" or "minutes" => 60,
        "h" or "hr" or "hrs" or "hours" => 3600,
        _ => null,
    };

    /// <summary>Only a Unix time is this large, and its size shows its unit.</summary>
    private static double? UnixSecondsPer(double value) =>
        Array.Find<double?>([1e-3, 1e-6, 1e-9], perUnit => ClockTime.OfUnixTime(value * perUnit!.Value) is not null);

    private static ClockTime? OfDigits(double hhmmss)
    {
        double hours = Math.Floor(hhmmss / 10_000);
        double minutes = Math.Floor(hhmmss / 100) % 100;
        double seconds = hhmmss % 100;
        bool isClock = hours is >= 0 and <= 24 && minutes < 60 && seconds < 60;
        return isClock ? new ClockTime(null, 3600 * hours + 60 * minutes + seconds) : null;
    }

    [GeneratedRegex("""
        ^((sample|measure|measurement|reading|relative|rel|local|unix|epoch|session)?
          (?<stem>elapsedtime|timeelapsed|elapsed|timestamp|dateandtime|timeanddate|dat[ae]time|clocktime|clock
            |timeofday|timer|time|date)
          (sincestart|fromstart|utc|local)?(in)?
          (?<unit>s|secs?|seconds?|ms|msec|millis|milliseconds|us|µs|microseconds|ns|nanoseconds|mins?|minutes?
            |h|hrs?|hours|hhmm(ss)?|mmss)?
        |(?<stem>t)(?<unit>s|sec|ms)?
        |(?<unit>secs?|seconds|ms|msec|millis|milliseconds|minutes?))$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Heading();

    /// <summary>The first time that can be read settles what all of them are.</summary>
    private Form FormOf(Table table, double first)
    {
        if (double.IsNaN(first))
            return Form.Text;

        string? asked = table.Layout.File.Options.TimeUnit?.ToString().ToLowerInvariant();
        double? perUnit = SecondsPer(_unit) ?? SecondsPer(asked) ?? UnixSecondsPer(first)
            ?? (_stem == "timer" ? 1e-3 : null);
        _secondsPerUnit = perUnit ?? 1;
        if (ClockTime.OfUnixTime(first * _secondsPerUnit) is not null)
            return Form.UnixTime;
        if (perUnit is not null)
            return Form.Number;
        if (ClockTime.OfSerialDay(first) is not null && HoldsSerialDays(table, first))
            return Form.SerialDay;
        if (FormOfDigits(table, first) is { } digits)
            return digits;
        if (_unit.Length > 0)
        {
            throw table.Error(
                $"its times are numbers, in the unknown unit \"{_unit}\"", "Give --time-unit s, ms, us, ns, min or h");
        }

        AssumesSeconds = true;
        return Form.Number;
    }

    /// <summary>46112.35 may be a spreadsheet's date, unless the numbers go on as seconds would.</summary>
    private bool HoldsSerialDays(Table table, double first)
    {
        const double MostDays = 5;
        if (_stem.StartsWith("dat", StringComparison.Ordinal))
            return true;

        using var rows = new Table(table.Layout);
        while (rows.MoveNext())
        {
            if (rows.TryNumber(Index, out double value) && Math.Abs(value - first) > MostDays)
                return false;
        }

        throw table.Refusal(
            $"{table.Text(Index)} could be a spreadsheet's date or a count of seconds",
            "If it is a date, head it date; if not, give --time-unit");
    }

    /// <summary>0900 is nine o'clock. But a spreadsheet makes that 900, which could as well be seconds.</summary>
    private Form? FormOfDigits(Table table, double first)
    {
        const int EarliestHhmm = 400;
        int length = table.Text(Index).Length;
        Form form = length > 4 ? Form.Hhmmss : Form.Hhmm;
        if (_unit.StartsWith("hhmm", StringComparison.Ordinal))
            return _unit == "hhmm" ? Form.Hhmm : Form.Hhmmss;
        if (_unit.Length > 0 || length is not (3 or 4 or 5 or 6))
            return null;

        bool isPadded = false;
        bool isFullWidth = true;
        using var rows = new Table(table.Layout);
        while (rows.MoveNext())
        {
            ReadOnlySpan<char> cell = rows.Text(Index);
            bool isDigits = !cell.ContainsAnyExceptInRange('0', '9') && rows.TryNumber(cell, out _);
            if (!isDigits || OfDigits(rows.Number(Index) * (form == Form.Hhmm ? 100 : 1)) is null)
                return null;
            isPadded |= cell is ['0', _, _, _] or ['0', _, _, _, _, _];
            isFullWidth &= cell.Length % 2 == 0 && cell.Length == length;
        }

        if (first > 0 && (isPadded || (isFullWidth && DateIndex >= 0)))
            return form;
        if (first < EarliestHhmm && !isPadded)
            return null;

        throw table.Refusal(
            $"{table.Text(Index)} and the times after it could be clock times or counts of seconds",
            $"Head the column Time ({form.ToString().ToLowerInvariant()}), or give --time-unit");
    }

    private ClockTime ReadDate(Table table) =>
        table.TryNumber(DateIndex, out double day) && ClockTime.OfSerialDay(day) is { } serial
            ? serial
            : table.Clock(DateIndex);

    private double SinceFirstMidnightS(ClockTime clock)
    {
        if (First is not { } first)
        {
            First = clock;
            _last = clock;
            _lastS = clock.SecondsOfDay;
            return _lastS;
        }

        // Whole days are kept apart from the time of day, so that no rounding builds up from row to row.
        double ofDayS = clock.SecondsOfDay - ((clock.Offset - first.Offset)?.TotalSeconds ?? 0);
        bool isDated = clock.Date is not null && first.Date is not null;
        double aboutS = isDated ? first.SecondsOfDay + clock.SecondsSince(first) : _lastS + clock.SecondsSince(_last);
        _last = clock;
        _lastS = ClockTime.DayS * Math.Round((aboutS - ofDayS) / ClockTime.DayS) + ofDayS;
        return _lastS;
    }
}
