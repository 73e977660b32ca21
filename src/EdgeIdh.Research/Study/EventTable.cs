using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Contracts.Study;

namespace EdgeIdh.Research.Study;

/// <summary>What happened in each session. No row says who did it, or holds text that somebody typed.</summary>
internal static class EventTable
{
    public static TableDefinition<SessionEvent> Define() => new TableDefinition<SessionEvent>("events")
        .Number("time_s", row => row.TimeS, "From the session's start. A reading before dialysis is at 0 or less.")
        .Text("type", row => row.Type, "cuff, action, symptom, alarm, limits or study. Nothing withdrawn is here.")
        .Text("name", NameOf, "Which action, symptom or alarm it was; a reading's verdict; or the step in a study.")
        .Number("systolic_mmhg", SystolicOf, "A reading's systolic pressure, or the patient's new limit.")
        .Number("diastolic_mmhg", row => (row as CuffJudged)?.DiastolicMmHg, "A reading's diastolic pressure.")
        .Number("pulse_bpm", row => (row as CuffJudged)?.PulseBpm, "The pulse that the cuff measured.")
        .Number("volume_ml", row => (row as ActionNoted)?.VolumeMl, "The volume that an action gave.")
        .Text("state", row => (row as AlarmChanged)?.State.Name(), "Of an alarm: raised, acknowledged or cleared.")
        .Text("priority", row => (row as AlarmChanged)?.Priority.Name(), "Of an alarm: low, medium or high.");

    private static string? NameOf(SessionEvent happened) => happened switch
    {
        CuffJudged reading => reading.Verdict.Name(),
        ActionNoted action => action.Action.Name(),
        SymptomNoted symptom => symptom.Symptom.Name(),
        AlarmChanged alarm => alarm.Name,
        StudyChanged study => study.Step.Name(),
        _ => null,
    };

    private static double? SystolicOf(SessionEvent happened) => happened switch
    {
        CuffJudged reading => reading.SystolicMmHg,
        LimitChanged limit => limit.SystolicMmHg,
        _ => null,
    };
}
