using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;

namespace EdgeIdh.Reports.Clinical;

/// <summary>
/// A session as a FHIR R4 collection. What was measured goes on the vital-signs profiles. What was estimated or forecast
/// has codes of our own, with no LOINC code, category or profile by which a reader could take it for a vital sign.
/// </summary>
public sealed class FhirBundle
{
    public const string MediaType = "application/fhir+json";

    private const string Loinc = "http://loinc.org", Own = "urn:edgeidh:", Terminology = "http://terminology.hl7.org/CodeSystem/", Profiles = "http://hl7.org/fhir/StructureDefinition/";

    private readonly ClinicalRecord _record;
    private readonly DateTimeOffset _start;

    private FhirBundle(ClinicalRecord record, DateTimeOffset start) => (_record, _start) = (record, start);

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

    /// <summary>FHIR allows no null, no empty list and no empty object.</summary>
    private static JsonObject? Object(params (string Name, JsonNode? Value)[] members) =>
        members.Any(member => member.Value is not null) ? new(members.Where(member => member.Value is not null).Select(member => KeyValuePair.Create(member.Name, member.Value))) : null;

    private static JsonArray? List(params JsonNode?[] items) => items.OfType<JsonNode>().ToArray() is { Length: > 0 } present ? new JsonArray(present) : null;

    private static string? Printable(string? text) => string.Concat((text ?? "").Select(c => char.IsControl(c) ? ' ' : c)).Trim() is { Length: > 0 } printable ? printable : null;

    private static JsonObject? Coding(string system, string code, string? display = null) =>
        Object(("system", system), ("code", string.Concat(code.Select(c => char.IsWhiteSpace(c) || char.IsControl(c) ? '_' : c))), ("display", display));

    private static JsonObject? Concept(string system, string code, string? display = null) => Object(("coding", List(Coding(system, code, display))));

    private static JsonObject? Quantity(double value, int decimals, string unit, string ucum) =>
        Object(("value", Math.Round(value, decimals)), ("unit", unit), ("system", "http://unitsofmeasure.org"), ("code", ucum));

    private static JsonObject? MmHg(double value) => Quantity(value, 2, "mmHg", "mm[Hg]");

    private static JsonArray? Note(string? text) => List(Object(("text", Printable(text))));

    private static JsonObject? Pressure(string loinc, string display, double? mmHg) => Object(
        ("code", Concept(Loinc, loinc, display)),
        mmHg is { } value ? ("valueQuantity", MmHg(value)) : ("dataAbsentReason", Concept(Terminology + "data-absent-reason", "unknown", "Unknown")));

    private IEnumerable<JsonObject> Resources()
    {
        yield return Resource("Patient", "patient", null, ("identifier", List(Printable(_record.PatientCode) is { } code ? Object(("system", $"{Own}patient-code{(_record.Unit is null ? "" : $":{_record.Unit}")}"), ("value", code)) : null)));
        yield return Resource(
            "Device", "device", null,
            ("identifier", List(_record.Chair is null ? null : Object(("system", Own + "chair"), ("value", $"{_record.Unit}/{_record.Chair}")))),
            ("deviceName", List(Object(("name", "EdgeIdh"), ("type", "model-name")))),
            ("version", List(Object(("value", Product.Version)))));
        foreach (JsonObject observation in _record.Readings.Select(BloodPressure).Concat(_record.Trend.SelectMany(Trend)).Concat(_record.Alarms.Select(Alarm)))
            yield return observation;
    }

    private JsonObject BloodPressure(CuffFact reading) => Observation(
        $"cuff-{reading.Number}", "bp", Concept(Loinc, "85354-9", "Blood pressure panel with all children optional"), reading.TimeS, reading.Time, reading.IsWithdrawn,
        ("note", Note(reading.Doubt is null ? null : $"Measured by cuff, and left out of EdgeIdh's estimate: {reading.Doubt}")),
        ("component", List(Pressure("8480-6", "Systolic blood pressure", reading.SystolicMmHg), Pressure("8462-4", "Diastolic blood pressure", reading.DiastolicMmHg))));

    private IEnumerable<JsonObject> Trend(TrendFact row)
    {
        JsonObject Derived(string code, string display, JsonObject? value) =>
            Observation($"{code}-{row.TimeS}", null, Concept(Own + "observation", code, display), row.TimeS, row.Time, false, ("valueQuantity", value));

        if (row.HeartRateBpm is { } bpm)
            yield return Observation($"heart-rate-{row.TimeS}", "heartrate", Concept(Loinc, "8867-4", "Heart rate"), row.TimeS, row.Time, false, ("valueQuantity", Quantity(bpm, 1, "beats/minute", "/min")));
        if (row.EstimateMmHg is { } mmHg)
            yield return Derived("sbp_estimate", "Systolic pressure estimated from the dialysis circuit, not measured", MmHg(Math.Round(mmHg)));
        if (row.Risk is { } risk)
            yield return Derived("risk", "Forecast chance of intradialytic hypotension", Quantity(100 * risk, 1, "%", "%"));
        if (row.CuffRisk is { } cuffRisk)
            yield return Derived("cuff_risk", "Forecast chance of intradialytic hypotension, from cuff readings and history", Quantity(100 * cuffRisk, 1, "%", "%"));
    }

    private JsonObject Alarm(AlarmFact alarm, int index)
    {
        JsonObject? Part(string code, string? value) => value is null ? null : Object(("code", Concept(Own + "observation", code)), ("valueCodeableConcept", Concept(Own + code.Replace('_', '-'), value)));

        return Observation(
            $"alarm-{index}", null, Concept(Own + "observation", "alarm", "Change of an alarm"), alarm.TimeS, alarm.Time, false,
            ("valueCodeableConcept", Concept(Own + "alarm", alarm.Alarm)), ("note", Note(alarm.Reason)), ("component", List(Part("alarm_state", alarm.State), Part("alarm_priority", alarm.Priority))));
    }

    private JsonObject Observation(string name, string? vitalSign, JsonObject? code, double timeS, DateTimeOffset? time, bool isWithdrawn, params (string, JsonNode?)[] values) => Resource(
        "Observation", name, vitalSign,
        [
            ("identifier", List(Object(("system", "urn:ietf:rfc:3986"), ("value", $"urn:uuid:{IdOf(name)}")))),
            ("status", isWithdrawn ? "entered-in-error" : "final"),
            ("category", vitalSign is null ? null : List(Concept(Terminology + "observation-category", "vital-signs", "Vital Signs"))),
            ("code", code),
            ("subject", Reference("patient")),
            ("effectiveDateTime", (time ?? _start.AddSeconds(Math.Clamp(timeS, -1e8, 1e8))).ToString("yyyy-MM-ddTHH:mm:sszzz", CultureInfo.InvariantCulture)),
            ("device", Reference("device")),
            .. values,
        ]);

    private JsonObject Resource(string type, string name, string? profile, params (string, JsonNode?)[] members)
    {
        JsonObject? meta = Object(
            ("profile", profile is null ? null : List(Profiles + profile)),
            ("security", List(
                _record.IsSimulated ? Coding(Terminology + "v3-ActReason", "HTEST", "test health data") : null,
                _record.IsDeidentified ? Coding(Terminology + "v3-ObservationValue", "REDACTED", "redacted") : null)));
        return Object([("resourceType", type), ("id", IdOf(name)), ("meta", meta), .. members])!;
    }

    private JsonObject? Reference(string name) => Object(("reference", $"urn:uuid:{IdOf(name)}"));

    /// <summary>A version 8 UUID made from a name, as RFC 9562 shows with SHA-256.</summary>
    private string IdOf(string name)
    {
        byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{_record.Key}\n{name}"));
        (hash[6], hash[8]) = ((byte)((hash[6] & 0x0F) | 0x80), (byte)((hash[8] & 0x3F) | 0x80));
        return new Guid(hash.AsSpan(0, 16), bigEndian: true).ToString();
    }
}
