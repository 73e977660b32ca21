using EdgeIdh.Contracts;

namespace EdgeIdh.Formats.Tables;

/// <summary>A value of a cuff table's <c>session</c> column, and the line that it is first on.</summary>
internal sealed record SessionLabel(string Text, long Line, double Number, DateTime? Date);

/// <param name="Stamp">Its date and time, if the table has such a column.</param>
internal record struct CuffRow(long Line, SessionLabel? Label, DateTime? Stamp, double TimeS, double SystolicMmHg, double? DiastolicMmHg);

/// <summary>A cuff table's sound rows, under our column names or HEMOBP's, and what is wrong with the others.</summary>
internal sealed class CuffTableRows
{
    private static readonly string[] PatientKeys = ["patient", "patientcode", "patientid", "pid", "subject", "subjectid"];
    private static readonly string[] SessionKeys = ["session", "sessionnumber", "sessionno", "sessiondate", "date"], StampKeys = ["datatime", "datetime", "dateandtime", "timestamp"];

    private readonly int _patient, _session, _stamp;
    private readonly TimeColumn? _time, _numberedStamp;
    private readonly CuffColumns _pressures;
    private readonly Dictionary<string, SessionLabel> _labels = new(StringComparer.Ordinal);
    private bool? _timeIsClock;

    public CuffTableRows(string path, TableOptions options, CancellationToken cancellation)
    {
        BadInputException Lacks(string column) =>
            new($"{path}: it has no column {column}. A cuff table has patient, session, time_s and systolic_mmhg, or HEMOBP's pid, datatime, time and sbp. Rename or add it.");

        TableLayout layout = TableLayout.Sniff(path, "a cuff table", IsHeading, options: options);
        IsMachineLog = layout.IndexOf("pid", "datatime") >= 0;
        _patient = layout.IndexOf(PatientKeys) is >= 0 and var patient ? patient : throw Lacks("patient");
        _pressures = CuffColumns.Find(path, layout) ?? throw Lacks("systolic_mmhg");
        _session = SessionKeys.Select(key => layout.IndexOf(key)).FirstOrDefault(column => column >= 0, -1);
        _stamp = layout.IndexOf(StampKeys) is >= 0 and var stamp && (_session < 0 || layout.Columns[stamp].Content == Content.Text) ? stamp : -1;
        if (_session < 0 && _stamp < 0)
            throw Lacks("session");
        if (_stamp >= 0 && layout.Columns[_stamp].Content != Content.Text)
            _numberedStamp = TimeColumn.Find([.. layout.Columns.Select((column, i) => i == _stamp ? column : new Column("", ""))]);

        _time = FindTime(layout) ?? (_stamp >= 0 ? null : throw Lacks("time_s"));
        _timeIsClock = _time is not null && layout.Columns[_time.Index].Content == Content.Text ? null : false;

        using var table = new Table(path, layout) { AllowsShortRows = true };
        ReadAll(path, table, cancellation);
        if (_time?.AssumesSeconds == true && !IsMachineLog)
            throw new BadInputException($"{path}: {layout.Columns[_time.Index].Name} has no unit. Head the column time_s or time_min, or give --time-unit.");

        // 20250314 is a number too, so only a date that is no number cannot stand among numbers.
        SessionLabel? number = _labels.Values.FirstOrDefault(label => label.Date is null);
        if (number is not null && _labels.Values.FirstOrDefault(label => double.IsNaN(label.Number)) is { } date)
            throw new BadInputException($"{path}, lines {number.Line} and {date.Line}: one session is a number, {number.Text}, and one a date, {date.Text}, so they have no order. Use one kind.");
        AreSessionsNumbered = number is not null;
    }

    public Dictionary<string, List<CuffRow>> ByPatient { get; } = new(StringComparer.Ordinal);

    public RowFaults Faults { get; } = new();

    public bool AreSessionsNumbered { get; }

    /// <summary>True under HEMOBP's names, where a row is a state of the dialysis machine and a bare <c>time</c> is in minutes.</summary>
    public bool IsMachineLog { get; }

    public static bool AreIn(string path, TableOptions options)
    {
        TableLayout layout = TableLayout.Sniff(path, "a cuff table or a manifest", name => IsHeading(name) || TimeColumn.IsHeading(name), ofText: true, options);
        return layout.IndexOf([.. PatientKeys, "session"]) >= 0 && layout.IndexOf("file", "filename", "filepath", "path", "recording", "record") < 0
            && (layout.IndexOf("session") >= 0 || layout.Columns.Any(column => CuffColumns.IsPressure(column.Name)));
    }

    /// <summary>Turns a session's dates or times of day, if that is what it has, into seconds from its first reading.</summary>
    public void CountFromStart(Span<CuffRow> session)
    {
        if (_time is { IsClock: false } && _timeIsClock != true)
            return;

        // Times of day that are both small and late ran through midnight.
        double[] timesS = [.. session.ToArray().Select(row => _time is null ? Seconds(row.Stamp!.Value) : row.TimeS)];
        if (_timeIsClock == true && timesS.Max() - timesS.Min() > ClockTime.DayS / 2)
            timesS = [.. timesS.Select(timeS => timeS is >= 0 and < ClockTime.DayS / 2 ? timeS + ClockTime.DayS : timeS)];
        double firstS = timesS.Min();
        for (int i = 0; i < session.Length; i++)
            session[i].TimeS = Math.Round(timesS[i] - firstS, 3);
    }

    public static double Seconds(DateTime moment) => (moment - DateTime.UnixEpoch).TotalSeconds;

    private static bool IsHeading(string name) => PatientKeys.Contains(ColumnName.Key(name)) || CuffColumns.IsHeading(name);

    /// <summary>A date that could be read in two ways is the whole table's fault, not a row's.</summary>
    private static bool IsDate(ReadOnlySpan<char> cell) => ClockText.TrySplit(cell, out ReadOnlySpan<char> date, out _) && DateText.Read(date) is not (null, null);

    private static DateTime Moment(Table table, int column) => table.Clock(column) is { Written: { } written } clock
        ? written - (clock.Offset ?? default)
        : throw table.Error($"\"{Table.Shown(table.Text(column))}\" does not settle a date", "Write it like 2025-03-14, or give --date-order");

    /// <summary>From Unix time, or a spreadsheet's count of days.</summary>
    private static DateTime Moment(Table table, TimeColumn column) => column.ReadS(table) is var timeS && column.First?.Date is { } firstDay
        ? firstDay.ToDateTime(TimeOnly.MinValue).AddSeconds(Math.Round(timeS, 3))
        : throw table.NotA("date and time", column.Index);

    /// <summary>HEMOBP has a <c>measuretime</c> too, so a name that starts with "time" comes first.</summary>
    private TimeColumn? FindTime(TableLayout layout)
    {
        TimeColumn? Among(Func<string, bool> isWanted) => TimeColumn.Find([.. layout.Columns.Select((column, i) =>
            i != _session && i != _stamp && ColumnName.Key(column.Name) is var key && !key.EndsWith("date", StringComparison.Ordinal) && isWanted(key) ? column : new Column("", ""))]);

        return Among(key => key.StartsWith("time", StringComparison.Ordinal)) ?? Among(_ => _stamp < 0);
    }

    private void ReadAll(string path, Table table, CancellationToken cancellation)
    {
        Dictionary<string, List<CuffRow>>.AlternateLookup<ReadOnlySpan<char>> patients = ByPatient.GetAlternateLookup<ReadOnlySpan<char>>();
        while (table.MoveNext())
        {
            cancellation.ThrowIfCancellationRequested();
            int dateColumn = -1;
            try
            {
                CuffRow row = Read(table, ref dateColumn);
                if (!patients.TryGetValue(table.Text(_patient), out List<CuffRow>? rows))
                    patients[table.Text(_patient)] = rows = [];
                rows.Add(row);
            }
            catch (BadInputException error) when (dateColumn < 0 || !IsDate(table.Text(dateColumn)))
            {
                Faults.Add(table.Line, error.Message[(path.Length + ", ".Length)..]);
            }
        }
    }

    /// <param name="dateColumn">Left at the column whose date is being read, if that fails.</param>
    private CuffRow Read(Table table, ref int dateColumn)
    {
        if (Table.IsMissing(table.Text(_patient)))
            throw table.Error("the patient code is missing", "Fill it in, or remove the line");

        (double systolicMmHg, double? diastolicMmHg) = _pressures.Read(table) ?? throw CuffColumns.Missing(table);
        double timeS = _time is null ? 0 : ReadTimeS(table, _time, ref dateColumn);
        DateTime? stamp = _stamp < 0 ? null : _numberedStamp is null ? Moment(table, dateColumn = _stamp) : Moment(table, _numberedStamp);
        return new CuffRow(table.Line, _session < 0 ? null : Label(table, dateColumn = _session), stamp, timeS, systolicMmHg, diastolicMmHg);
    }

    private double ReadTimeS(Table table, TimeColumn time, ref int dateColumn)
    {
        ReadOnlySpan<char> cell = table.Text(time.Index);
        if (Table.IsMissing(cell))
            throw table.Error("the time is missing", "Fill it in, or remove the line");

        // The first time that can be read settles whether they are clock times or numbers.
        bool isClock = cell.Contains(':');
        bool isNumber = !isClock && (table.TryNumber(cell, out double number) || table.TryNumber(table.WithoutUnit(time.Index), out number)) && !double.IsNaN(number);
        if (!(isClock || isNumber) || (_timeIsClock ??= isClock) != isClock)
            throw table.NotA("time like the other rows'", time.Index);

        if (isClock)
            return table.Clock(dateColumn = time.Index) is { Date: null } clock ? clock.SecondsOfDay : Seconds(Moment(table, time.Index));
        return time.ReadS(table) * (IsMachineLog && time.AssumesSeconds ? 60 : 1);
    }

    private SessionLabel Label(Table table, int column)
    {
        ReadOnlySpan<char> cell = table.Text(column);
        if (_labels.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out SessionLabel? known))
            return known;

        var label = new SessionLabel(cell.ToString(), table.Line, table.TryNumber(cell, out double number) ? number : double.NaN, IsDate(cell) ? Moment(table, column) : null);
        return label is { Number: double.NaN, Date: null } ? throw table.NotA("number or a date", column) : _labels[label.Text] = label;
    }
}

/// <summary>Counts a table's faulty rows and keeps the first few, so that one run shows them together.</summary>
internal sealed class RowFaults
{
    private const int MostShown = 10;

    private readonly SortedSet<(long Line, string Text)> _first = [];

    public int Count { get; private set; }

    public string Causes => string.Join("; ", _first.Select(fault => fault.Text[..RemedyAt(fault.Text)])) + (Count > MostShown ? $"; and {Count - MostShown} more" : "");

    /// <summary>For the first of them.</summary>
    public string Remedy => _first.Min.Text[(RemedyAt(_first.Min.Text) + ". ".Length)..];

    /// <param name="text">Two sentences: the place and cause, then the remedy.</param>
    public void Add(long line, string text)
    {
        Count++;
        _first.Add((line, text));
        if (_first.Count > MostShown)
            _first.Remove(_first.Max);
    }

    private static int RemedyAt(string text) => text.LastIndexOf(". ", StringComparison.Ordinal);
}
