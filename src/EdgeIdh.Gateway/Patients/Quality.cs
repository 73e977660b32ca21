using System.Text.Json.Serialization;
using EdgeIdh.Contracts;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Gateway.Patients;

/// <summary>Which sessions are counted. The two are never mixed.</summary>
[JsonConverter(typeof(SnakeCase<QualitySource>))]
internal enum QualitySource
{
    Real,
    Simulated,
}

/// <summary>How many of the days' sessions are in no figure, by the reason.</summary>
/// <param name="Real">Only where simulated ones were asked for.</param>
/// <param name="Pending">Over, but not yet summed up, or not yet known to be real.</param>
internal sealed record LeftOut(int Simulated, int Replayed, int Real, int Open, int Pending);

internal sealed record QualityMonth : QualityFigures
{
    public QualityMonth(Days days, IReadOnlyList<SessionRecord> sessions)
        : base(sessions)
    {
        From = days.From;
        To = days.To;
    }

    public string Month => $"{From:yyyy-MM}";

    public DateOnly From { get; }

    public DateOnly To { get; }
}

internal sealed record QualityReport : QualityFigures
{
    public QualityReport(IReadOnlyList<SessionRecord> sessions)
        : base(sessions)
    {
    }

    public string Unit { get; init; } = "";

    public DateOnly From { get; init; }

    public DateOnly To { get; init; }

    /// <summary>The gateway's, in which a day begins and ends.</summary>
    public string TimeZone { get; init; } = "";

    public QualitySource Source { get; init; }

    public LeftOut? LeftOut { get; init; }

    [JsonPropertyOrder(1)]
    public IReadOnlyList<QualityMonth> Months { get; init; } = [];

    /// <summary>The frequent fallers, worst first.</summary>
    [JsonPropertyOrder(1)]
    public IReadOnlyList<PatientFalls> Frequent { get; init; } = [];
}

/// <summary>A unit's quality figures for some days, and the sessions behind each.</summary>
/// <param name="all">Every session of those days, oldest first.</param>
internal sealed class Quality(string unit, Days days, QualitySource source, List<SessionRecord> all)
{
    // Beyond ten years, the dates are a way of saying "all", and empty months would bury the rest.
    private const int MostEmptyMonths = 120;

    private static readonly Dictionary<string, Func<SessionFigures, bool?>> BehindFigure = new()
    {
        ["sessions"] = _ => true,
        ["nadir90"] = figures => figures.Nadir90,
        ["fall20"] = figures => figures.Fall20,
        ["kdoqi"] = figures => figures.Kdoqi,
        ["ebpg"] = figures => figures.Ebpg,
        ["high_rate"] = figures => figures.HighRate,
        ["missed_target"] = figures => figures.MissedTarget,
        ["alarms"] = figures => figures.Alarms > 0,
        ["alarms_unanswered"] = figures => figures.AlarmsUnanswered > 0,
        ["red_alarms"] = figures => figures.RedAlarms > 0,
        ["red_alarms_unanswered"] = figures => figures.RedAlarmsUnanswered > 0,
    };

    private readonly List<SessionRecord> _counted = all.FindAll(each => each.IsCountable && IsOf(source, each));

    public QualityReport Report(TimeZoneInfo zone) => new(_counted)
    {
        Unit = unit,
        From = days.From,
        To = days.To,
        TimeZone = zone.Id,
        Source = source,
        LeftOut = CountLeftOut(),
        Months = [.. Months()],
        Frequent = [.. Frequent()],
    };

    /// <summary>Newest first, but for <c>response</c>, which has the slowest first.</summary>
    /// <exception cref="BadInputException">There is no such figure.</exception>
    public List<SessionRecord> Behind(string figure)
    {
        IEnumerable<SessionRecord> newestFirst = Enumerable.Reverse(_counted);
        if (BehindFigure.TryGetValue(figure, out Func<SessionFigures, bool?>? holds))
            return [.. newestFirst.Where(session => holds(session.Summary!) == true)];

        return figure switch
        {
            "frequent" => FallsOfFrequent(),
            "response" => [.. newestFirst.Where(each => SlowestS(each) is not null).OrderByDescending(SlowestS)],
            "incomplete" => [.. newestFirst.Where(QualityFigures.IsIncomplete)],
            _ => throw new BadInputException(
                $"\"figure\" must be one of {string.Join(", ", BehindFigure.Keys)}, frequent, response or incomplete."),
        };
    }

    private static bool IsOf(QualitySource source, SessionRecord session) =>
        source == QualitySource.Real ? session.IsReal : session.SourceKind == SourceKind.Simulated.Name();

    private static double? SlowestS(SessionRecord session) =>
        session.Summary!.RedResponsesS?.Max(responseS => (double?)responseS);

    private List<SessionRecord> FallsOfFrequent()
    {
        HashSet<string?> codes = [.. Frequent().Select(patient => patient.PatientCode)];
        return Behind("nadir90").FindAll(session => codes.Contains(session.PatientCode));
    }

    private IEnumerable<PatientFalls> Frequent() => PatientFalls.Among(_counted)
        .Where(patient => patient.IsFrequent())
        .OrderByDescending(patient => patient.Nadir90Percent)
        .ThenByDescending(patient => patient.Sessions)
        .ThenBy(patient => patient.PatientCode, StringComparer.Ordinal);

    private IEnumerable<QualityMonth> Months()
    {
        ILookup<DateOnly, SessionRecord> byMonth = _counted.ToLookup(session => Days.FirstOfMonth(session.Date));
        IEnumerable<DateOnly> months = days.MonthCount <= MostEmptyMonths
            ? Enumerable.Range(0, days.MonthCount).Select(Days.FirstOfMonth(days.From).AddMonths)
            : byMonth.Select(month => month.Key).Order();
        return months.Select(month => new QualityMonth(days.InMonthOf(month), [.. byMonth[month]]));
    }

    private LeftOut CountLeftOut()
    {
        List<SessionRecord> others = all.FindAll(session => !IsOf(source, session));
        List<SessionRecord> waiting = all.FindAll(session => IsOf(source, session) && !session.IsCountable);
        return new LeftOut(
            Simulated: others.Count(session => session.SourceKind == SourceKind.Simulated.Name()),
            Replayed: others.Count(session => session.SourceKind == SourceKind.File.Name()),
            Real: others.Count(session => session.IsReal),
            Open: waiting.Count(session => !session.IsOver),
            Pending: waiting.Count(session => session.IsOver));
    }
}
