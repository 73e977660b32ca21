using System.Globalization;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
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
public sealed record Ack(AckCode Code, string? Remark = null);

/// <summary>Writes PCD-01: the receiver's acknowledgement, and a simulated machine's report.</summary>
public static class Pcd01Text
{
    private const string Receiver = "EDGEIDH";
    private const int LongestEcho = 199;

    /// <param name="header">Of the message that it answers; null if that could not be read.</param>
    public static string Acknowledgement(Hl7Segment? header, Ack ack, DateTimeOffset now)
    {
        string Echo(int field) => Components([.. (header?.Components(field) ?? []).Take(3).Select(text => string.Concat(text.Take(LongestEcho)))]);

        string code = ack.Code switch
        {
            AckCode.Accepted => "AA",
            AckCode.Error => "AE",
            _ => "AR",
        };
        string id = Guid.NewGuid().ToString("N")[..20];
        return Segment("MSH", (2, EncodingCharacters), (3, Receiver), (5, Echo(3)), (6, Echo(4)), (7, Time(now)), (9, "ACK^R01^ACK"), (10, id), (11, "P"), (12, "2.6"))
            + Segment("MSA", (1, code), (2, Echo(10)), (3, Escape(ack.Remark)));
    }

    /// <summary>A message marked as a test. Like a real machine's, it repeats the last reading.</summary>
    public static string SimulatedReport(string sender, long number, MachineReport report)
    {
        MachineValues values = report.Values ?? new MachineValues();
        MachineReading? cuff = report.Reading;
        (string Code, double? Value, string Unit, DateTimeOffset? Time)[] rows =
        [
            ("150021^MDC_PRESS_BLD_NONINV_SYS^MDC", cuff?.SystolicMmHg, "266016^MDC_DIM_MMHG^MDC", cuff?.Time),
            ("150022^MDC_PRESS_BLD_NONINV_DIA^MDC", cuff?.DiastolicMmHg, "266016^MDC_DIM_MMHG^MDC", cuff?.Time),
            ("149546^MDC_PULS_RATE_NON_INV^MDC", cuff?.PulseBpm, "264864^MDC_DIM_BEAT_PER_MIN^MDC", cuff?.Time),
            ("159028^MDC_HDIALY_UF_TARGET_VOL_TO_REMOVE^MDC", values.UfGoalMl, "mL^mL^UCUM", null),
            ("^MDC_HDIALY_UF_ACTUAL_REMOVED_VOL^MDC", values.UfRemovedMl, "mL^mL^UCUM", null),
            ("^MDC_HDIALY_UF_RATE^MDC", values.UfRateMlH, "mL/h^mL/h^UCUM", null),
            ("^MDC_HDIALY_BLD_PUMP_BLOOD_FLOW_RATE^MDC", values.BloodFlowMlMin, "mL/min^mL/min^UCUM", null),
            ($"{ObservationCodes.OwnBloodVolume}^Blood volume^99EDGEIDH", values.BloodVolumePercent, "%^%^UCUM", null),
            ($"{ObservationCodes.OwnInTreatment}^In treatment^99EDGEIDH", Field.Flag(values.InTreatment), "", null),
        ];
        IEnumerable<string> observations = rows.Where(row => row.Value is not null).Select((row, index) => Segment(
            "OBX",
            (1, $"{index + 1}"),
            (2, "NM"),
            (3, row.Code),
            (5, row.Value!.Value.ToString("0.#", CultureInfo.InvariantCulture)),
            (6, row.Unit),
            (11, "R"),
            (14, Time(row.Time ?? report.Time))));

        string sentAt = Time(report.Time);
        return Segment("MSH", (2, EncodingCharacters), (3, Escape(sender)), (7, sentAt), (9, "ORU^R01^ORU_R01"), (10, $"{number}"), (11, "T"), (12, "2.6"))
            + Segment("OBR", (1, "1"), (4, "182777000^monitoring of patient^SCT"), (7, sentAt))
            + string.Concat(observations);
    }
}
