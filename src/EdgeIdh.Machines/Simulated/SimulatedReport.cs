using System.Globalization;
using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Measurements;
using EdgeIdh.Machines.Pcd01;
using static EdgeIdh.Formats.Hl7.Hl7Text;

namespace EdgeIdh.Machines.Simulated;

/// <summary>A simulated machine's PCD-01, marked as a test. Like a real one's, it repeats the last reading.</summary>
public static class SimulatedReport
{
    public static string ToHl7(string sender, long number, MachineReport report)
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
        string header = Segment(
            "MSH",
            (2, EncodingCharacters),
            (3, Escape(sender)),
            (7, sentAt),
            (9, "ORU^R01^ORU_R01"),
            (10, $"{number}"),
            (11, "T"),
            (12, "2.6"));
        string order = Segment("OBR", (1, "1"), (4, "182777000^monitoring of patient^SCT"), (7, sentAt));
        return header + order + string.Concat(observations);
    }
}
