using System.Text.Json;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;

namespace EdgeIdh.Reports;

/// <summary>What a report says of its session beyond the outputs.</summary>
/// <param name="Name">The input's file name, or the session's id.</param>
/// <param name="SourceKind"><c>hardware</c>, <c>simulated</c> or <c>file</c>.</param>
public sealed record ReportHeading(string Name, string? SourceKind, double DurationS)
{
    public string? Unit { get; init; }

    public string? Chair { get; init; }

    /// <summary>As it stands now, which may not be what the session started with.</summary>
    public string? PatientCode { get; init; }

    public DateTimeOffset? Started { get; init; }

    public IReadOnlyList<ChannelInfo> Channels { get; init; } = [];

    /// <summary>What was assumed or passed over, or is still missing.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

/// <summary>
/// Gathers a session's <c>report.html</c> as its outputs go by, from a monitor or from stored payloads. Its memory and
/// the page's size do not grow with the session's length.
/// </summary>
public sealed class SessionReport
{
    internal const int MostEvents = 2000;

    private const double GapS = 12.5;

    private readonly Dictionary<string, Column> _columns = ((string[])
    [
        "heart_rate_bpm", "ring_1", "ring_2", "ring_3", "ring_4", "ring_score", "ring_warns", "nippg", "glrt", "nippg_warns", "pvr_percent", "feedback_error_sd",
        "feedback_warns", "line_mmhg", "flow_ml_min", "sbp_estimate_mmhg", "sbp_estimate_lower_mmhg", "sbp_estimate_upper_mmhg", "sbp_trend_mmhg", "limit_mmhg",
        "risk", "risk_threshold", "cuff_risk",
    ]).ToDictionary(name => name, _ => new Column());

    private readonly Envelope _beatPressures = new(GapS), _centredPressures = new(GapS);
    private readonly BeatQuality _quality = new();
    private readonly List<Field[]> _events = [];
    private readonly SortedDictionary<double, CuffPair> _pairs = [];
    private Field[] _peak = [];
    private double _peakRisk = double.NegativeInfinity, _measuredTrendMmHg = double.NaN;
    private int _rows, _eventsLeftOut;

    public static WebPage Page { get; } = new("session-report.js");

    /// <summary>Takes a <c>features</c> or <c>events</c> payload. Give them in the order of their <c>seq</c>.</summary>
    public void AddPayload(JsonElement payload)
    {
        Field[] fields = [.. payload.EnumerateObject().Where(member => member.Name is not ("session" or "seq" or "time")).Select(member => member.Value.ValueKind switch
        {
            JsonValueKind.Number when member.Value.TryGetDouble(out double number) => new Field(member.Name, number),
            JsonValueKind.String => new Field(member.Name, member.Value.GetString()),
            _ => new Field(member.Name, double.NaN),
        })];
        if (Find(fields, "type").IsKnown)
            AddEvent(fields);
        else
            AddFeatures(fields);
    }

    /// <param name="fields">An event's members, with its <c>type</c>.</param>
    public void AddEvent(Field[] fields)
    {
        string? type = Find(fields, "type").Text;
        if (type == "cuff" && Find(fields, "reading").Number is var reading && double.IsFinite(reading))
        {
            // A verdict can come again much later, when the trend has moved on.
            CuffPair pair = _pairs.GetValueOrDefault(reading, new CuffPair(double.NaN, _measuredTrendMmHg));
            _pairs[reading] = pair with { CuffMmHg = Find(fields, "override").Text == "withdraw" ? double.NaN : Find(fields, "systolic_mmhg").Number };
        }

        // A sensor that comes and goes for days must not make the page too large to open.
        if (_events.Count >= MostEvents && type == "alarm" && Find(fields, "alarm").Text is not ("low_pressure" or "idh_forecast"))
            _eventsLeftOut++;
        else
            _events.Add(fields);
    }

    public void Write(Stream stream, ReportHeading heading) => Write(stream, heading, methods: [], centredPairs: null);

    public void Add(SessionEvent happened) => AddEvent([new("type", happened.Type), .. happened.Fields()]);

    public void AddBeat(string role, double timeS, bool isClean) => _quality.Add(role, timeS, isClean);

    public void AddBeatPressure(double timeS, double systolicMmHg, double centredMmHg)
    {
        _beatPressures.Add(timeS, systolicMmHg);
        _centredPressures.Add(timeS, centredMmHg);
    }

    public void AddFeatures(Field[] fields)
    {
        double timeS = Find(fields, "time_s").Number, risk = Find(fields, "risk").Number;
        _rows++;
        foreach (Field field in fields)
        {
            if (double.IsFinite(field.Number) && _columns.TryGetValue(field.Name, out Column? column))
                column.Add(timeS, field.Number);
        }

        _measuredTrendMmHg = Find(fields, "pressure_source").Text is "abp" or "sbp" ? Find(fields, "sbp_trend_mmhg").Number : double.NaN;
        if (risk > _peakRisk)
            (_peakRisk, _peak) = (risk, fields);
    }

    /// <param name="methods">For a run that was stopped before the monitor said how each had done.</param>
    /// <param name="centredPairs">Readings beside the centred trend, which needs every beat. Without them, the trailing trend stands in.</param>
    public void Write(Stream stream, ReportHeading heading, IEnumerable<MethodStatus> methods, IReadOnlyList<CuffPair>? centredPairs) => Page.Write(stream, $"Session report: {heading.Name}", json =>
    {
        json.WriteFields(
        [
            new("software", Product.Version), new("name", heading.Name), new("source_kind", heading.SourceKind), new("duration_s", heading.DurationS),
            new("unit", heading.Unit), new("chair", heading.Chair), new("patient_code", heading.PatientCode), new("started", heading.Started?.ToString("O")),
            new("rows", _rows), new("events_left_out", _eventsLeftOut),
        ]);
        json.WriteChannels(heading.Channels);
        json.WriteTexts("notes", heading.Notes);
        WriteColumns(json);
        _quality.Write(json);
        WriteAgreement(json, centredPairs ?? [.. _pairs.Values.Where(pair => double.IsFinite(pair.DifferenceMmHg))], centredPairs is null ? "trailing" : "centred");
        json.WriteStartObject("peak");
        json.WriteFields(_peak);
        json.WriteEndObject();
        json.WriteStartArray("events");
        foreach (Field[] fields in _events.Concat(methods.Select(Fields)))
        {
            json.WriteStartObject();
            json.WriteFields(fields);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    });

    private static Field[] Fields(MethodStatus status) =>
        [new("type", "method"), new("method", status.Method), new("status", status.Ran ? "ran" : "unavailable"), new("reason", status.Reason)];

    private static Field Find(Field[] fields, string name)
    {
        foreach (Field field in fields)
        {
            if (field.Name == name)
                return field;
        }

        return new Field(name, double.NaN);
    }

    private static void WriteAgreement(Utf8JsonWriter json, IReadOnlyList<CuffPair> pairs, string trend)
    {
        if (pairs.Count == 0)
        {
            json.WriteNull("agreement");
            return;
        }

        var agreement = BlandAltman.Of([.. pairs.Select(pair => pair.DifferenceMmHg)]);
        json.WriteStartObject("agreement");
        json.WriteFields([new("trend", trend), new("bias_mmhg", agreement.BiasMmHg), new("lower_mmhg", agreement.LowerMmHg), new("upper_mmhg", agreement.UpperMmHg)]);
        json.WriteSeries("pairs", [.. pairs.Select(pair => ((pair.TrendMmHg + pair.CuffMmHg) / 2, pair.DifferenceMmHg))]);
        json.WriteEndObject();
    }

    private void WriteColumns(Utf8JsonWriter json)
    {
        json.WriteStartObject("series");
        foreach ((string name, Column column) in _columns)
            column.Envelope.Write(json, name);
        _beatPressures.Write(json, "sbp_mmhg");
        _centredPressures.Write(json, "sbp_centred_mmhg");
        json.WriteEndObject();
        json.WriteStartObject("tallies");
        foreach ((string name, Column column) in _columns)
        {
            json.WriteStartObject(name);
            json.WriteFields([new("rows", column.Rows), new("mean", column.Sum / column.Rows), new("first_above_zero_s", column.FirstAboveZeroS)]);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private sealed class Column
    {
        public Envelope Envelope { get; } = new(GapS);

        /// <summary>Those with a value.</summary>
        public int Rows { get; private set; }

        public double Sum { get; private set; }

        /// <summary>For a column of 0 and 1, when its rule first held.</summary>
        public double? FirstAboveZeroS { get; private set; }

        public void Add(double timeS, double value)
        {
            Envelope.Add(timeS, value);
            (Rows, Sum) = (Rows + 1, Sum + value);
            FirstAboveZeroS ??= value > 0 ? timeS : null;
        }
    }
}
