using EdgeIdh.Formats.Cuff;
using EdgeIdh.Formats.Roles;
using EdgeIdh.Signals;

namespace EdgeIdh.Formats.Tables;

/// <summary>
/// A table of pressures at any spacing: a row to a beat, to a monitor's figures, or to a cuff reading.
/// </summary>
internal sealed class RowTable : IRowFile
{
    private const double SessionTimeUnderS = 60;
    private const double ShortestBeatS = 0.2;
    private const double LongestUsualBeatS = 5;
    private const double ShortestCuffIntervalS = 90;
    private const double ShortestHoldS = 900;
    private const int OpeningRows = 200;

    private readonly Table _table;
    private readonly TimeColumn _time;
    private readonly SignalColumns _columns;

    /// <summary>Null unless the pressures are text, such as 120/80.</summary>
    private readonly CuffColumns? _written;
    private readonly double[][] _row;
    private readonly double _firstS;
    private readonly double _originS;
    private double _nextS;
    private long _rows;
    private bool _hasRow;

    private RowTable(Table table, RowKind kind, InputOptions options)
    {
        _table = table;
        Kind = kind;
        _time = TimeColumn.Find(table.Layout.Columns)!;
        _hasRow = table.MoveNext();
        _written = kind != RowKind.Beats && CuffColumns.Find(table.Layout) is { AreText: true } text ? text : null;
        int?[] except = [_time.Index, _time.DateIndex, _written?.SystolicIndex, _written?.DiastolicIndex];
        _columns = new SignalColumns(table, options, except, isCuffLog: kind != RowKind.Beats);
        Channels = _written is null
            ? _columns.Channels
            : [.. _columns.Channels, new("systolic", "mmHg"), new("diastolic", "mmHg")];
        _row = [.. Channels.Select(_ => new double[1])];
        _firstS = _time.ReadS(table);
        _nextS = _firstS;

        // A first beat comes a moment after the recording starts, and the times already count from that start.
        if (_time.IsClock)
            _originS = kind == RowKind.CuffLog ? Times(table.Layout).Min() : _firstS;
        else if (kind == RowKind.Beats && _firstS is < 0 or >= SessionTimeUnderS)
            _originS = _firstS;
        Start = _time.First?.Plus(_originS - _firstS);

        if (!_time.IsClock && _originS != 0)
            table.Note(SignalTable.OriginNote(_originS));
        if (kind == RowKind.CuffLog)
            table.Note("The rows are taken as cuff readings. If each is a beat, give --map sbp=COLUMN.");
    }

    public string Format => Kind switch
    {
        RowKind.Beats => "Table of beats",
        RowKind.CuffLog => "Cuff log",
        _ => "Cuff table of many sessions",
    };

    public RowKind Kind { get; }

    public double FrameRateHz => double.NaN;

    public double TimeS { get; private set; }

    public IReadOnlyList<FileChannel> Channels { get; }

    public IReadOnlyList<string> Notes => _table.Notes;

    public ClockTime? Start { get; }

    /// <returns>Null unless the table has systolic pressures, in rows too far apart to hold a wave.</returns>
    public static RowTable? TryOpen(TableLayout layout, InputOptions options) => KindOf(layout, options) is { } kind
        ? Files.Owning(new Table(layout, kind != RowKind.Beats), table => new RowTable(table, kind, options))
        : null;

    public bool TryRead(out double[][]? channels, out int frames)
    {
        channels = _row;
        frames = _hasRow ? 1 : 0;
        if (!_hasRow)
            return false;

        TimeS = Math.Round(_nextS - _originS, 6);
        Limits.CheckDuration(_table.Layout.Path, Kind == RowKind.CuffTable ? 0 : TimeS);
        ReadValues();
        _hasRow = _table.MoveNext();
        if (_hasRow)
            _nextS = ReadNextS();
        else if (Kind == RowKind.Beats && (_nextS - _firstS) / _rows > LongestUsualBeatS)
            _table.Note(
                "The rows are taken as a monitor's values. If they are cuff readings, give this file to --cuff.");
        _rows++;
        return true;
    }

    public void Dispose() => _table.Dispose();

    private static RowKind? KindOf(TableLayout layout, InputOptions options)
    {
        Role?[] named = [.. layout.Columns.Select(column => RoleNames.Guess(column.Name))];
        bool IsInUse(Role role) => options.Map.TryGetValue(role, out string? name)
            ? name != RoleMap.None
            : role is Role.ArterialLine or Role.VenousLine && named.Contains(role);

        bool isAsked = options.Map.ContainsKey(Role.Sbp);
        bool mayBeBeats = isAsked || named.Contains(Role.Sbp);
        bool mayBeCuff = !isAsked && layout.Columns.Any(column => CuffColumns.IsPressure(column.Name));
        bool isEven = (options.RateHz ?? layout.RateHz) is not null
            || Enum.GetValues<Role>().Except([Role.Sbp]).Any(IsInUse);
        if (isEven || !(mayBeCuff || mayBeBeats) || TimeColumn.Find(layout.Columns) is null)
            return null;

        // The upper quartile, since a machine's log has bursts of rows, and a coarse clock repeats itself.
        double[] timesS = [.. Times(layout).Take(OpeningRows + 1)];
        double[] stepsS = [.. timesS.Zip(timesS.Skip(1), (before, after) => Math.Abs(after - before)).Order()];
        double stepS = stepsS.Length == 0 ? double.PositiveInfinity : stepsS[stepsS.Length * 3 / 4];
        if (stepS <= ShortestBeatS)
            return null;
        if (CuffLog.ColumnOfSeveral(layout) is not null)
            return RowKind.CuffTable;

        // A monitor may list an arterial line's pressure beside its cuff's.
        CuffColumns? cuff = mayBeCuff ? CuffColumns.Find(layout) : null;
        bool hasLine = named.Where((_, column) => column != cuff?.SystolicIndex).Contains(Role.Sbp);
        if (cuff is not null && !hasLine)
        {
            bool isHeld = stepsS.Sum() >= ShortestHoldS * cuff.CountChanges(layout, timesS.Length);
            if (stepS >= ShortestCuffIntervalS || !mayBeBeats || (isHeld && cuff.DiastolicIndex >= 0))
                return RowKind.CuffLog;
        }

        return mayBeBeats && stepsS.Count(step => step == 0) <= stepsS.Length / 4 ? RowKind.Beats : null;
    }

    private static IEnumerable<double> Times(TableLayout layout)
    {
        TimeColumn time = TimeColumn.Find(layout.Columns)!;
        using var table = new Table(layout);
        while (table.MoveNext())
            yield return time.ReadS(table);
    }

    private void ReadValues()
    {
        _columns.Read(_table, _row, 0);
        if (_written is not null)
        {
            Pressures? pressures = _written.Read(_table);
            _row[^2][0] = pressures?.SystolicMmHg ?? double.NaN;
            _row[^1][0] = pressures?.DiastolicMmHg ?? double.NaN;
        }

        // Beat exports write 0 for no reading.
        foreach (double[] channel in _row)
        {
            if (Kind == RowKind.Beats && channel[0] == 0)
                channel[0] = double.NaN;
        }
    }

    private double ReadNextS()
    {
        double timeS = _time.ReadS(_table);
        double stepS = timeS - _nextS;
        if (Kind != RowKind.Beats || stepS is >= 0.001 and <= TableClock.LongestGapS)
            return timeS;

        string cause = stepS < 0
            ? $"time runs backwards, by {-stepS:G6} s"
            : $"it comes {stepS:G6} s after the row before, and beats are a millisecond to 12 hours apart";
        throw _table.Error(cause, "Sort the rows by time and keep one for each beat, or give --rate HZ");
    }
}
