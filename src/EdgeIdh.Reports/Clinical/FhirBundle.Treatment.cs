using System.Text.Json.Nodes;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Reports.Summaries;
using static EdgeIdh.Reports.Clinical.FhirJson;

namespace EdgeIdh.Reports.Clinical;

// A bundle's weights, fluid, saline and symptoms.
public sealed partial class FhirBundle
{
    private const string Snomed = "http://snomed.info/sct";

    private IEnumerable<JsonObject> Treatment() => TreatmentMeasure.All.Select(Measure)
        .Append(MeanRate())
        .Concat(_record.Saline.Select(Saline))
        .Concat(_record.Symptoms.Select(Symptom))
        .OfType<JsonObject>();

    /// <returns>Null if it was never known.</returns>
    private JsonObject? Measure(TreatmentMeasure measure)
    {
        double? standing = measure.ValueIn(_record.Fluid.Standing);
        if ((standing ?? measure.ValueIn(_record.Fluid.EverEntered)) is not { } value)
            return null;

        Entry entry = measure.IsOfStart
            ? new Entry(measure.Name, TimeS: 0, Time: null, IsInError: false)
            : OfEnd(measure.Name);
        JsonObject? code = Concept(
            measure.Loinc is null
                ? Coding(OwnObservations, measure.Name, measure.Display)
                : Coding(Loinc, measure.Loinc, measure.Display),
            measure.IsBodyWeight ? Coding(Loinc, "29463-7", "Body weight") : null);
        return Observation(
            entry with { IsInError = standing is null, VitalSign = measure.IsBodyWeight ? "bodyweight" : null },
            code,
            ("valueQuantity", Quantity(value, 2, measure.Unit, measure.Ucum)));
    }

    private JsonObject? MeanRate()
    {
        const string Name = "uf_mean_rate_ml_kg_h";
        if (_record.UfMeanRateMlKgH is not { } rate)
            return null;

        JsonObject? code = Concept(OwnObservations, Name, "Mean ultrafiltration rate for body weight");
        return Observation(OfEnd(Name), code, ("valueQuantity", Quantity(rate, 2, "mL/kg/h", "mL/kg/h")));
    }

    private JsonObject Saline(Logged<ActionNoted> logged, int index) => Observation(
        new Entry($"saline-{index}", logged.TimeS, logged.Time, logged.IsWithdrawn),
        Concept(OwnObservations, "saline", "Saline given"),
        logged.Event.VolumeMl is { } volumeMl ? ("valueQuantity", Quantity(volumeMl, 0, "mL", "mL")) : UnknownValue(),
        ("note", NursesNote(logged.Event.Note)));

    private JsonObject Symptom(Logged<SymptomNoted> logged, int index)
    {
        JsonObject? value = Concept(
            logged.Event.Symptom.Snomed() is { } concept ? Coding(Snomed, concept.Code, concept.Display) : null,
            Coding(Own + "symptom", logged.Event.Symptom.Name()));
        return Observation(
            new Entry($"symptom-{index}", logged.TimeS, logged.Time, logged.IsWithdrawn),
            Concept(Loinc, SymptomCodes.Loinc, "Symptom"),
            ("valueCodeableConcept", value),
            ("note", NursesNote(logged.Event.Note)));
    }

    /// <summary>In a session that is still open, it is only how things stand so far.</summary>
    private Entry OfEnd(string name)
    {
        (double timeS, DateTimeOffset? time) = _record.Fluid.Latest;
        string status = _record.Fluid.Ended is null ? "preliminary" : "final";
        return new Entry(name, timeS, time, IsInError: false, Status: status);
    }

    /// <summary>Free text may name anybody.</summary>
    private JsonArray? NursesNote(string? text) => _record.IsDeidentified ? null : Note(text);
}
