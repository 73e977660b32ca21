using EdgeIdh.Contracts.Alarms;

namespace EdgeIdh.Reports.Clinical;

/// <param name="Time">By the chair's clock, if a chair sent it.</param>
/// <param name="IsWithdrawn">A nurse has said that it was never measured.</param>
/// <param name="Doubt">Why the cuff rules left it out of their fit, if they did. It is a measurement all the same.</param>
public sealed record CuffFact(double TimeS, DateTimeOffset? Time, int Number, double SystolicMmHg, double? DiastolicMmHg, bool IsWithdrawn, string? Doubt)
{
    /// <returns>Null if the members are not those of a reading.</returns>
    public static CuffFact? Of(Members cuff) => cuff.Number("systolic_mmhg") is { } systolic && cuff.Number("reading") is { } number
        ? new(cuff.Number("time_s") ?? 0, cuff.Time, (int)number, systolic, cuff.Number("diastolic_mmhg"), cuff.Text("override") == "withdraw", cuff.Text("verdict") == "rejected" ? cuff.Text("reason") : null)
        : null;
}

public sealed record AlarmFact(double TimeS, DateTimeOffset? Time, string Alarm, string? Priority, string State, string? Reason)
{
    /// <returns>Null if the members are not those of an alarm's change.</returns>
    public static AlarmFact? Of(Members alarm) => alarm.Text("alarm") is { } name && alarm.Text("state") is { } state
        ? new(alarm.Number("time_s") ?? 0, alarm.Time, name, alarm.Text("priority"), state, alarm.Text("reason"))
        : null;
}

public sealed record TrendFact(double TimeS, DateTimeOffset? Time, double? HeartRateBpm, double? EstimateMmHg, double? Risk, double? CuffRisk);
