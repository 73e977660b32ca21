using EdgeIdh.Contracts;
using EdgeIdh.Formats.Roles;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Tables;

/// <summary>A table of evenly spaced samples, one signal to a column. Rows that its times skip are a gap.</summary>
internal sealed class SignalTable : ISignalFile
{
    private const int SamplesPerRead = 1 << 13;
    private const double LargestDriftS = 2;

    private readonly string _path;
    private readonly Table _table;
    private readonly TimeColumn? _time;
    private readonly TableClock _clock;
    private readonly SignalColumns _columns;
    private readonly double[][] _channels;
    private readonly double _firstS;
    private double _lastS;
    private long _position, _gapFrames;
    private bool _hasRow;

    private SignalTable(string path, Table table, InputOptions options)
    {
        (_path, _table) = (path, table);
        TimeColumn? time = TimeColumn.Find(table.Layout.Columns);
        double? rateHz = options.RateHz ?? table.Layout.RateHz;
        _clock = rateHz is { } given ? new TableClock(given, double.PositiveInfinity)
            : time is not null ? TableClock.Measure(path, table.Layout)
            : throw new BadInputException($"{path}: it has no time column, so its rate is unknown. Give --rate HZ, or add a column called time_s.");

        _hasRow = table.MoveNext();
        _columns = new SignalColumns(table, time, options);
        if (Channels.Count == 0)
            throw new BadInputException($"{path}: it has no column of samples beside the time. Check that it is the right file.");

        _channels = [.. Channels.Select(_ => new double[SamplesPerRead / Channels.Count])];
        _time = rateHz is null ? time : null;
        _firstS = _lastS = _time?.ReadS(table) ?? 0;
        Start = _time is not null ? _time.First : FirstClock(time);
        if (_time is { IsClock: false } && Math.Abs(_firstS) >= 1)
            table.Note(OriginNote(_firstS));
        if (_clock.HasRepeats)
            table.Note($"Some rows share a time, so the rows are taken as evenly spaced, at {_clock.RateHz:G7} Hz. If the rate is known, give --rate HZ.");
        if (_time is { AssumesSeconds: true })
            table.Note($"{table.Layout.Columns[_time.Index].Name} has no unit, and is taken as seconds. If it is not, give --time-unit.");
    }

    public string Format => _table.Layout.Sheet is { } sheet ? $"Workbook, sheet {sheet}" : "CSV table";

    public double FrameRateHz => _clock.RateHz;

    public IReadOnlyList<FileChannel> Channels => _columns.Channels;

    public IReadOnlyList<string> Notes => _table.Notes;

    public ClockTime? Start { get; }

    public static ISignalFile Open(string path, InputOptions options)
    {
        // Leads such as I and V are too like units and titles to mark the headings.
        static bool IsHeading(string name) => TimeColumn.IsHeading(name) || CuffColumns.IsHeading(name) || (RoleNames.Guess(name) is { } role && (role != Role.Ecg || name.Length > 2));

        TableLayout layout = TableLayout.Sniff(path, "a table of signals", IsHeading, options: options.Tables);
        return RowTable.KindOf(path, layout, options) is { } kind
            ? Files.Owning(new Table(path, layout) { AllowsShortRows = kind != RowKind.Beats }, table => new RowTable(path, table, kind, options))
            : Files.Owning(new Table(path, layout), table => new SignalTable(path, table, options));
    }

    public static string OriginNote(double firstS) => $"The table's time starts at {firstS:G9} s. All results, and the cuff file's times, count from that first row.";

    public bool TryRead(out double[][]? channels, out int frames)
    {
        if (_gapFrames > 0)
        {
            (channels, frames) = (null, (int)Math.Min(_gapFrames, int.MaxValue));
            _gapFrames -= frames;
            return true;
        }

        for ((channels, frames) = (_channels, 0); _hasRow && _gapFrames == 0 && frames < _channels[0].Length; frames++)
        {
            _columns.Read(_table, _channels, frames);
            _position++;
            _hasRow = _table.MoveNext();
            if (_hasRow && _time is not null)
                Place(_time.ReadS(_table));
            else if (_hasRow && _table.EmptyRowsBefore > 0)
                _table.Note("Empty rows between samples are passed over, and take no time. If they are lost samples, write NaN in them.");
        }

        return frames > 0;
    }

    public void Dispose() => _table.Dispose();

    /// <summary>A rate that is given may be there because the time column is faulty, so the column need not be readable.</summary>
    private ClockTime? FirstClock(TimeColumn? time)
    {
        try
        {
            time?.ReadS(_table);
            return time?.First;
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    private void Place(double timeS)
    {
        double lateS = timeS - _firstS - _position / _clock.RateHz;
        if (timeS - _lastS > _clock.LongestStepS)
        {
            Limits.CheckDuration(_path, timeS - _firstS);
            _position += _gapFrames = Math.Max(0, (long)Math.Round(lateS * _clock.RateHz));
            if (_gapFrames > 0)
                _table.Note("The times skip some rows, which count as missing samples. If none was lost, give --rate HZ.");
        }
        else if (Math.Abs(lateS) > LargestDriftS + 1 / _clock.RateHz)
        {
            throw _table.Error($"the rows are not evenly spaced: this one is {Math.Abs(lateS):0.#} s from where {_clock.RateHz:G6} Hz puts it", "Resample the table, or give --rate HZ");
        }

        _lastS = timeS;
    }
}
