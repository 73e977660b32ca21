using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Gateway.Store;

/// <summary>Tells all that the store has of a session, in the order that its report and its summary share.</summary>
internal static class SessionStory
{
    public static SessionFigures Figures(Connection db, StoredSession session)
    {
        var tally = new FigureTally();
        Tell(db, session, MessageTable.Outline(db, session.Id), tally);
        return tally.Figures();
    }

    /// <param name="messages">Its events, and as many of its rows as the listener needs, by number.</param>
    public static void Tell(
        Connection db, StoredSession session, IEnumerable<StoredMessage> messages, ISessionListener listener)
    {
        // The log is read first, so a line that comes meanwhile is not taken for the gateway's own.
        List<AlarmEntry> lines = AlarmLogTable.OfSession(db, session.Chair, session.Session);
        HashSet<(string Alarm, AlarmState State, double TimeS)> toldByChair = [];
        foreach (StoredMessage message in messages)
        {
            if (message.Decode() is not { } decoded)
                continue;

            if (decoded.Event is null)
                listener.AddFeatures(message.Fields(), decoded.Time);
            else
                listener.Add(decoded.Event, decoded.Time);
            if (decoded.Event is AlarmChanged change)
                toldByChair.Add((change.Name, change.State, change.TimeS));
        }

        foreach (StoredEvent amendment in TreatmentTable.Amendments(db, session.Id))
            listener.Add(amendment.Event, amendment.Time);

        // What happened while the station could not see the chair belongs to the record too.
        foreach (AlarmEntry line in lines.OrderBy(line => line.Id))
        {
            AlarmChanged? change = StoredAlarms.ChangeIn(line);
            if (change is null || toldByChair.Contains((change.Name, change.State, change.TimeS)))
                continue;

            double timeS = line.TimeS ?? (line.Time - session.Started).TotalSeconds;
            listener.AddGatewayAlarm(change with { TimeS = timeS }, line.Time);
        }
    }
}
