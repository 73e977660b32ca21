using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Reports.Clinical;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>A cuff reading, or a change of an alarm, as an HL7 v2.6 ORU^R01. No estimate goes out as a value.</summary>
internal static class Oru
{
    /// <summary>OBX-11: a final result, and "post the original as wrong".</summary>
    public const string Final = "F", Wrong = "W";

    /// <summary>The longest MSH-10 that receivers of older versions take.</summary>
    public const int IdChars = 20;

    private const string Application = "EDGEIDH";

    // HL7 keeps names that start with 99 for local coding systems.
    private const string OwnCodes = "99EDGEIDH";

    /// <summary>The same text at every try, while the settings are the same.</summary>
    public static string Write(Claim claim, Hl7Settings settings)
    {
        (string service, string? note, IEnumerable<string> observations) = claim.Type == "cuff" ? Cuff(claim, CuffFact.Of(claim.Event)!) : Alarm(claim, AlarmFact.Of(claim.Event)!);
        bool isReal = SourceKinds.IsReal(claim.SourceKind);
        string?[] notes = [isReal ? null : "Simulated or replayed. Not for a patient's record.", claim.Status == Wrong ? "Withdrawn: never measured, or not this patient's." : note];
        string[] segments =
        [
            // MSH-1 is the first bar itself, so this segment's fields stand one place earlier than their numbers.
            Segment(
                "MSH", (1, @"^~\&"), (2, Application), (3, Escape(settings.SendingFacility ?? claim.Unit)), (4, Escape(settings.ReceivingApplication)), (5, Escape(settings.ReceivingFacility)),
                (6, Time(claim.Queued)), (8, "ORU^R01^ORU_R01"), (9, claim.ControlId), (10, isReal ? "P" : "T"), (11, "2.6"), (17, "UNICODE UTF-8")),
            Segment("PID", (1, "1"), (3, Patient(claim, settings)), (5, "^^^^^^U")),
            Segment("PV1", (1, "1"), (2, "U"), (3, Components(claim.Unit, null, claim.Chair))),
            Segment("OBR", (1, "1"), (3, Components(OrderNumber(claim), Application)), (4, service), (7, Time(claim.Observed)), (25, claim.Status == Final ? Final : "C")),
            .. notes.OfType<string>().Select((text, i) => Segment("NTE", (1, $"{i + 1}"), (3, Escape(text)))),
            .. observations,
        ];
        return string.Concat(segments.Select(segment => segment + '\r'));
    }

    private static (string Service, string? Note, IEnumerable<string> Observations) Cuff(Claim claim, CuffFact reading)
    {
        (string Code, double? MmHg)[] pressures =
        [
            ("8480-6^Systolic blood pressure^LN^150021^MDC_PRESS_BLD_NONINV_SYS^MDC", reading.SystolicMmHg),
            ("8462-4^Diastolic blood pressure^LN^150022^MDC_PRESS_BLD_NONINV_DIA^MDC", reading.DiastolicMmHg),
        ];
        return (
            "85354-9^Blood pressure panel^LN",
            reading.Doubt is null ? null : $"Measured by cuff, and left out of EdgeIdh's estimate: {reading.Doubt}",
            pressures.Where(each => each.MmHg is not null).Select((each, i) =>
                Observation(claim, i, "NM", each.Code, each.MmHg!.Value.ToString("0.##", CultureInfo.InvariantCulture), "mm[Hg]^mmHg^UCUM")));
    }

    private static (string Service, string? Note, IEnumerable<string> Observations) Alarm(Claim claim, AlarmFact alarm)
    {
        (string Code, string Name, string? Value)[] parts = [("alarm", "Alarm", alarm.Alarm), ("alarm_state", "Alarm state", alarm.State), ("alarm_priority", "Alarm priority", alarm.Priority)];
        return (
            Components("alarm", "Change of an alarm", OwnCodes),
            alarm.Reason,
            parts.Where(part => part.Value is not null).Select((part, i) =>
                Observation(claim, i, "CWE", Components(part.Code, part.Name, OwnCodes), Components(part.Value, null, OwnCodes), unit: "")));
    }

    private static string Observation(Claim claim, int index, string type, string code, string value, string unit) =>
        Segment("OBX", (1, $"{index + 1}"), (2, type), (3, code), (5, value), (6, unit), (11, claim.Status), (14, Time(claim.Observed)));

    /// <summary>A session with no code stands for its patient, under an authority that no real code has.</summary>
    private static string Patient(Claim claim, Hl7Settings settings) => claim.PatientCode is { } code
        ? Components(code, null, null, settings.PatientAuthority ?? claim.Unit, "PI")
        : Components(claim.Session, null, null, $"{Application}_SESSION", "U");

    /// <summary>The same for a result and its retraction, and again if a restored store sends it anew.</summary>
    private static string OrderNumber(Claim claim) =>
        Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes($"{claim.Unit}/{claim.Chair}/{claim.Session}/{claim.Result}/{claim.PatientCode}")))[..IdChars];

    private static string Time(DateTimeOffset time) => time.UtcDateTime.ToString("yyyyMMddHHmmss'+0000'", CultureInfo.InvariantCulture);

    private static string Segment(string name, params (int Number, string Text)[] fields) =>
        string.Join('|', Enumerable.Range(1, fields[^1].Number).Select(number => Array.Find(fields, field => field.Number == number).Text).Prepend(name));

    private static string Components(params string?[] texts) => string.Join('^', texts.Select(Escape));

    /// <summary>In one pass, so that no backslash is escaped twice. Control characters would end a segment or a frame.</summary>
    private static string Escape(string? text) => string.Concat((text ?? "").Select(c => c switch
    {
        '|' => @"\F\",
        '^' => @"\S\",
        '~' => @"\R\",
        '&' => @"\T\",
        '\\' => @"\E\",
        < ' ' or '\x7F' => $@"\X{(int)c:X2}\",
        _ => $"{c}",
    }));
}
