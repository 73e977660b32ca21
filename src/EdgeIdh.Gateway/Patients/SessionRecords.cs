using EdgeIdh.Gateway.Store;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Gateway.Patients;

/// <summary>
/// Lists a unit's sessions with their summaries. One that was both recorded and imported is listed once. A chair's
/// history, the patients' pages and the quality figures all rest on this.
/// </summary>
/// <param name="zone">The unit's, in which days begin and an imported table gives its dates.</param>
/// <param name="now">The time by which a session is over or not.</param>
internal sealed class SessionRecords(Connection db, TimeZoneInfo zone, DateTimeOffset now)
{
    /// <summary>How far from its noon, UTC, a moment of some date can be, in any zone.</summary>
    public static readonly TimeSpan DateDoubt = TimeSpan.FromHours(26);

    // Enough for any zone, and for a twin that is dated a day apart.
    private const int MarginDays = 2;

    /// <summary>Whether a session that is still open gets its summary so far.</summary>
    public bool SumsUpOpen { get; init; }

    /// <summary>Oldest first.</summary>
    /// <param name="codes">Null for everybody's, and those with no code.</param>
    public List<SessionRecord> On(Days days, string unit, IReadOnlyList<string>? codes = null)
    {
        long fromMs = MidnightMs(days.From, -MarginDays);
        long toMs = MidnightMs(days.To, 1 + MarginDays);
        var span = new SessionSpan(unit, fromMs, toMs, codes);
        List<SummarisedSession> stored =
            SummaryTable.Completed(db, SummaryTable.Between(db, span), session => SumsUpOpen || session.IsOverAt(now));
        ILookup<string?, SessionRecord> recorded = stored.Select(RecordOf).ToLookup(each => each.PatientCode);
        ILookup<string?, SessionRecord> imported =
            ImportTable.Between(db, span).Select(RecordOf).ToLookup(each => each.PatientCode);

        IEnumerable<string?> patients = recorded.Concat(imported).Select(own => own.Key).Distinct();
        IEnumerable<SessionRecord> all = patients.SelectMany(code => Joined(recorded[code], [.. imported[code]]));
        return [.. all.Where(session => days.Contain(session.Date)).OrderBy(session => session.Time)];
    }

    private static long MidnightMs(DateOnly date, int daysLater)
    {
        int daysSince1970 = date.DayNumber + daysLater - DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;
        return daysSince1970 * TimeSpan.MillisecondsPerDay;
    }

    private static List<SessionRecord> Joined(IEnumerable<SessionRecord> recorded, List<SessionRecord> imported)
    {
        List<SessionRecord> all = [];
        foreach (SessionRecord session in recorded)
        {
            int twin = session is { IsReal: true, IsOver: true } ? IndexOfTwin(session, imported) : -1;
            if (twin < 0)
            {
                all.Add(session);
                continue;
            }

            all.Add(session with { Summary = session.Summary?.JoinedWith(imported[twin].Summary!) });
            imported.RemoveAt(twin);
        }

        return [.. all, .. imported];
    }

    private static int IndexOfTwin(SessionRecord session, List<SessionRecord> imported)
    {
        int ofSameDate = imported.FindIndex(each => each.Date == session.Date);
        return ofSameDate >= 0 ? ofSameDate : imported.FindIndex(each => HasSameReadings(session, each));
    }

    /// <summary>The same two pressures give a session away, even if the gateway's zone is not the table's.</summary>
    private static bool HasSameReadings(SessionRecord session, SessionRecord imported) =>
        (session.Time - imported.Time).Duration() <= DateDoubt
        && session.Summary is { } own
        && own.LowestMmHg == imported.Summary!.LowestMmHg
        && own.HighestMmHg == imported.Summary.HighestMmHg
        && own.LowestMmHg < own.HighestMmHg;

    private static SessionRecord RecordOf((string Code, ImportedSession Session) imported) =>
        new(imported.Code, imported.Session.Date, SessionState.Imported, imported.Session.Figures())
        {
            Time = imported.Session.Day,
        };

    private SessionRecord RecordOf(SummarisedSession summarised)
    {
        (StoredSession stored, SessionFigures? figures) = summarised;
        return new SessionRecord(stored.PatientCode, Days.DateOf(stored.Started, zone), StateOf(stored), figures)
        {
            Stored = stored,
            Time = stored.Started,
        };
    }

    private SessionState StateOf(StoredSession session)
    {
        if (session.Ended is null)
            return session.IsAbandonedAt(now) ? SessionState.Abandoned : SessionState.Open;
        return session.IsComplete ? SessionState.Ended : SessionState.Incomplete;
    }
}
