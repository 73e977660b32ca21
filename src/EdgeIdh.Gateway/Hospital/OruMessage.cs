using System.Security.Cryptography;
using System.Text;
using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using static EdgeIdh.Formats.Hl7.Hl7Text;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>One result as an HL7 v2.6 ORU^R01.</summary>
internal sealed class OruMessage(ClaimedMessage claimed, Hl7Settings settings)
{
    /// <summary>The longest MSH-10 that receivers of older versions take.</summary>
    public const int IdChars = 20;

    private const string Application = "EDGEIDH";

    private HospitalMessage Message => claimed.Message;

    private ChairId Chair => claimed.Session.Chair;

    private bool IsReal => SourceKinds.IsReal(claimed.Session.SourceKind);

    private string Observed => Time(claimed.Content.Observed ?? Message.Queued);

    /// <summary>The same text at every try, while the settings are the same.</summary>
    public string Write()
    {
        OruContent content = claimed.Content;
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

    private IEnumerable<string> Notes(OruContent content)
    {
        if (!IsReal)
            yield return "Simulated or replayed. Not for a patient's record.";
        if (Message.IsRetraction)
            yield return "Withdrawn: entered in error, or not this patient's.";
        else if (!string.IsNullOrWhiteSpace(content.Note))
            yield return content.Note;
    }

    // OBX-11 is F for a final result, and W for "post the original as wrong".
    private string ObservationSegment(OruObservation observation, int index) => Segment(
        "OBX",
        (1, $"{index + 1}"),
        (2, observation.Type),
        (3, observation.Code),
        (5, observation.Value),
        (6, observation.Unit),
        (11, Message.IsRetraction ? "W" : "F"),
        (14, Observed));
}
