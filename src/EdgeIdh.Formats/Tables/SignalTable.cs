using EdgeIdh.Contracts;
using EdgeIdh.Formats.Cuff;
using EdgeIdh.Formats.Roles;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Tables;

/// <summary>A table of evenly spaced samples, one signal to a column. Rows that its times skip are a gap.</summary>
internal sealed class SignalTable : ISignalFile
{
    private const int SamplesPerRead = 1 << 13;
    private const double LargestDriftS = 2;

    private readonly Table _table;
    private readonly InputOptions _options;
    private readonly TableClock _clock;
    private readonly SignalColumns _columns;
    private readonly double[][] _channels;

    /// <summary>Null if the rate is given, so that the times are not followed.</summary>
    private readonly TimeColumn? _time;
    private readonly double _firstS;
    private double _lastS;
    private long _position;
    private long _gapFrames;
    private bool _hasRow;

    private SignalTable(Table table, InputOptions options, TableClock clock)
    {
        _table = table;
        _options = options;
        _clock = clock;
        _hasRow = table.MoveNext();
        TimeColumn? time = TimeColumn.Find(table.Layout.Columns);
        _columns = new SignalColumns(table, options, except: [time?.Index, time?.DateIndex]);
        if (Channels.Count == 0)
        {
            throw new BadInputException(
                $"{table.Layout.Path}: it has no column of samples beside the time. Check that it is the right file.");
        }

        _channels = [.. Channels.Select(_ => new double[SamplesPerRead / Channels.Count])];
        _time = double.IsFinite(clock.LongestStepS) ? time : null;
        _firstS = _time?.ReadS(table) ?? 0;
        _lastS = _firstS;
        Start = table.Layout.Start ?? _time?.First ?? FirstClock(time) ?? OtherDatedClock();
        AddNotes();
    }

    public string Format => _table.Layout.File.Sheet is { } sheet ? $"Workbook, sheet {sheet}" : "CSV table";

    public double FrameRateHz => _clock.RateHz;

    public IReadOnlyList<FileChannel> Channels => _columns.Channels;

    public IReadOnlyList<string> Notes => _table.Notes;

    public ClockTime? Start { get; }

    public static ISignalFile Open(string path, InputOptions options)
    {
        TableLayout layout = TableLayout.Sniff(path, "a table of signals", IsHeading, options.Tables);
        return RowTable.TryOpen(layout, options) ?? (ISignalFile)Open(layout, options, ClockOf(layout, options));
    }

    public static string OriginNote(double firstS) =>
        $"The table's time starts at {firstS:G9} s. All results, and the cuff file's times, count from that first row.";

    /// <summary>Another pass, without measuring the clock again.</summary>
    public SignalTable Reopen() => Open(_table.Layout, _options, _clock);

    public bool TryRead(out double[][]? channels, out int frames)
    {
        channels = _gapFrames > 0 ? null : _channels;
        frames = (int)Math.Min(_gapFrames, int.MaxValue);
        _gapFrames -= frames;
        while (channels is not null && _hasRow && _gapFrames == 0 && frames < channels[0].Length)
        {
            _columns.Read(_table, channels, frames);
            frames++;
            _position++;
            _hasRow = _table.MoveNext();
            if (_hasRow)
                PlaceRow();
        }

        return frames > 0;
    }

    public void Dispose() => _table.Dispose();

    private static SignalTable Open(TableLayout layout, InputOptions options, TableClock clock) =>
        Files.Owning(new Table(layout, allowsShortRows: false), table => new SignalTable(table, options, clock));

    // Leads such as I and V are too like units and titles to mark the headings.
    private static bool IsHeading(string name) => TimeColumn.IsHeading(name) || CuffColumns.IsHeading(name)
        || (RoleNames.Guess(name) is { } role && (role != Role.Ecg || name.Length > 2));

    private static TableClock ClockOf(TableLayout layout, InputOptions options)
    {
        if ((options.RateHz ?? layout.RateHz) is { } rateHz)
            return new TableClock(rateHz, double.PositiveInfinity);
        if (TimeColumn.Find(layout.Columns) is not null)
            return TableClock.Measure(layout);

        bool hasRole = options.Map.Count > 0 || layout.Columns.Any(column => RoleNames.Guess(column.Name) is not null);
        int lastColumn = layout.Columns.Count(column => column.Name.Length > 0);
        string roles = hasRole ? "" : $" Name its signals too, by heading or position, as in --map ecg={lastColumn}.";
        throw new BadInputException(
            $"{layout.Path}: it has no time column, so its rate is unknown. "
            + $"Give --rate HZ, or add a column called time_s.{roles}");
    }

    /// <summary>A column that the rate does not come from need not be readable.</summary>
    private ClockTime? FirstClock(TimeColumn? time)
    {
        try
        {
            return time?.Read(_table, out _);
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    /// <summary>A logger may write its sensor's count of time, and the date and time beside it.</summary>
    private ClockTime? OtherDatedClock() => _table.Layout.Columns.Select(TimeColumn.Of)
        .Where(other => other is not null && _table.Text(other.Index).Contains(':'))
        .Select(FirstClock)
        .FirstOrDefault(clock => clock?.Date is not null);

    private void AddNotes()
    {
        if (_time is { IsClock: false } && Math.Abs(_firstS) >= 1)
            _table.Note(OriginNote(_firstS));
        if (_clock.HasRepeats)
        {
            _table.Note(
                $"Some rows share a time, so the rows are taken as evenly spaced, at {_clock.RateHz:G7} Hz. "
                + "If the rate is known, give --rate HZ.");
        }

        if (_time is { AssumesSeconds: true })
        {
            string name = _table.Layout.Columns[_time.Index].Name;
            _table.Note($"{name} has no unit, and is taken as seconds. If it is not, give --time-unit.");
        }
    }

    private void PlaceRow()
    {
        if (_time is null)
        {
            if (_table.EmptyRowsBefore > 0)
                _table.Note("Empty rows between samples take no time. If they are lost samples, write NaN in them.");
            return;
        }

        double timeS = _time.ReadS(_table);
        double lateS = timeS - _firstS - _position / _clock.RateHz;
        if (timeS - _lastS > _clock.LongestStepS)
        {
            Limits.CheckDuration(_table.Layout.Path, timeS - _firstS);
            _gapFrames = Math.Max(0, (long)Math.Round(lateS * _clock.RateHz));
            _position += _gapFrames;
            if (_gapFrames > 0)
            {
                _table.Note(
                    "The times skip some rows, which count as missing samples. If none was lost, give --rate HZ.");
            }
        }
        else if (Math.Abs(lateS) > LargestDriftS + _clock.PacketS + 1 / _clock.RateHz)
        {
            throw _table.Error(
                $"the rows are not evenly spaced: this one is {Math.Abs(lateS):0.#} s "
                + $"from where {_clock.RateHz:G6} Hz puts it",
                "Resample the table, or give --rate HZ");
        }

        _lastS = timeS;
    }
}
