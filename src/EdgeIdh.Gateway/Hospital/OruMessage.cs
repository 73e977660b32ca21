using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using static EdgeIdh.Formats.Hl7.Hl7Text;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>A cuff reading, or a change of an alarm, as an HL7 v2.6 ORU^R01. No estimate goes out as a value.</summary>
internal sealed class OruMessage(ClaimedMessage claimed, Hl7Settings settings)
{
    /// <summary>The longest MSH-10 that receivers of older versions take.</summary>
    public const int IdChars = 20;

    private const string Application = "EDGEIDH";
    private const string Panel = "85354-9^Blood pressure panel^LN";
    private const string Systolic = "8480-6^Systolic blood pressure^LN^150021^MDC_PRESS_BLD_NONINV_SYS^MDC";
    private const string Diastolic = "8462-4^Diastolic blood pressure^LN^150022^MDC_PRESS_BLD_NONINV_DIA^MDC";

    // HL7 keeps names that start with 99 for local coding systems.
    private const string OwnCodes = "99EDGEIDH";

    private HospitalMessage Message => claimed.Message;

    private ChairId Chair => claimed.Session.Chair;

    private bool IsReal => SourceKinds.IsReal(claimed.Session.SourceKind);

    private string Observed => Time(claimed.Reported.Time ?? Message.Queued);

    public static bool CanReport(SessionEvent happened) => happened is CuffJudged or AlarmChanged;

    /// <summary>The same text at every try, while the settings are the same.</summary>
    public string Write()
    {
        Content content = claimed.Reported.Event is CuffJudged reading
            ? Of(reading)
            : Of((AlarmChanged)claimed.Reported.Event);
        string[] segments =
        [
            Header(),
            Segment("PID", (1, "1"), (3, PatientId()), (5, "^^^^^^U")),
            Segment("PV1", (1, "1"), (2, "U"), (3, Components(Chair.Unit, null, Chair.Chair))),
            Order(content.Service),
            .. Notes(content).Select((text, i) => Segment("NTE", (1, $"{i + 1}"), (3, Escape(text)))),
            .. content.Observations.Select(ObservationSegment),
        ];
        return string.Concat(segments);
    }

    private static Content Of(CuffJudged reading)
    {
        static Observation Pressure(string code, double mmHg) =>
            new("NM", code, mmHg.ToString("0.##", CultureInfo.InvariantCulture), "mm[Hg]^mmHg^UCUM");

        List<Observation> pressures = [Pressure(Systolic, reading.SystolicMmHg)];
        if (reading.DiastolicMmHg is { } diastolicMmHg)
            pressures.Add(Pressure(Diastolic, diastolicMmHg));

        bool isDoubted = reading.Verdict == Verdict.Rejected;
        string? note = isDoubted ? $"Measured by cuff, and left out of EdgeIdh's estimate: {reading.Reason}" : null;
        return new Content(Panel, note, pressures);
    }

    private static Content Of(AlarmChanged alarm)
    {
        static Observation Coded(string code, string name, string value) =>
            new("CWE", Components(code, name, OwnCodes), Components(value, null, OwnCodes), Unit: "");

        Observation[] parts =
        [
            Coded("alarm", "Alarm", alarm.Name),
            Coded("alarm_state", "Alarm state", alarm.State.Name()),
            Coded("alarm_priority", "Alarm priority", alarm.Priority.Name()),
        ];
        return new Content(Components("alarm", "Change of an alarm", OwnCodes), alarm.Reason, parts);
    }

    private string Header() => Segment(
        "MSH",
        (2, EncodingCharacters),
        (3, Application),
        (4, Escape(settings.SendingFacility ?? Chair.Unit)),
        (5, Escape(settings.ReceivingApplication)),
        (6, Escape(settings.ReceivingFacility)),
        (7, Time(Message.Queued)),
        (9, "ORU^R01^ORU_R01"),
        (10, Message.ControlId),
        (11, IsReal ? "P" : "T"),
        (12, "2.6"),
        (18, "UNICODE UTF-8"));

    /// <summary>A session with no code stands for its patient, under an authority that no real code has.</summary>
    private string PatientId() => Message.PatientCode is { } code
        ? Components(code, null, null, settings.PatientAuthority ?? Chair.Unit, "PI")
        : Components(claimed.Session.Session, null, null, $"{Application}_SESSION", "U");

    private string Order(string service) => Segment(
        "OBR",
        (1, "1"),
        (3, Components(OrderNumber(), Application)),
        (4, service),
        (7, Observed),
        (25, Message.IsRetraction ? "C" : "F"));

    /// <summary>The same for a result and its retraction, and again if a restored store sends it anew.</summary>
    private string OrderNumber()
    {
        string identity = $"{Chair}/{claimed.Session.Session}/{Message.Result}/{Message.PatientCode}";
        return Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(identity)))[..IdChars];
    }

    private IEnumerable<string> Notes(Content content)
    {
        if (!IsReal)
            yield return "Simulated or replayed. Not for a patient's record.";
        if (Message.IsRetraction)
            yield return "Withdrawn: never measured, or not this patient's.";
        else if (!string.IsNullOrWhiteSpace(content.Note))
            yield return content.Note;
    }

    // OBX-11 is F for a final result, and W for "post the original as wrong".
    private string ObservationSegment(Observation observation, int index) => Segment(
        "OBX",
        (1, $"{index + 1}"),
        (2, observation.Type),
        (3, observation.Code),
        (5, observation.Value),
        (6, observation.Unit),
        (11, Message.IsRetraction ? "W" : "F"),
        (14, Observed));

    private sealed record Observation(string Type, string Code, string Value, string Unit);

    private sealed record Content(string Service, string? Note, IReadOnlyList<Observation> Observations);
}
