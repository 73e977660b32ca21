using EdgeIdh.Contracts;
using EdgeIdh.Formats.Folders;
using EdgeIdh.Formats.Tables;

namespace EdgeIdh.Formats.Cuff;

/// <summary>A value of a cuff table's <c>session</c> column, and the line that it is first on.</summary>
internal sealed record SessionLabel(string Text, long Line, double Number, DateTime? Date);

/// <param name="Stamp">Its date and time, if the table has such a column.</param>
internal record struct CuffRow(long Line, SessionLabel? Label, DateTime? Stamp, double TimeS, Pressures Pressures)
{
    public MachineRow? Machine { get; init; }
}

/// <summary>A cuff table's sound rows, under our column names or HEMOBP's, and what is wrong with the others.</summary>
internal sealed class CuffTableRows
{
    private static readonly string[] PatientKeys =
        ["patient", "patientcode", "patientid", "pid", "subject", "subjectid"];

    private static readonly string[] SessionKeys = ["session", "sessionnumber", "sessionno", "sessiondate", "date"];
    private static readonly string[] StampKeys = ["datatime", "datetime", "dateandtime", "timestamp"];

    private readonly TableLayout _layout;
    private readonly int _patient;
    private readonly int _session;
    private readonly TimeColumn? _stamp;
    private readonly TimeColumn? _time;
    private readonly CuffColumns _pressures;
    private readonly Dictionary<string, SessionLabel> _labels = [];
    private bool _timeIsClock;

    /// <param name="withMachine">Read the weights and the machine's values too.</param>
    public CuffTableRows(string path, TableOptions? options, bool withMachine, CancellationToken cancellation)
    {
        _layout = TableLayout.Sniff(path, "a cuff table", IsHeading, options);
        IsMachineLog = _layout.IndexOf("pid", "datatime") >= 0;
        _patient = _layout.IndexOf(PatientKeys);
        if (_patient < 0)
            throw Lacks("patient");

        _pressures = CuffColumns.Find(_layout) ?? throw Lacks("systolic_mmhg");
        _session = SessionKeys.Select(key => _layout.IndexOf(key)).FirstOrDefault(column => column >= 0, -1);
        int stamp = _layout.IndexOf(StampKeys);
        if (stamp >= 0 && (_session < 0 || _layout.Columns[stamp].Content == Content.Text))
            _stamp = TimeColumn.Of(_layout.Columns[stamp], stamp);
        _time = FindTime();
        if (_stamp is null && (_session < 0 || _time is null))
            throw Lacks(_session < 0 ? "session" : "time_s");

        ReadAll(withMachine, cancellation);
        if (_time is { AssumesSeconds: true } && !IsMachineLog)
        {
            throw new BadInputException(
                $"{path}: {_layout.Columns[_time.Index].Name} has no unit. "
                + "Head the column time_s or time_min, or give --time-unit.");
        }

        AreSessionsNumbered = AreLabelsNumbers();
    }

    public Dictionary<string, List<CuffRow>> ByPatient { get; } = [];

    public RowFaults Faults { get; } = new();

    public List<string> Notes { get; } = [];

    public bool AreSessionsNumbered { get; }

    /// <summary>
    /// True under HEMOBP's names, where a row is a state of the machine and a bare <c>time</c> is in minutes.
    /// </summary>
    public bool IsMachineLog { get; }

    public static bool AreIn(string path, TableOptions options)
    {
        static bool IsAnyHeading(string name) => IsHeading(name) || TimeColumn.IsHeading(name);

        TableLayout layout = TableLayout.Sniff(path, "a cuff table or a manifest", IsAnyHeading, options, ofText: true);
        bool hasPressures = layout.Columns.Any(column => CuffColumns.IsPressure(column.Name));
        return layout.IndexOf(Manifest.FileKeys) < 0
            && (layout.IndexOf("session") >= 0 || (layout.IndexOf(PatientKeys) >= 0 && hasPressures));
    }

    public static double Seconds(DateTime moment) => (moment - DateTime.UnixEpoch).TotalSeconds;

    /// <summary>
    /// Turns a session's dates or times of day, if it has those, into seconds from its first reading.
    /// </summary>
    public void CountFromStart(Span<CuffRow> session)
    {
        const double HalfDayS = ClockTime.DayS / 2;
        if (_time is not null && !_timeIsClock)
            return;

        // Times of day that are both small and late ran through midnight.
        double[] timesS = [.. session.ToArray().Select(row => _time is null ? Seconds(row.Stamp!.Value) : row.TimeS)];
        if (timesS.Max() - timesS.Min() > HalfDayS)
            timesS = [.. timesS.Select(timeS => timeS is >= 0 and < HalfDayS ? timeS + ClockTime.DayS : timeS)];
        double firstS = timesS.Min();
        for (int i = 0; i < session.Length; i++)
            session[i].TimeS = Math.Round(timesS[i] - firstS, 3);
    }

    private static bool IsHeading(string name) =>
        PatientKeys.Contains(ColumnName.Key(name)) || CuffColumns.IsHeading(name);

    private static DateTime? Moment(ClockTime? clock) => clock?.Written - (clock?.Offset ?? TimeSpan.Zero);

    private BadInputException Lacks(string column) => new(
        $"{_layout.Path}: it has no column {column}. A cuff table has patient, session, time_s and systolic_mmhg, "
        + "or HEMOBP's pid, datatime, time and sbp. Rename or add it.");

    /// <summary>HEMOBP has a <c>measuretime</c> too, so a name that starts with "time" comes first.</summary>
    private TimeColumn? FindTime()
    {
        bool IsFree(Column column, int index) =>
            index != _session && index != _stamp?.Index && !column.Key.EndsWith("date", StringComparison.Ordinal);

        Column[] free = [.. _layout.Columns.Select((column, index) => IsFree(column, index) ? column : Column.Unread)];
        Column[] plain =
            [.. free.Select(each => each.Key.StartsWith("time", StringComparison.Ordinal) ? each : Column.Unread)];
        return TimeColumn.Find(plain) ?? (_stamp is null ? TimeColumn.Find(free) : null);
    }

    private void ReadAll(bool withMachine, CancellationToken cancellation)
    {
        using var table = new Table(_layout) { HoldsManySessions = true };
        MachineColumns? machine = withMachine ? MachineColumns.Find(table) : null;
        while (table.MoveNext())
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                ReadRow(table, machine);
            }
            catch (BadInputException error) when (!table.IsRefused)
            {
                Faults.Add(table.Line, error.Message[$"{_layout.Path}, ".Length..]);
            }
        }

        Notes.AddRange(table.Notes.Where(note => !note.Contains("midnight")));
        if (_pressures.Failures > 0)
            Notes.Add($"Rows that mark a failed measurement are left out: {_pressures.Failures}.");
    }

    private void ReadRow(Table table, MachineColumns? machine)
    {
        ReadOnlySpan<char> code = Cell.Code(table.Text(_patient));
        if (Cell.IsMissing(code))
            throw table.Error("the patient code is missing", "Fill it in, or remove the line");
        if (code.Contains('\uFFFD'))
        {
            throw table.Error(
                $"the patient code {Cell.Shown(code)} has lost a letter", "Export the table again as UTF-8");
        }

        int failures = _pressures.Failures;
        if (_pressures.Read(table) is not { } pressures)
        {
            if (_pressures.Failures > failures)
                return;
            throw CuffColumns.Missing(table);
        }

        double timeS = _time is null ? 0 : ReadTimeS(table, _time);
        DateTime? stamp = null;
        if (_stamp is not null)
            stamp = Moment(_stamp.Read(table, out _)) ?? throw table.NotA("date and time", _stamp.Index);
        SessionLabel? label = _session < 0 ? null : ReadLabel(table);

        var patients = ByPatient.GetAlternateLookup<ReadOnlySpan<char>>();
        if (!patients.ContainsKey(code))
            patients[code] = [];
        patients[code].Add(new CuffRow(table.Line, label, stamp, timeS, pressures) { Machine = machine?.Read(table) });
    }

    private double ReadTimeS(Table table, TimeColumn time)
    {
        if (Cell.IsMissing(table.Text(time.Index)))
            throw table.Error("the time is missing", "Fill it in, or remove the line");
        if (time.Read(table, out double elapsedS) is not { } clock)
            return IsMachineLog && time.AssumesSeconds ? 60 * elapsedS : elapsedS;

        _timeIsClock = true;
        return Moment(clock) is { } moment ? Seconds(moment) : clock.SecondsOfDay;
    }

    private SessionLabel ReadLabel(Table table)
    {
        ReadOnlySpan<char> cell = Cell.Code(table.Text(_session));
        if (_labels.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out SessionLabel? known))
            return known;

        bool isDate = ClockText.TrySplit(cell, out ReadOnlySpan<char> date, out _)
            && DateText.ReadAll(date.ToString(), DateText.Orders).Length > 0;
        double number = table.TryNumber(cell, out double value) ? value : double.NaN;
        DateTime? day = isDate ? Moment(table.Clock(_session)) : SerialDay(table, number);
        var label = new SessionLabel(cell.ToString(), table.Line, number, day);
        if (label is { Number: double.NaN, Date: null })
            throw table.NotA("number or a date", _session);

        _labels[label.Text] = label;
        return label;
    }

    /// <summary>46112 is a spreadsheet's date only if the heading says so: it could be a session's number.</summary>
    private DateTime? SerialDay(Table table, double number)
    {
        DateTime? day = ClockTime.OfSerialDay(number)?.Written;
        if (day is null || _layout.Columns[_session].Key.EndsWith("date", StringComparison.Ordinal))
            return day;

        table.Note("The sessions are taken as numbers. If they are a spreadsheet's dates, head the column date.");
        return null;
    }

    // 20250314 is a number too, so only a date that is no number cannot stand among numbers.
    private bool AreLabelsNumbers()
    {
        SessionLabel? number = _labels.Values.FirstOrDefault(label => label.Date is null);
        SessionLabel? date = _labels.Values.FirstOrDefault(label => double.IsNaN(label.Number));
        if (number is null || date is null)
            return number is not null;
        throw new BadInputException(
            $"{_layout.Path}, lines {number.Line} and {date.Line}: one session is a number, {number.Text}, "
            + $"and one a date, {date.Text}, so they have no order. Use one kind.");
    }
}
