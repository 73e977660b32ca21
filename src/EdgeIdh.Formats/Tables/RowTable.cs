using EdgeIdh.Formats.Roles;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Tables;

/// <summary>A table of pressures at any spacing: one row to a beat, as a Finometer exports it, or one to a cuff reading.</summary>
internal sealed class RowTable : IRowFile
{
    private const double SessionTimeUnderS = 60, ShortestBeatS = 0.2, LongestUsualBeatS = 5, ShortestCuffIntervalS = 90;

    private readonly string _path;
    private readonly Table _table;
    private readonly TimeColumn _time;
    private readonly SignalColumns _columns;
    private readonly CuffColumns? _pair;
    private readonly double[][] _row;
    private readonly double _originS, _firstS;
    private double _nextS;
    private long _steps;
    private bool _hasRow;

    public RowTable(string path, Table table, RowKind kind, InputOptions options)
    {
        (_path, _table, Kind, _time) = (path, table, kind, TimeColumn.Find(table.Layout.Columns)!);
        _hasRow = table.MoveNext();
        _pair = kind != RowKind.Beats && CuffColumns.Find(path, table.Layout) is { IsOneCell: true } pair ? pair : null;
        _columns = new SignalColumns(table, _time, options, _pair?.SystolicIndex);
        Channels = [.. _columns.Channels, .. _pair is null ? [] : (FileChannel[])[new("systolic", "mmHg"), new("diastolic", "mmHg")]];
        _row = [.. Channels.Select(_ => new double[1])];

        // The first beat comes a moment after the recording starts, and the times already count from that start.
        _firstS = _nextS = _time.ReadS(table);
        _originS = _time.IsClock || (kind == RowKind.Beats && _nextS is < 0 or >= SessionTimeUnderS) ? _nextS : 0;
        if (!_time.IsClock && _originS != 0)
            table.Note(SignalTable.OriginNote(_originS));
        if (kind == RowKind.CuffLog)
            table.Note("The rows are taken as cuff readings, and there is no waveform. If each is a beat, give --map sbp=COLUMN.");
    }

    public string Format => Kind switch { RowKind.Beats => "Table of beats", RowKind.CuffLog => "Cuff log", _ => "Cuff table of many sessions" };

    public RowKind Kind { get; }

    public double FrameRateHz => double.NaN;

    public double TimeS { get; private set; }

    public IReadOnlyList<FileChannel> Channels { get; }

    public IReadOnlyList<string> Notes => _table.Notes;

    public ClockTime? Start => _time.First;

    /// <summary>Where the only signal is a systolic pressure, the spacing of the rows says what they are. Null for any other table.</summary>
    public static RowKind? KindOf(string path, TableLayout layout, InputOptions options)
    {
        Role[] others = [.. Enum.GetValues<Role>().Where(role => role != Role.Sbp && (options.Map.TryGetValue(role, out string? name)
            ? name != RoleMap.None
            : layout.Columns.Any(column => RoleNames.Guess(column.Name) == role)))];
        bool isAsked = options.Map.ContainsKey(Role.Sbp), mayBeCuff = !isAsked && layout.Columns.Any(column => CuffColumns.IsPressure(column.Name));
        bool mayBeBeats = isAsked || layout.Columns.Any(column => RoleNames.Guess(column.Name) == Role.Sbp);
        if (options.RateHz is not null || others.Length > 0 || !(mayBeCuff || mayBeBeats) || TimeColumn.Find(layout.Columns) is not { } time)
            return null;

        using var table = new Table(path, layout) { AllowsShortRows = true };
        List<double> stepsS = [];
        for (double? lastS = null; stepsS.Count < 200 && table.MoveNext();)
        {
            double timeS = time.ReadS(table);
            if (lastS is not null)
                stepsS.Add(Math.Abs(timeS - lastS.Value));
            lastS = timeS;
        }

        // The upper quartile, since a machine's log has bursts of rows, and a coarse clock repeats itself.
        double stepS = stepsS.Count == 0 ? double.PositiveInfinity : stepsS.Order().ElementAt(stepsS.Count * 3 / 4);
        return mayBeCuff && stepS >= ShortestCuffIntervalS ? (CuffLog.HasManySessions(path, layout) ? RowKind.CuffTable : RowKind.CuffLog)
            : mayBeBeats && stepS > ShortestBeatS && stepsS.Count(step => step == 0) <= stepsS.Count / 4 ? RowKind.Beats
            : null;
    }

    public bool TryRead(out double[][]? channels, out int frames)
    {
        (channels, frames) = (_row, _hasRow ? 1 : 0);
        if (!_hasRow)
            return false;

        TimeS = Math.Round(_nextS - _originS, 6);
        Limits.CheckDuration(_path, Kind == RowKind.CuffTable ? 0 : TimeS);
        _columns.Read(_table, _row, 0);
        if (_pair is not null)
            (_row[^2][0], _row[^1][0]) = _pair.Read(_table) is var (systolic, diastolic) ? (systolic, diastolic ?? double.NaN) : (double.NaN, double.NaN);

        // Beat exports write 0 for no reading.
        for (int c = 0; Kind == RowKind.Beats && c < _row.Length; c++)
            _row[c][0] = _row[c][0] == 0 ? double.NaN : _row[c][0];

        _hasRow = _table.MoveNext();
        if (_hasRow)
            _nextS = Following(_nextS);
        else if (Kind == RowKind.Beats && (_nextS - _firstS) / _steps > LongestUsualBeatS)
            _table.Note("The rows are taken as beats, though they are far apart. If they are cuff readings, give this file to --cuff.");
        _steps++;
        return true;
    }

    public void Dispose() => _table.Dispose();

    private double Following(double lastS)
    {
        double timeS = _time.ReadS(_table);
        return Kind != RowKind.Beats || timeS - lastS is >= 0.001 and <= TableClock.LongestGapS ? timeS
            : throw _table.Error(
                timeS < lastS ? $"time runs backwards, by {lastS - timeS:G6} s" : $"it comes {timeS - lastS:G6} s after the row before, and beats are a millisecond to 12 hours apart",
                "Sort the rows by time and keep one for each beat, or give --rate HZ to take them as evenly spaced");
    }
}
