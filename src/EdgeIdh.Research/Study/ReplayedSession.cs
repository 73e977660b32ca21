using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Study;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Monitoring.Outputs;
using EdgeIdh.Monitoring.Study;
using EdgeIdh.Recordings;
using EdgeIdh.Recordings.Idh;
using EdgeIdh.Reports.Summaries;
using EdgeIdh.Research.Learning.Sessions;
using EdgeIdh.Signals;

namespace EdgeIdh.Research.Study;

/// <summary>All that a study's tables take from one run of the monitor over a session.</summary>
internal sealed class ReplayedSession
{
    private readonly List<FeatureRow> _rows = [];
    private readonly List<SessionEvent> _events = [];
    private readonly SessionObserver _observer = new();
    private readonly FigureTally _tally = new();
    private readonly BeatShapes _beats;
    private readonly SessionMonitor _monitor;
    private readonly CuffModel _cuffModel;
    private readonly ObservedSession _observed;

    public ReplayedSession(StudySession source, StudyTablesRequest request, CancellationToken cancellation)
    {
        using var file = new SessionFile(source.Row.SignalPath, source.Row.OptionsFrom(request.Options));
        MonitorSettings settings = request.Settings(file.Header?.Settings ?? new MonitorSettings());
        Source = source;
        Header = file.Header;
        Layout = file.Layout;
        Usable = new UsableSignal(file.Layout);
        _beats = new BeatShapes(file.Layout);
        _cuffModel = settings.Forecast.CuffModel;

        _monitor = new SessionMonitor(file.Layout, settings, Add);
        SessionRun.Run(file, _monitor, untilS: null, input => _beats.Push(input.Samples), cancellation);
        if (source.Treatment is { } amended)
            _tally.Add(TreatmentStated.Of(_monitor.TimeS, amended));

        Figures = _tally.Figures();
        bool isSimulated = file.Header?.SourceKind == SourceKind.Simulated;
        _observed = _observer.Finish(_monitor, isSimulated, source.Row.TruthPath);
        Labelled = _observed.Label(Labelling.Usual);
    }

    public StudySession Source { get; }

    /// <summary>Null unless it is one of our own recordings.</summary>
    public RecordingHeader? Header { get; }

    public SignalLayout Layout { get; }

    public UsableSignal Usable { get; }

    public SessionFigures Figures { get; }

    public LabelledSession Labelled { get; }

    /// <inheritdoc cref="ObservedSession.HasPressures"/>
    public bool HasPressures => _observed.HasPressures;

    public SessionFacts Facts => _monitor.Facts;

    public double DurationS => _monitor.TimeS;

    /// <summary>Null if it was never in a study.</summary>
    public StudyChanged? Study => _events.OfType<StudyChanged>().LastOrDefault();

    public IEnumerable<ShapedBeat> Beats() => _beats.Finish();

    public IEnumerable<Minute> Minutes()
    {
        bool hasLabels = HasPressures;
        foreach (LabelledMinute minute in Labelled.Minutes)
        {
            Observation known = _observed.Rows[minute.Row];
            double cuffRisk = _cuffModel.Risk(known.CuffFacts);
            yield return new Minute(_rows[minute.Row], known, cuffRisk, hasLabels ? minute.Label : null, minute.Why);
        }
    }

    /// <summary>As they finally stand, in time order: nothing withdrawn, and no alarm that came of it.</summary>
    public IEnumerable<SessionEvent> Events()
    {
        IEnumerable<SessionEvent> readings = _monitor.CuffVerdicts
            .Select(CuffJudged.Of)
            .Where(reading => !reading.IsWithdrawn);
        IEnumerable<SessionEvent> notes = _events.OfType<CareNote>()
            .GroupBy(note => note.Number)
            .Where(versions => !versions.Last().Withdrawn)
            .Select(versions => versions.First());
        IEnumerable<SessionEvent> alarms = _tally.Alarms()
            .Where(episode => !episode.IsWithdrawn)
            .SelectMany(episode => new[] { episode.First, episode.Answer, episode.Cleared })
            .Select(change => change?.Event)
            .OfType<SessionEvent>();
        IEnumerable<SessionEvent> others = _events.Where(each => each is LimitChanged or StudyChanged);
        return readings.Concat(notes).Concat(alarms).Concat(others).OrderBy(each => each.TimeS);
    }

    private void Add(Output output)
    {
        _observer.Take(output);
        Usable.Add(output);
        switch (output)
        {
            case BeatRow beat:
                _beats.Add(beat.Source, beat.Beat);
                break;
            case FeatureRow row:
                _rows.Add(row);
                _tally.AddFeatures(row.Fields());
                break;
            case SessionEvent happened:
                _events.Add(happened);
                _tally.Add(happened);
                break;
        }
    }
}
