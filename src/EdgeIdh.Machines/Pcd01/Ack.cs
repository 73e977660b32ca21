using EdgeIdh.Formats.Hl7;
using static EdgeIdh.Formats.Hl7.Hl7Text;

namespace EdgeIdh.Machines.Pcd01;

public enum AckCode
{
    /// <summary>AA: it is on disk.</summary>
    Accepted,

    /// <summary>AE: something in it is wrong, so sending it again will not help.</summary>
    Error,

    /// <summary>AR: it cannot be taken now, or not from this sender.</summary>
    Rejected,
}

/// <param name="Remark">What was wrong or was skipped. It never quotes the message.</param>
public sealed record Ack(AckCode Code, string? Remark = null)
{
    private const string Receiver = "EDGEIDH";
    private const int LongestEcho = 199;

    /// <param name="header">Of the message that it answers; null if that could not be read.</param>
    public string ToHl7(Hl7Segment? header, DateTimeOffset now)
    {
        string code = Code switch
        {
            AckCode.Accepted => "AA",
            AckCode.Error => "AE",
            _ => "AR",
        };
        string id = Guid.NewGuid().ToString("N")[..20];
        string ownHeader = Segment(
            "MSH",
            (2, EncodingCharacters),
            (3, Receiver),
            (5, Echo(header, 3)),
            (6, Echo(header, 4)),
            (7, Time(now)),
            (9, "ACK^R01^ACK"),
            (10, id),
            (11, "P"),
            (12, "2.6"));
        return ownHeader + Segment("MSA", (1, code), (2, Echo(header, 10)), (3, Escape(Remark)));
    }

    private static string Echo(Hl7Segment? header, int field)
    {
        string[] components = header?.Components(field) ?? [];
        return Components([.. components.Take(3).Select(text => string.Concat(text.Take(LongestEcho)))]);
    }
}
