using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Reports.Summaries;

/// <summary>Gathers a <see cref="SessionSummary"/>, and the series behind it, as a session's outputs go by.</summary>
internal sealed class SessionTally
{
    // A chair of a later version may send any columns. A faulty one must not fill the memory with them.
    private const int MostColumns = 128;

    // A forecast counts as a warning if it was still raised this long before the alarm.
    private const double WarningWithinS = 1800;

    private readonly RiskPeaks _fusedRiskPeaks = new("risk");
    private int _rows;
    private int _beatsUnderLimit;

    public SessionLog Log { get; } = new();

    public Dictionary<string, SeriesTally> Columns { get; } = [];

    public SeriesTally BeatPressures { get; } = new();

    public SortedDictionary<string, BeatTally> Signals { get; } = new(StringComparer.Ordinal);

    public RiskPeaks CuffRiskPeaks { get; } = new("cuff_risk");

    public void Add(SessionEvent happened, DateTimeOffset? time)
    {
        Log.Add(happened, time);
        if (happened is CuffJudged or PatientRestated)
        {
            _fusedRiskPeaks.EndStretch();
            CuffRiskPeaks.EndStretch();
        }
    }

    public void AddFeatures(double timeS, Field[] row, DateTimeOffset? time)
    {
        _rows++;
        Log.AddFeatures(timeS, row);
        _fusedRiskPeaks.Add(timeS, row, time);
        CuffRiskPeaks.Add(timeS, row, time);
        foreach (Field field in row)
        {
            if (double.IsFinite(field.Number))
                FindOrAddColumn(field.Name)?.Add(timeS, field.Number);
        }
    }

    public void AddBeat(string role, double timeS, bool isClean)
    {
        if (!Signals.TryGetValue(role, out BeatTally? tally))
        {
            tally = new BeatTally();
            Signals.Add(role, tally);
        }

        tally.Add(timeS, isClean);
    }

    public void AddBeatPressure(double timeS, double systolicMmHg)
    {
        Log.MeasuresBeats = true;
        BeatPressures.Add(timeS, systolicMmHg);
        if (systolicMmHg < Log.Limits.At(timeS))
            _beatsUnderLimit++;
    }

    /// <param name="patientCode">Whose session it is, if that is known better than its events say.</param>
    public SessionSummary Summarise(string? patientCode)
    {
        patientCode ??= Log.PatientCode;
        RiskGaps riskLeftOut = Log.RiskGaps(patientCode);
        AlarmEpisode[] lows = Log.StandingEpisodes(Alarm.LowPressure);
        AlarmEpisode[] forecasts = Log.StandingEpisodes(Alarm.IdhForecast);
        return new SessionSummary
        {
            PatientCode = patientCode,
            Access = Log.Access,
            Figures = SessionFigures.Of(Log),
            Cuff = SummariseCuff(),
            Fluid = Log.SummariseFluid(),
            Symptoms = [.. StandingSymptoms()],
            Beats = SummariseBeats(),
            MeasuredBeats = Log.MeasuresBeats,
            LowPressureAlarms = Count(lows),
            ForecastAlarms = Count(forecasts),
            WarnedBeforeS = lows.Length == 0 ? null : WarnedBeforeS(lows[0], forecasts),
            HighestRisk = _fusedRiskPeaks.Highest(riskLeftOut)?.Risk,
            HighestCuffRisk = CuffRiskPeaks.Highest(riskLeftOut)?.Risk,
            RiskLeftOut = riskLeftOut,
            CodeWasCorrected = Log.HadAnotherCode(patientCode),
            MessagesLost = Log.Others.Count(each => each.Event is MessageLost),
            Columns = Columns
                .Where(column => !FeatureRows.IsRisk(column.Key))
                .ToDictionary(column => column.Key, column => column.Value.Summarise(_rows)),
            Signals = [.. Signals.Select(each => new SignalSummary(each.Key, each.Value.Beats, each.Value.Clean))],
        };
    }

    private static AlarmCount Count(AlarmEpisode[] episodes) =>
        new(episodes.Length, episodes is [var first, ..] ? new Moment(first.FromS, first.First.Time) : null);

    private static double? WarnedBeforeS(AlarmEpisode low, AlarmEpisode[] forecasts)
    {
        AlarmEpisode? warning = forecasts.FirstOrDefault(forecast =>
            forecast.FromS < low.FromS && forecast.ToS >= low.FromS - WarningWithinS);
        return low.FromS - warning?.FromS;
    }

    private static ReadingAt? Describe(Logged<CuffJudged>? reading) => reading is null
        ? null
        : new ReadingAt(reading.Event.SystolicMmHg, reading.Event.DiastolicMmHg, reading.TimeS, reading.Time);

    /// <summary>Times, a message's number and the fused risk's shares are not worth a series.</summary>
    private SeriesTally? FindOrAddColumn(string name)
    {
        if (Columns.TryGetValue(name, out SeriesTally? column))
            return column;

        bool isSeries = name is not ("time_s" or "seq" or "cuff_due_s")
            && !name.StartsWith("share_", StringComparison.Ordinal);
        if (!isSeries || Columns.Count == MostColumns)
            return null;

        column = new SeriesTally();
        Columns.Add(name, column);
        return column;
    }

    /// <summary>With no limit on record, nothing can be said to be under it or not.</summary>
    private int? IfLimitIsKnown(int count) => Log.Limits.At(0) is null ? null : count;

    private IEnumerable<SymptomAt> StandingSymptoms() => Log.Notes<SymptomNoted>()
        .Where(each => !each.IsWithdrawn)
        .Select(each => new SymptomAt(each.Event.Symptom, each.TimeS, each.Time));

    private BeatSummary? SummariseBeats() => BeatPressures.Count == 0
        ? null
        : new BeatSummary(BeatPressures.Count, IfLimitIsKnown(_beatsUnderLimit), BeatPressures.Lowest);

    private CuffSummary SummariseCuff()
    {
        Logged<CuffJudged>[] readings = [.. Log.StandingReadings];
        CuffJudged[] accepted = [.. readings.Select(each => each.Event).Where(cuff => cuff.Verdict == Verdict.Accepted)];
        IEnumerable<double?> errorsMmHg = accepted.Select(cuff => cuff.EstimateMmHg - cuff.SystolicMmHg);
        int start = Hypotension.StartOf([.. readings.Select(each => each.Event.ToReading())]);
        return new CuffSummary(
            Count: readings.Length,
            Accepted: accepted.Length,
            Rejected: readings.Count(each => each.Event.Verdict == Verdict.Rejected),
            UnderLimit: IfLimitIsKnown(readings.Count(each => each.Event.SystolicMmHg < Log.Limits.At(each.TimeS))),
            First: Describe(readings.ElementAtOrDefault(start)),
            Lowest: Describe(readings.MinBy(each => each.Event.SystolicMmHg)),
            MeanErrorMmHg: errorsMmHg.OfType<double>().Average(error => (double?)Math.Abs(error)));
    }
}
