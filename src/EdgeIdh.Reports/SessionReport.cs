using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Reports;

/// <summary>
/// Gathers a session's <c>report.html</c> as its outputs go by, from a monitor or from stored messages. Give events and
/// rows in the session's order. Its memory and the page's size do not grow with the session's length.
/// </summary>
public sealed class SessionReport : ISessionListener
{
    internal const int MostEvents = 2000;

    private readonly SessionTally _tally = new();
    private readonly SeriesTally _centredPressures = new();
    private readonly SeriesTally _arterialMeans = new();
    private readonly Dictionary<int, double?> _trendAtReadingMmHg = [];
    private double? _measuredTrendMmHg;
    private int _eventsLeftOut;

    public static WebPage Page { get; } = new("session-report.js");

    /// <param name="time">By the chair's clock, if a chair sent it.</param>
    public void Add(SessionEvent happened, DateTimeOffset? time = null)
    {
        // A sensor that comes and goes for days must not make the page too large to open.
        bool isMinor = happened is AlarmChanged { Alarm: not (Alarm.LowPressure or Alarm.IdhForecast) };
        if (isMinor && _tally.Log.Count >= MostEvents)
        {
            _eventsLeftOut++;
            return;
        }

        // A verdict can come again much later, when the trend has moved on.
        if (happened is CuffJudged reading)
            _trendAtReadingMmHg.TryAdd(reading.Number, _measuredTrendMmHg);
        _tally.Add(happened, time);
    }

    public void AddGatewayAlarm(AlarmChanged change, DateTimeOffset time) => _tally.Log.AddGatewayAlarm(change, time);

    public void AddFeatures(Field[] row, DateTimeOffset? time = null)
    {
        if (row.Number("time_s") is not { } timeS)
            return;

        _tally.AddFeatures(timeS, row, time);
        _measuredTrendMmHg = row.FollowsBeats() ? row.Number("sbp_trend_mmhg") : null;
    }

    public void AddBeat(string role, double timeS, bool isClean) => _tally.AddBeat(role, timeS, isClean);

    /// <summary>Takes a measured beat, never an estimated one.</summary>
    public void AddBeatPressure(double timeS, double systolicMmHg, double centredMmHg)
    {
        _tally.AddBeatPressure(timeS, systolicMmHg);
        _centredPressures.Add(timeS, centredMmHg);
    }

    /// <summary>Takes an arterial wave's mean, which goes on when a collapse leaves no beat to measure.</summary>
    public void AddArterialMean(double timeS, double meanMmHg)
    {
        _tally.Log.MeasuresBeats = true;
        _arterialMeans.Add(timeS, meanMmHg);
    }

    /// <returns>The summary from which the page takes its figures.</returns>
    public SessionSummary Write(Stream stream, ReportHeading heading)
    {
        SessionSummary summary = _tally.Summarise(heading.PatientCode);
        Page.Write(stream, $"Session report: {heading.Name}", json =>
        {
            WriteHeading(json, heading);
            json.WritePropertyName("summary");
            JsonSerializer.Serialize(json, summary, ReportJson.Default.SessionSummary);
            json.WriteObject("peak", _tally.CuffRiskPeaks.Highest(summary.RiskLeftOut)?.Row);
            WriteSeries(json, summary.RiskLeftOut);
            WriteAgreement(json, heading.CentredPairs);
            WriteEvents(json, heading);
        });
        return summary;
    }

    private static void WriteHeading(Utf8JsonWriter json, ReportHeading heading)
    {
        json.WriteFields(
        [
            new("software", Product.Version),
            new("name", heading.Name),
            new("source_kind", heading.SourceKind),
            new("duration_s", heading.DurationS),
            new("unit", heading.Unit),
            new("chair", heading.Chair),
            new("chair_name", heading.ChairName),
            new("started", heading.Started?.ToString("O")),
            new("recording_link", heading.RecordingLink),
            new("written_start", heading.WrittenStart?.Text),
            new("written_start_s", heading.WrittenStart?.SecondsOfDay),
        ]);
        json.WriteChannels(heading.Channels);
        json.WriteTexts("notes", heading.Notes);
    }

    private void WriteSeries(Utf8JsonWriter json, RiskGaps riskLeftOut)
    {
        (double, double) BreakAtGaps((double TimeS, double Value) point) =>
            riskLeftOut.Contain(point.TimeS) ? (point.TimeS, double.NaN) : point;

        json.WriteStartObject("series");
        foreach ((string name, SeriesTally column) in _tally.Columns)
        {
            IEnumerable<(double, double)> points = column.Plot.Points();
            json.WriteSeries(name, [.. FeatureRows.IsRisk(name) ? points.Select(BreakAtGaps) : points]);
        }

        json.WriteSeries("sbp_mmhg", [.. _tally.BeatPressures.Plot.Points()]);
        json.WriteSeries("sbp_centred_mmhg", [.. _centredPressures.Plot.Points()]);
        json.WriteSeries("abp_mean_mmhg", [.. _arterialMeans.Plot.Points()]);
        json.WriteEndObject();

        json.WriteStartObject("clean_shares");
        foreach ((string role, BeatTally beats) in _tally.Signals)
            json.WriteSeries(role, [.. beats.CleanShareByMinute().Points()]);
        json.WriteEndObject();
    }

    private void WriteAgreement(Utf8JsonWriter json, IReadOnlyList<CuffPair>? centredPairs)
    {
        IReadOnlyList<CuffPair> pairs = centredPairs ?? [.. TrailingPairs()];
        if (pairs.Count == 0)
        {
            json.WriteNull("agreement");
            return;
        }

        var agreement = BlandAltman.Of([.. pairs.Select(pair => pair.DifferenceMmHg)]);
        json.WriteStartObject("agreement");
        json.WriteFields(
        [
            new("trend", centredPairs is null ? "trailing" : "centred"),
            new("bias_mmhg", agreement.BiasMmHg),
            new("lower_mmhg", agreement.LowerMmHg),
            new("upper_mmhg", agreement.UpperMmHg),
        ]);
        json.WriteSeries("pairs", [.. pairs.Select(pair => (pair.MeanMmHg, pair.DifferenceMmHg))]);
        json.WriteEndObject();
    }

    private IEnumerable<CuffPair> TrailingPairs()
    {
        foreach (CuffJudged reading in _tally.Log.StandingReadings.Select(each => each.Event))
        {
            if (_trendAtReadingMmHg[reading.Number] is { } trendMmHg)
                yield return new CuffPair(reading.SystolicMmHg, trendMmHg);
        }
    }

    /// <summary>In their published form, since the station draws the same plots from messages.</summary>
    private void WriteEvents(Utf8JsonWriter json, ReportHeading heading)
    {
        SessionLog log = _tally.Log;
        IEnumerable<SessionEvent> methods = heading.Methods.Select(each => MethodAccounted.Of(heading.DurationS, each));
        Logged<SessionEvent>[] events =
        [
            .. log.Others,
            .. log.Readings.Select(reading => reading.AsAnyEvent()),
            .. log.AlarmChanges().Select(change => change.AsAnyEvent()),
            .. methods.Select(method => new Logged<SessionEvent>(method, Time: null)),
        ];

        json.WriteNumber("events_left_out", _eventsLeftOut);
        json.WriteStartArray("events");
        foreach ((SessionEvent happened, DateTimeOffset? time, bool isWithdrawn) in events)
        {
            Field[] fields = happened is UnknownEvent ? [new("time_s", happened.TimeS)] : happened.Fields();
            json.WriteStartObject();
            json.WriteFields([new("type", happened.Type), new("time", time?.ToString("O"))]);

            // A code that was corrected is another patient's, and has no place in this one's file.
            json.WriteFields([.. fields.Where(field => field.Name is not ("patient_code" or "withdrawn"))]);
            json.WriteBoolean("withdrawn", isWithdrawn);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
