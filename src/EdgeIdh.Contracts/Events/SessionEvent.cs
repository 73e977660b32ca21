using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Commands;
using EdgeIdh.Contracts.Measurements;

namespace EdgeIdh.Contracts.Events;

/// <summary>Something that happened once.</summary>
/// <param name="Type">Its published <c>type</c>.</param>
public abstract record SessionEvent(double TimeS, string Type) : Output(TimeS)
{
    /// <summary>Who caused it, if a command said.</summary>
    public string? By { get; init; }
}

public sealed record SessionStarted(string? PatientCode, AccessType Access, int HistorySessions = 0) : SessionEvent(0, "session")
{
    public override Field[] Fields() =>
        [new("time_s", TimeS), new("state", "started"), new("patient_code", PatientCode), new("access", Access.Name()), new("history_sessions", HistorySessions), new("by", By)];
}

/// <summary>The code was corrected, or the history came late. The whole session is this patient's, whatever code it had.</summary>
public sealed record PatientRestated(double TimeS, string? PatientCode, int HistorySessions) : SessionEvent(TimeS, "patient")
{
    public override Field[] Fields() => [new("time_s", TimeS), new("patient_code", PatientCode), new("history_sessions", HistorySessions), new("by", By)];
}

/// <summary>One for each method, as the session ends.</summary>
public sealed record MethodAccounted(double TimeS, MethodStatus Status) : SessionEvent(TimeS, "method")
{
    public override Field[] Fields() =>
        [new("time_s", TimeS), new("method", Status.Method.Name()), new("status", Status.Ran ? "ran" : "unavailable"), new("reason", Status.Reason), new("by", By)];
}

public sealed record SessionResumed(double TimeS) : SessionEvent(TimeS, "session")
{
    public override Field[] Fields() => [new("time_s", TimeS), new("state", "resumed"), new("by", By)];
}

public sealed record SessionEnded(double TimeS) : SessionEvent(TimeS, "session")
{
    public override Field[] Fields() => [new("time_s", TimeS), new("state", "ended"), new("by", By)];
}

/// <summary>A reading's verdict. It comes again, with the same number, if a nurse's word changes it.</summary>
public sealed record CuffJudged(CuffVerdict Verdict) : SessionEvent(Verdict.Reading.TimeS, "cuff")
{
    public override Field[] Fields() =>
    [
        new("time_s", TimeS),
        new("systolic_mmhg", Verdict.Reading.SystolicMmHg),
        new("line_mmhg", Verdict.LineMmHg),
        new("verdict", Verdict.Verdict.Name()),
        new("rule", Verdict.Rule),
        new("gradient", Verdict.Gradient),
        new("residual_mmhg", Verdict.ResidualMmHg),
        new("r2", Verdict.R2),
        new("estimate_mmhg", Verdict.EstimateMmHg),
        new("reason", Verdict.Reason),
        new("diastolic_mmhg", Verdict.Reading.DiastolicMmHg),
        new("reading", Verdict.Number),
        new("override", Verdict.Override?.Name()),
        new("by", By),
    ];
}

public sealed record AlarmChanged(double TimeS, Alarm Alarm, AlarmPriority Priority, AlarmState State, string Reason) : SessionEvent(TimeS, "alarm")
{
    public override Field[] Fields() =>
        [new("time_s", TimeS), new("alarm", Alarm.Name()), new("priority", Priority.Name()), new("state", State.Name()), new("reason", Reason), new("by", By)];
}

public sealed record ActionNoted(double TimeS, NurseAction Action, string? Note, double? VolumeMl) : SessionEvent(TimeS, "action")
{
    public override Field[] Fields() =>
        [new("time_s", TimeS), new("action", Action.Name()), new("note", Note), new("volume_ml", VolumeMl), new("by", By)];
}

public sealed record LimitChanged(double TimeS, double SystolicMmHg) : SessionEvent(TimeS, "limits")
{
    public override Field[] Fields() => [new("time_s", TimeS), new("systolic_mmhg", SystolicMmHg), new("by", By)];
}

public sealed record AudioPaused(double TimeS, double DurationS) : SessionEvent(TimeS, "pause_audio")
{
    public override Field[] Fields() => [new("time_s", TimeS), new("duration_s", DurationS), new("by", By)];
}
