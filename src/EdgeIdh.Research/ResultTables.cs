using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Monitoring.Analysis;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Reports;
using EdgeIdh.Signals.Beats;

namespace EdgeIdh.Research;

/// <summary>Streams a monitor's outputs into the CSV files and the report of an analysis.</summary>
internal sealed class ResultTables(OutputFolder folder, MethodList methods, SessionReport report) : IDisposable
{
    private readonly CsvWriter _beats = new(folder.Create("beats.csv"), new BeatRow(0, default, 0).Fields());
    private readonly CsvWriter _features = new(folder.Create("features.csv"), FeatureRow.Blank(methods).Fields());
    private readonly CsvWriter _pressure = new(folder.Create("pressure.csv"), new PressureRow(0, default, 0).Fields());
    private readonly CsvWriter _cuff = new(folder.Create("cuff.csv"), new CuffJudged(0, 0).Fields());
    private readonly CsvWriter _alarms = new(folder.Create("alarms.csv"), new AlarmChanged(0, "").Fields());
    private readonly CsvWriter _scores = new(folder.Create("scores.csv"), new ScoreRow(0, "", 0).Fields());

    // Each signal reports its beats with its own delay, and a reader expects them in time order.
    private readonly PriorityQueue<BeatRow, (double, Signals.Role)> _waitingBeats = new();
    private readonly SortedDictionary<int, CuffJudged> _verdicts = [];
    private bool _isClosed;

    public PressureSeries Pressures => field ??= new(WritePressure);

    /// <summary>Each method that threw, with its stack.</summary>
    public List<string> Failures { get; } = [];

    public bool WasInStudy { get; private set; }

    public void Add(Output output)
    {
        if (output is SessionEvent happened)
            report.Add(happened);
        switch (output)
        {
            case BeatRow beat:
                report.AddBeat(beat.Source.Name(), beat.TimeS, beat.Quality >= Beat.GoodQuality);
                _waitingBeats.Enqueue(beat, (beat.TimeS, beat.Source));
                break;
            case FeatureRow row:
                Field[] fields = row.Fields();
                _features.Write(fields);
                report.AddFeatures(fields);
                WriteBeatsBefore(row.TimeS - 2 * BeatDetector.DelayS);
                break;
            case PressureRow pressure:
                Pressures.Add(pressure);
                break;
            case CuffJudged judged:
                _verdicts[judged.Number] = judged;
                break;
            case MethodFailed failed:
                Failures.Add($"At {failed.TimeS:0.##} s {failed.Part} failed, and was off from then on: {failed.Error}");
                break;
            case ScoreRow score:
                _scores.Write(score.Fields());
                break;
            case StudyChanged:
                WasInStudy = true;
                break;
            case AlarmChanged alarm:
                _alarms.Write(alarm.Fields());
                break;
        }
    }

    /// <summary>
    /// Writes what had to wait, and closes the tables. The centred trend needs later beats, and a nurse can overrule a
    /// reading at any time.
    /// </summary>
    public void Finish()
    {
        WriteBeatsBefore(double.PositiveInfinity);
        Pressures.Finish();
        foreach (CuffJudged judged in _verdicts.Values)
            _cuff.Write(judged.Fields());
        Dispose();
    }

    public void Dispose()
    {
        if (_isClosed)
            return;

        _isClosed = true;
        foreach (CsvWriter table in (CsvWriter[])[_beats, _features, _pressure, _cuff, _alarms, _scores])
            table.Dispose();
    }

    private void WritePressure(PressureRow row)
    {
        _pressure.Write(row.Fields());
        if (row.Source != PressureSource.Estimate)
            report.AddBeatPressure(row.TimeS, row.SbpMmHg, row.CentredMmHg);
    }

    private void WriteBeatsBefore(double timeS)
    {
        while (_waitingBeats.TryPeek(out BeatRow? beat, out _) && beat.TimeS < timeS)
            _beats.Write(_waitingBeats.Dequeue().Fields());
    }
}
