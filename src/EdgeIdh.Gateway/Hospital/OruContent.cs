using System.Globalization;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Reports.Clinical;
using static EdgeIdh.Formats.Hl7.Hl7Text;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>The fields of one OBX that say what was observed.</summary>
internal sealed record OruObservation(string Type, string Code, string Value, string Unit = "");

/// <summary>What an ORU^R01 says of one result. No estimate goes out as a value.</summary>
/// <param name="Service">OBR-4.</param>
/// <param name="Observed">Null if the chair gave no time.</param>
internal sealed record OruContent(
    string Service, DateTimeOffset? Observed, string? Note, IReadOnlyList<OruObservation> Observations)
{
    private const string Panel = "85354-9^Blood pressure panel^LN";
    private const string Systolic = "8480-6^Systolic blood pressure^LN^150021^MDC_PRESS_BLD_NONINV_SYS^MDC";
    private const string Diastolic = "8462-4^Diastolic blood pressure^LN^150022^MDC_PRESS_BLD_NONINV_DIA^MDC";
    private const string Pulse = "8867-4^Heart rate^LN^149546^MDC_PULS_RATE_NON_INV^MDC";

    // HL7 keeps names that start with 99 for local coding systems.
    private const string OwnCodes = "99EDGEIDH";

    /// <param name="result">Its name, which picks one measure from an event that has several.</param>
    /// <returns>Null if the event has no such result.</returns>
    public static OruContent? Of(StoredEvent stored, string result, StoredSession session) => stored.Event switch
    {
        CuffJudged reading => Of(reading, stored.Time),
        AlarmChanged alarm => Of(alarm, stored.Time),
        SymptomNoted symptom => Of(symptom, stored.Time),
        ActionNoted { IsSaline: true } saline => Of(saline, stored.Time),
        _ => OfMeasure(stored, result, session),
    };

    private static OruContent Of(CuffJudged reading, DateTimeOffset? time)
    {
        List<OruObservation> values = [Number(Systolic, reading.SystolicMmHg, "mm[Hg]", "mmHg")];
        if (reading.DiastolicMmHg is { } diastolicMmHg)
            values.Add(Number(Diastolic, diastolicMmHg, "mm[Hg]", "mmHg"));
        if (reading.PulseBpm is { } pulseBpm)
            values.Add(Number(Pulse, pulseBpm, "/min", "beats/minute"));

        bool isDoubted = reading.Verdict == Verdict.Rejected;
        string? note = isDoubted ? $"Measured by cuff, and left out of EdgeIdh's estimate: {reading.Reason}" : null;
        return new OruContent(Panel, time, note, values);
    }

    private static OruContent Of(AlarmChanged alarm, DateTimeOffset? time)
    {
        static OruObservation Coded(string code, string name, string value) => new("CWE", Own(code, name), Own(value));

        OruObservation[] parts =
        [
            Coded("alarm", "Alarm", alarm.Name),
            Coded("alarm_state", "Alarm state", alarm.State.Name()),
            Coded("alarm_priority", "Alarm priority", alarm.Priority.Name()),
        ];
        return new OruContent(Own("alarm", "Change of an alarm"), time, alarm.Reason, parts);
    }

    private static OruContent Of(SymptomNoted noted, DateTimeOffset? time)
    {
        string question = Components(SymptomCodes.Loinc, "Symptom", "LN");
        string name = noted.Symptom.Name();
        string answer = noted.Symptom.Snomed() is { } concept
            ? Components(concept.Code, concept.Display, "SCT", name, null, OwnCodes)
            : Own(name);
        return new OruContent(question, time, noted.Note, [new OruObservation("CWE", question, answer)]);
    }

    private static OruContent Of(ActionNoted saline, DateTimeOffset? time)
    {
        string code = Own("saline", "Saline given");
        OruObservation volume = saline.VolumeMl is { } volumeMl
            ? Number(code, volumeMl, "mL", "mL")
            : new OruObservation("ST", code, "Volume not noted");
        return new OruContent(code, time, saline.Note, [volume]);
    }

    private static OruContent? OfMeasure(StoredEvent stored, string result, StoredSession session)
    {
        TreatmentMeasure? measure = TreatmentMeasure.All.FirstOrDefault(each => each.Name == result);
        if (measure?.ValueIn(StoredTreatment.ValuesOf(stored.Event)) is not { } value)
            return null;

        string code = measure.Loinc is null
            ? Own(measure.Name, measure.Display)
            : Components(measure.Loinc, measure.Display, "LN");
        DateTimeOffset? ended = stored.Key.IsAmendment ? session.Ended ?? session.Received : stored.Time;
        OruObservation observation = Number(code, value, measure.Ucum, measure.Unit);
        return new OruContent(code, measure.IsOfStart ? session.Started : ended, Note: null, [observation]);
    }

    private static string Own(string code, string? name = null) => Components(code, name, OwnCodes);

    private static OruObservation Number(string code, double value, string ucum, string unit) =>
        new("NM", code, value.ToString("0.##", CultureInfo.InvariantCulture), Components(ucum, unit, "UCUM"));
}
