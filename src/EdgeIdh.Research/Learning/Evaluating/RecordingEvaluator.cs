using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Formats.Tables;
using EdgeIdh.Monitoring;
using EdgeIdh.Monitoring.Analysis.Forecasting;
using EdgeIdh.Research.ClosedLoop;
using EdgeIdh.Research.Learning.Comparing;
using EdgeIdh.Research.Learning.Fitting;
using EdgeIdh.Research.Learning.Scoring;
using EdgeIdh.Research.Learning.Sessions;
using EdgeIdh.Research.Study;

namespace EdgeIdh.Research.Learning.Evaluating;

/// <summary>Evaluates recordings or simulated sessions.</summary>
public sealed class RecordingEvaluator
{
    private static readonly Scorer[] Baselines = [Scorer.LatestReading, Scorer.CuffBaseline, Scorer.EstimateBaseline];

    private readonly LabelledSession[] _sessions;
    private readonly string _source;
    private readonly MonitorSettings _settings;
    private readonly EvaluationRequest _request;
    private readonly CancellationToken _cancellation;
    private readonly ScoreSheet _sheet;
    private readonly List<string> _notes = [];
    private readonly List<OutsideColumn> _outside = [];
    private readonly Dictionary<string, double[]> _without = [];
    private readonly Dictionary<Scorer, double[]> _columns = [];
    private ScoredSession[] _scored = [];

    private RecordingEvaluator(
        LabelledSession[] sessions,
        string source,
        MonitorSettings settings,
        EvaluationRequest request,
        CancellationToken cancellation)
    {
        _sessions = sessions;
        _source = source;
        _settings = settings;
        _request = request;
        _cancellation = cancellation;
        _sheet = new ScoreSheet(OnSheet(sessions, withAliases: request.ScoresPath is not null));
    }

    private int PatientsWhoFell => CountPatients(_sessions.Where(session => session.Labels.Contains(true)));

    /// <summary>Writes <c>predictions.csv</c>, <c>summary.json</c> and <c>report.html</c>.</summary>
    public static Evaluation Run(
        CorpusRequest corpus,
        EvaluationRequest request,
        Action<string>? progress = null,
        CancellationToken cancellation = default)
    {
        using var folder = new OutputFolder(request.OutPath, corpus.InputPath, request.ScoresPath);
        Stream predictions = folder.Create("predictions.csv");
        MonitorSettings settings = WithMethodsOnTrial(corpus.Settings(new MonitorSettings()), request.Without);
        ScoreTable? scores = request.ScoresPath is { } path
            ? new ScoreTable(path, request.Tables, MinutePredictions.OwnColumns)
            : null;
        LabelledSession[] sessions = Corpus.Load(corpus with { Labelling = request.Labelling }, progress, cancellation);
        if (request.ShuffleLabels)
            LabelShuffle.Shuffle(sessions);

        var evaluator = new RecordingEvaluator(sessions, corpus.Source, settings, request, cancellation);
        evaluator.ReadOutsideScores(scores);
        evaluator.Score(progress);
        progress?.Invoke("Comparing");
        Evaluation evaluation = evaluator.Summarise();
        if (corpus.Simulated is { } simulated && !AsksOnlyAboutModels(request))
        {
            Kit[] kits = [Kit.Finger, Kit.Everything];
            var trial = ScheduleTrial.Run(simulated.Sessions(), settings, kits, progress, cancellation);
            evaluation = evaluation with { Schedules = trial };
        }

        cancellation.ThrowIfCancellationRequested();
        MinutePredictions.Write(predictions, evaluator._scored, evaluator.AddedColumns());
        JsonSerializer.Serialize(folder.Create("summary.json"), evaluation, ResearchJson.Default.Evaluation);
        evaluator.WritePage(folder.Create("report.html"), evaluation);
        folder.Commit();
        return evaluation;
    }

    /// <summary>These change no schedule, so such a run is spared the trial of them.</summary>
    private static bool AsksOnlyAboutModels(EvaluationRequest request) =>
        request.Refit is not null || request.ShuffleLabels
        || request.Without.Count > 0 || request.ScoresPath is not null;

    /// <summary>A method cannot be left out of a risk that it does not feed, so each on trial is let in.</summary>
    private static MonitorSettings WithMethodsOnTrial(MonitorSettings settings, IReadOnlyList<string> methods)
    {
        string[] known = [.. settings.Methods.All.Select(method => method.Name)];
        if (methods.Except(known).FirstOrDefault() is { } unknown)
        {
            throw new BadInputException(
                $"--without: there is no method \"{unknown}\". Give one of: {string.Join(", ", known)}.");
        }

        return methods.Aggregate(settings, (each, method) => ScoredSession.WithRole(each, method, MethodRole.Alarm));
    }

    /// <param name="withAliases">Know each recording by its pseudonyms in a study's tables too.</param>
    private static SheetSession[] OnSheet(LabelledSession[] sessions, bool withAliases)
    {
        SheetSession[] named = Array.ConvertAll(sessions, SheetSession.Of);
        if (!withAliases || sessions.Any(session => session.SignalPath is null))
            return named;

        SessionKey[] keys = Pseudonyms.Of([.. sessions.Select(session => (session.SignalPath!, session.Patient))]);
        return [.. named.Zip(keys, (session, key) => session with { Alias = (key.Patient, key.Session) })];
    }

    private static int CountPatients(IEnumerable<LabelledSession> sessions) =>
        sessions.DistinctBy(session => session.Patient).Count();

    /// <summary>It comes before the fitting, so that a faulty table is refused without that wait.</summary>
    private void ReadOutsideScores(ScoreTable? table)
    {
        if (table is not null)
        {
            (OutsideColumn[] columns, string[] notes) = ScoreMatcher.Match(_sheet, table, _request.SkipBadRows);
            _outside.AddRange(columns);
            _notes.AddRange(notes);
        }

        foreach (OutsideColumn live in LiveColumns.Of(_sheet, _sessions))
        {
            // A model that ran live is often brought in a file too.
            string name = live.Name;
            while (_outside.Any(column => column.Name == name))
                name += "_live";
            _outside.Add(live with { Name = name });
        }
    }

    private void Score(Action<string>? progress)
    {
        Func<string, ForecastModel> modelFor =
            _request.Refit is null ? _ => _settings.Forecast.Model! : Refit(progress);
        progress?.Invoke("Scoring");
        _scored = _sessions.MapOnAllCores(
            session => new ScoredSession(session, modelFor(session.Patient), _settings), _cancellation);
        foreach (Scorer scorer in Enum.GetValues<Scorer>())
            _columns[scorer] = _sheet.Column(session => _scored[session][scorer]);
        foreach (string method in _request.Without)
            _without[method] = _sheet.Column(session => _scored[session].RiskWithout(method));
        for (int i = 0; i < _outside.Count; i++)
            _outside[i] = _outside[i].TurnedIfItIs(_columns[Scorer.LatestReading]);
    }

    private Func<string, ForecastModel> Refit(Action<string>? progress)
    {
        bool asksQuestion = _request.Without.Count > 0 || _request.ScoresPath is not null;
        try
        {
            return Refitting.WithoutEachPatient(_sessions, _source, _settings, progress, _cancellation);
        }
        catch (BadInputException error) when (asksQuestion && PatientsWhoFell < Interval.LeastPatientsWhoFell)
        {
            // A study that has only begun still gets its report, which says that there is no verdict yet.
            _notes.Add($"No model could be fitted. {error.Message}");
            ForecastModel silent = ForecastModel.Default with { Fits = [], RingClassifier = null };
            return _ => silent;
        }
    }

    private Evaluation Summarise()
    {
        TrainingSet? model = _request.Refit is null ? _settings.Forecast.Model!.TrainedOn : null;
        bool isFlattered = model?.Source == _source;
        var asking = new Asking(_request.Labelling, "minutes", PatientsWhoFell, _request.ShuffleLabels, isFlattered);
        PairedTest Test(double[] without, bool isFair) =>
            PairedTest.Of(_sheet, _columns[Scorer.Risk], without, _request.Shuffles, isFair, _cancellation);

        var without = _without.ToDictionary(
            each => each.Key, each => Test(each.Value, asking.IsFair && HasRun(each.Key)));
        var baselines = Baselines.ToDictionary(scorer => scorer.Name(), scorer => _columns[scorer]);
        OutsideScore Judge(OutsideColumn column) => OutsideScore.Of(_sheet, column, baselines, asking.IsFair);

        var outside = _outside.ToDictionary(column => column.Name, Judge);

        List<Finding> findings = [.. without.Select(each => asking.OfMethod(each.Key, each.Value, HasRun(each.Key)))];
        if (findings.Count == 0 && _request.ScoresPath is null)
            findings.Add(asking.OfSensors(Test(_columns[Scorer.CuffBaseline], asking.IsFair)));
        findings.AddRange(outside.Select(each => asking.OfOutside(each.Key, each.Value)));

        ScoreCard CardOf(Scorer scorer) => ScoreCard.Of(scorer, _scored, _sheet, _columns);

        return new Evaluation(
            Version: 1,
            Product.Version,
            _source,
            EvaluationSettings.OfRecordings(_request, _settings),
            findings,
            Simulated: _sessions.Any(session => session.Simulated),
            model,
            _request.ShuffleLabels,
            Patients: CountPatients(_sessions),
            Sessions: _sessions.Length,
            _sheet.Rows,
            EventRate: (double)_sessions.Sum(session => session.Labels.Count(label => label)) / _sheet.Rows,
            PatientsWhoFell,
            InterventionCount.Of(_sessions),
            without,
            outside,
            Scores: Enum.GetValues<Scorer>().MapOnAllCores(CardOf, _cancellation),
            _notes);
    }

    /// <summary>A method with no signal has not been tried, whereas one that the fit gave no weight has.</summary>
    private bool HasRun(string method) =>
        Names.Find<Scorer>(method) is not { } scorer || _sheet.RowsOf(_columns[scorer]).Any();

    private (string Name, double[] Scores)[] AddedColumns() =>
    [
        .. _without.Select(each => ($"risk_without_{each.Key}", each.Value)),
        .. _outside.Select(each => ($"outside_{each.Name}", each.Scores)),
    ];

    private void WritePage(Stream stream, Evaluation evaluation)
    {
        ScorerCurves CurvesOf(ScoreCard card) => new(
            Baselines.Contains(card.Scorer) ? CurveKind.Baseline : CurveKind.Alone,
            _sheet.RowsOf(_columns[card.Scorer]),
            card.Calibration);

        IEnumerable<ScoredRow> BesideRisk(double[] scores) => _sheet.RowsOf(scores, alsoKnown: _columns[Scorer.Risk]);

        ScorerCurves[] curves =
        [
            .. evaluation.Scores.Select(CurvesOf),
            .. _without.Values.Select(each => new ScorerCurves(CurveKind.Without, BesideRisk(each), [])),
            .. _outside.Select(each => new ScorerCurves(CurveKind.Outside, _sheet.RowsOf(each.Scores), [])),
        ];
        var text = EvaluationText.Of(evaluation);
        EvaluationPage.Write(stream, _source, evaluation.Simulated, text, curves, evaluation.Schedules);
    }
}
