using System.Globalization;

namespace EdgeIdh.Tests.Machines;

/// <summary>PCD-01 messages, written out by hand so that they share no code with the product's writer.</summary>
internal static class Oru
{
    public const string PatientName = "Zzyzx";

    public static string Message(string sender, DateTimeOffset sentAt, params string[] segments) => Message(sender, Time(sentAt), segments);

    public static string Message(string sender, string sentAt, params string[] segments) => string.Join(
        '\r',
        [
            $@"MSH|^~\&|{sender}|WARD|||{sentAt}||ORU^R01^ORU_R01|m{sentAt}|P|2.6",
            $"PID|||123^^^H^MR||{PatientName}^Quux||19500101|F",
            $"OBR|1|||182777000^monitoring of patient^SCT|||{sentAt}",
            .. segments,
        ]);

    public static string Row(string code, object value, string unit, string time = "", string path = "", string status = "R", string device = "") =>
        FormattableString.Invariant($"OBX|1|NM|{code}|{path}|{value}|{unit}|||||{status}|||{time}||||{device}");

    public static string Cuff(double systolic, double diastolic, DateTimeOffset? takenAt = null, double pulse = 70)
    {
        string time = takenAt is { } at ? Time(at) : "";
        return string.Join(
            '\r',
            Row("150021^MDC_PRESS_BLD_NONINV_SYS^MDC", systolic, "266016^MDC_DIM_MMHG^MDC", time),
            Row("150022^MDC_PRESS_BLD_NONINV_DIA^MDC", diastolic, "266016^MDC_DIM_MMHG^MDC", time),
            Row("149546^MDC_PULS_RATE_NON_INV^MDC", pulse, "264864^MDC_DIM_BEAT_PER_MIN^MDC", time));
    }

    public static string Fluid(double removedMl, double rateMlH = 700, double goalMl = 2800) => string.Join(
        '\r',
        Row("159028^MDC_HDIALY_UF_TARGET_VOL_TO_REMOVE^MDC", goalMl, "ml^ml^UCUM"),
        Row("^MDC_HDIALY_UF_ACTUAL_REMOVED_VOL^MDC", removedMl, "ml^ml^UCUM"),
        Row("^MDC_HDIALY_UF_RATE^MDC", rateMlH, "ml/h^ml/h^UCUM"));

    public static string Time(DateTimeOffset time) => time.ToString("yyyyMMddHHmmss.fffzzz", CultureInfo.InvariantCulture).Replace(":", "");
}
