using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Reports.Summaries;
using static EdgeIdh.Reports.Clinical.FhirJson;

namespace EdgeIdh.Reports.Clinical;

/// <summary>
/// A session as a FHIR R4 collection. What was measured goes on the vital-signs profiles. What was estimated or
/// forecast has codes of our own, with no LOINC code, category or profile by which it could pass for a vital sign.
/// What was withdrawn stays, as entered in error, so that a system that fetched it earlier can strike it out.
/// </summary>
public sealed partial class FhirBundle
{
    public const string MediaType = "application/fhir+json";

    private const string Loinc = "http://loinc.org";
    private const string Own = "urn:edgeidh:";
    private const string OwnObservations = Own + "observation";
    private const string Terminology = "http://terminology.hl7.org/CodeSystem/";
    private const string Profiles = "http://hl7.org/fhir/StructureDefinition/";

    // Three years: a stored time that is absurd must still give a date.
    private const double FurthestS = 1e8;

    private readonly ClinicalRecord _record;
    private readonly RiskGaps _riskGaps;
    private readonly DateTimeOffset _start;

    private FhirBundle(ClinicalRecord record, DateTimeOffset start)
    {
        _record = record;
        _riskGaps = record.RiskGaps();
        _start = start;
    }

    /// <param name="start">The time of the first sample, for whatever has no time of its own.</param>
    public static void Write(Stream stream, ClinicalRecord record, DateTimeOffset start)
    {
        var bundle = new FhirBundle(record, start);
        using var json = new Utf8JsonWriter(stream, JsonOutput.ForPeople);
        json.WriteStartObject();
        json.WriteFields([new("resourceType", "Bundle"), new("id", bundle.IdOf("bundle")), new("type", "collection")]);
        json.WriteStartArray("entry");
        foreach (JsonObject resource in bundle.Resources())
        {
            new JsonObject { ["fullUrl"] = $"urn:uuid:{resource["id"]}", ["resource"] = resource }.WriteTo(json);
            json.Flush();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static (string, JsonNode?) UnknownValue() =>
        ("dataAbsentReason", Concept(Terminology + "data-absent-reason", "unknown", "Unknown"));

    private static JsonObject? PressureComponent(string loinc, string display, double? mmHg)
    {
        (string, JsonNode?) value = mmHg is { } known ? ("valueQuantity", MmHg(known)) : UnknownValue();
        return Element(("code", Concept(Loinc, loinc, display)), value);
    }

    private static JsonObject? AlarmComponent(string code, string value) => Element(
        ("code", Concept(OwnObservations, code)),
        ("valueCodeableConcept", Concept(Own + code.Replace('_', '-'), value)));

    private IEnumerable<JsonObject> Resources() => new[] { Patient(), Device() }
        .Concat(_record.LoggedReadings.GroupBy(each => each.Event.Number).SelectMany(own => own.SelectMany(Reading)))
        .Concat(Treatment())
        .Concat(_record.Trend.SelectMany(Trend))
        .Concat(_record.LoggedAlarms.Select(Alarm));

    private JsonObject Patient()
    {
        string system = _record.Unit is null ? $"{Own}patient-code" : $"{Own}patient-code:{_record.Unit}";
        return Resource("Patient", "patient", profile: null, ("identifier", Identifier(system, _record.PatientCode)));
    }

    private JsonObject Device() => Resource(
        "Device",
        "device",
        profile: null,
        ("identifier", Identifier(Own + "chair", _record.Chair is null ? null : $"{_record.Unit}/{_record.Chair}")),
        ("deviceName", List(Element(("name", "EdgeIdh"), ("type", "model-name")))),
        ("version", List(Element(("value", Product.Version)))));

    /// <param name="repeat">How many other readings had its number before it.</param>
    private IEnumerable<JsonObject> Reading(Logged<CuffJudged> logged, int repeat)
    {
        string name = repeat == 0 ? $"cuff-{logged.Event.Number}" : $"cuff-{logged.Event.Number}-{repeat}";
        yield return BloodPressure(logged, name);
        if (logged.Event.PulseBpm is { } bpm)
            yield return HeartRate(new Entry($"{name}-pulse", logged.TimeS, logged.Time, logged.IsWithdrawn), bpm);
    }

    private JsonObject HeartRate(Entry entry, double bpm) => Observation(
        entry with { VitalSign = "heartrate" },
        Concept(Loinc, "8867-4", "Heart rate"),
        ("valueQuantity", Quantity(bpm, 1, "beats/minute", "/min")));

    private JsonObject BloodPressure(Logged<CuffJudged> logged, string name)
    {
        CuffJudged reading = logged.Event;
        bool isDoubted = reading is { Verdict: Verdict.Rejected, IsWithdrawn: false };
        string? note = isDoubted ? $"Measured by cuff, and left out of EdgeIdh's estimate: {reading.Reason}" : null;
        return Observation(
            new Entry(name, logged.TimeS, logged.Time, logged.IsWithdrawn, VitalSign: "bp"),
            Concept(Loinc, "85354-9", "Blood pressure panel with all children optional"),
            ("note", Note(note)),
            ("component", List(
                PressureComponent("8480-6", "Systolic blood pressure", reading.SystolicMmHg),
                PressureComponent("8462-4", "Diastolic blood pressure", reading.DiastolicMmHg))));
    }

    private IEnumerable<JsonObject> Trend(TrendRow row)
    {
        JsonObject Derived(string code, string display, JsonObject? value, bool isInError) => Observation(
            new Entry($"{code}-{row.TimeS}", row.TimeS, row.Time, isInError),
            Concept(OwnObservations, code, display),
            ("valueQuantity", value));

        if (row.HeartRateBpm is { } bpm)
            yield return HeartRate(new Entry($"heart-rate-{row.TimeS}", row.TimeS, row.Time, IsInError: false), bpm);

        if (row.EstimateMmHg is { } mmHg)
        {
            const string Display = "Systolic pressure estimated from the dialysis circuit, not measured";
            yield return Derived("sbp_estimate", Display, MmHg(Math.Round(mmHg)), isInError: false);
        }

        bool isRiskInError = _riskGaps.Contain(row.TimeS);
        if (row.Risk is { } risk)
        {
            const string Display = "Research score from the sensors, not proved as a chance for any patient";
            yield return Derived("risk", Display, Percent(risk), isRiskInError);
        }

        if (row.CuffRisk is { } cuffRisk)
        {
            const string Display = "Forecast chance of intradialytic hypotension, from cuff readings and history";
            yield return Derived("cuff_risk", Display, Percent(cuffRisk), isRiskInError);
        }
    }

    private JsonObject Alarm(Logged<AlarmChanged> logged, int index) => Observation(
        new Entry($"alarm-{index}", logged.TimeS, logged.Time, logged.IsWithdrawn),
        Concept(OwnObservations, "alarm", "Change of an alarm"),
        ("valueCodeableConcept", Concept(Own + "alarm", logged.Event.Name)),
        ("note", Note(logged.Event.Reason)),
        ("component", List(
            AlarmComponent("alarm_state", logged.Event.State.Name()),
            AlarmComponent("alarm_priority", logged.Event.Priority.Name()))));

    private JsonObject Observation(Entry entry, JsonObject? code, params (string, JsonNode?)[] values)
    {
        DateTimeOffset time = entry.Time ?? _start.AddSeconds(Math.Clamp(entry.TimeS, -FurthestS, FurthestS));
        JsonObject? category = entry.VitalSign is null
            ? null
            : Concept(Terminology + "observation-category", "vital-signs", "Vital Signs");
        (string, JsonNode?)[] members =
        [
            ("identifier", Identifier("urn:ietf:rfc:3986", $"urn:uuid:{IdOf(entry.Name)}")),
            ("status", entry.IsInError ? "entered-in-error" : entry.Status),
            ("category", List(category)),
            ("code", code),
            ("subject", Reference("patient")),
            ("effectiveDateTime", time.ToString("yyyy-MM-ddTHH:mm:sszzz", CultureInfo.InvariantCulture)),
            ("device", Reference("device")),
            .. values,
        ];
        return Resource("Observation", entry.Name, entry.VitalSign, members);
    }

    private JsonObject Resource(string type, string name, string? profile, params (string, JsonNode?)[] members)
    {
        JsonArray? security = List(
            _record.IsSimulated ? Coding(Terminology + "v3-ActReason", "HTEST", "test health data") : null,
            _record.IsDeidentified ? Coding(Terminology + "v3-ObservationValue", "REDACTED", "redacted") : null);
        JsonArray? profiles = profile is null ? null : List(Profiles + profile);
        JsonObject? meta = Element(("profile", profiles), ("security", security));
        return Element([("resourceType", type), ("id", IdOf(name)), ("meta", meta), .. members])!;
    }

    private JsonObject? Reference(string name) => Element(("reference", $"urn:uuid:{IdOf(name)}"));

    /// <summary>A version 8 UUID made from a name, as RFC 9562 shows with SHA-256.</summary>
    private string IdOf(string name)
    {
        byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{_record.Key}\n{name}"));
        hash[6] = (byte)((hash[6] & 0x0F) | 0x80);
        hash[8] = (byte)((hash[8] & 0x3F) | 0x80);
        return new Guid(hash.AsSpan(0, 16), bigEndian: true).ToString();
    }

    /// <param name="Name">Tells the observation from the session's others.</param>
    /// <param name="VitalSign">Its profile, if it is one.</param>
    private sealed record Entry(
        string Name, double TimeS, DateTimeOffset? Time, bool IsInError,
        string? VitalSign = null, string Status = "final");
}
