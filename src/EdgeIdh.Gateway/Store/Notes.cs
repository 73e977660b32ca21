using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <summary>Something that the gateway itself has to store. No chair will send it again, so it waits for a store that is down.</summary>
internal interface INote
{
    void Store(Connection db);
}

/// <param name="Info">Null to forget the chair.</param>
internal sealed record ChairNote(ChairId Id, RawJson? Info) : INote
{
    public void Store(Connection db)
    {
        if (Info is null)
            db.Execute($"delete from chairs where unit = {Id.Unit} and chair = {Id.Chair}");
        else
            db.Execute($"insert into chairs (unit, chair, info) values ({Id.Unit}, {Id.Chair}, {Info}) on conflict (unit, chair) do update set info = excluded.info");
    }
}

/// <summary>A line of the alarm log: a change of an alarm, or of what can quiet one.</summary>
/// <param name="Alarm">Null for a pause or a new limit.</param>
internal sealed record AlarmEntry(
    long Id, DateTimeOffset Time, string Unit, string Chair, string? Session, double? TimeS, string? Alarm, string? Priority, string State, string Reason, string? By) : INote
{
    /// <returns>Null for an event that has no place in the log.</returns>
    public static AlarmEntry? Of(ChairId chair, string? session, DateTimeOffset time, SessionEvent happened)
    {
        double? timeS = double.IsFinite(happened.TimeS) ? happened.TimeS : null;
        AlarmEntry Entry(string state, string reason) =>
            new(Id: 0, time, chair.Unit, chair.Chair, session, timeS, Alarm: null, Priority: null, state, reason, happened.By);

        return happened switch
        {
            AlarmChanged alarm => Entry(alarm.State.Name(), alarm.Reason ?? "") with { Alarm = alarm.Name, Priority = alarm.Priority.Name() },
            LimitChanged limit => Entry("limit_changed", $"The low limit was set to {limit.SystolicMmHg:0.#} mmHg."),
            AudioPaused { DurationS: > 0 } pause => Entry("paused", $"The sound was paused for {pause.DurationS:0} s."),
            AudioPaused => Entry("paused", "The pause was ended."),
            _ => null,
        };
    }

    public void Store(Connection db) => db.Execute($"""
        insert into alarm_log (time_ms, unit, chair, session, time_s, alarm, priority, state, reason, by_whom)
        values ({Time}, {Unit}, {Chair}, {Session}, {TimeS}, {Alarm}, {Priority}, {State}, {Reason}, {By})
        """);
}
