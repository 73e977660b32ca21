using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Gateway.Store;

/// <summary>Alarms as episodes, just as a session's summary counts them.</summary>
internal static class StoredAlarms
{
    /// <summary>In the order that they were raised. Of a session that has gone, the log's lines are left.</summary>
    public static IReadOnlyList<AlarmEpisode> Of(Connection db, ChairId chair, string session)
    {
        if (SessionTable.Find(db, chair, session) is not { } stored)
            return FromLines(AlarmLogTable.OfSession(db, chair, session));

        // Rows of features matter only in telling which alarms came of a withdrawn reading.
        bool hasSlip = StoredReadings.All(db, stored.Id).Exists(reading => reading.Latest.IsWithdrawn);
        var tally = new FigureTally();
        List<StoredMessage> messages =
            hasSlip ? MessageTable.Outline(db, stored.Id) : MessageTable.EventPayloads(db, stored.Id);
        SessionStory.Tell(db, stored, messages, tally);
        return tally.Alarms();
    }

    /// <param name="lines">Of one chair, oldest first.</param>
    public static IReadOnlyList<AlarmEpisode> FromLines(IEnumerable<AlarmEntry> lines)
    {
        var tally = new FigureTally();
        foreach (AlarmEntry line in lines)
        {
            if (ChangeIn(line) is { } change)
                tally.Add(change, line.Time);
        }

        return tally.Alarms();
    }

    /// <returns>Null for a line that is no change of an alarm.</returns>
    public static AlarmChanged? ChangeIn(AlarmEntry line)
    {
        if (line.Alarm is null || Names.Find<AlarmState>(line.State) is not { } state)
            return null;

        AlarmPriority priority = Names.Find<AlarmPriority>(line.Priority ?? "") ?? AlarmPriority.High;
        return new AlarmChanged(line.TimeS ?? double.NaN, line.Alarm, priority, state, line.Reason)
        {
            By = line.By,
            Withdrawn = line.Withdrawn,
        };
    }
}
