using EdgeIdh.Contracts;
using EdgeIdh.Contracts.Alarms;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Gateway.Store;

/// <summary>What came of the last try at telling one receiver.</summary>
/// <param name="Failure">Null if it was delivered.</param>
internal sealed record AlarmPost(int Receiver, string Name, DateTimeOffset Time, string? Failure);

/// <summary>One alarm, from when it was raised until it cleared.</summary>
internal sealed record AlarmRow
{
    /// <summary>Of the line of the log that raised it.</summary>
    public required long Id { get; init; }

    public required DateTimeOffset Time { get; init; }

    public required string Unit { get; init; }

    public required string Chair { get; init; }

    public required string? Session { get; init; }

    /// <summary>False once the session has been erased or has expired. The log outlasts it.</summary>
    public required bool SessionStored { get; init; }

    public required double? TimeS { get; init; }

    public required string Alarm { get; init; }

    /// <summary>The highest that it reached.</summary>
    public required AlarmPriority Priority { get; init; }

    public required string Reason { get; init; }

    public required bool Answered { get; init; }

    public required string? AnsweredBy { get; init; }

    public required double? ResponseS { get; init; }

    public required bool Ended { get; init; }

    public required double? DurationS { get; init; }

    public required string? EndReason { get; init; }

    public required bool Withdrawn { get; init; }

    public required IReadOnlyList<AlarmPost> Escalations { get; init; }
}

/// <summary>
/// The alarm log with a row for each alarm. The log's lines give the order, and every fact comes from
/// <see cref="StoredAlarms"/>, as the quality figures do.
/// </summary>
internal sealed class AlarmRows(Connection db)
{
    // A chair rounds an event's time and an alarm's since_s apart.
    private const double SlackS = 0.01;

    private readonly Dictionary<(ChairId Chair, string? Session), Dictionary<long, AlarmRow>> _bySession = [];

    /// <summary>Newest first.</summary>
    /// <param name="priority">Null for all.</param>
    public Page<AlarmRow> Page(Filter filter, AlarmPriority? priority, string? after, int limit)
    {
        List<(AlarmRow Row, AlarmEntry Line)> found = [];
        do
        {
            Page<AlarmEntry> lines = AlarmLogTable.Raisings(db, filter, priority, after, limit + 1);
            foreach (AlarmEntry line in lines.Items)
            {
                // Any other line is of an alarm that sounded again.
                if (RowsAround(line).TryGetValue(line.Id, out AlarmRow? row))
                    found.Add((row, line));
            }

            after = lines.Next;
        }
        while (found.Count <= limit && after is not null);

        var page = Paging.PageOf(found, limit, each => Paging.Cursor(each.Line.Time, each.Line.Id));
        return new Page<AlarmRow>([.. page.Items.Select(each => each.Row)], page.Next);
    }

    /// <summary>By the session's clock if both have it, and else by the wall's.</summary>
    private static bool HadBegun(AlarmEpisode episode, double? timeS, DateTimeOffset time) =>
        timeS is { } knownS && double.IsFinite(episode.First.TimeS)
            ? episode.First.TimeS <= knownS + SlackS
            : !(episode.First.Time > time);

    private static double? Finite(double? value) => value is { } known && double.IsFinite(known) ? known : null;

    private static AlarmRow RowOf(
        AlarmEpisode episode, AlarmEntry line, bool isStored, IEnumerable<EscalationPost> posts) =>
        new()
        {
            Id = line.Id,
            Time = episode.First.Time ?? line.Time,
            Unit = line.Unit,
            Chair = line.Chair,
            Session = line.Session,
            SessionStored = isStored,
            TimeS = Finite(episode.First.TimeS),
            Alarm = episode.Name,
            Priority = episode.Priority,
            Reason = line.Reason,
            Answered = episode.Answer is not null,
            AnsweredBy = episode.Answer?.Event.By,
            ResponseS = episode.ResponseS,
            Ended = episode.Cleared is not null,
            DurationS = episode.DurationS,
            EndReason = episode.Cleared?.Event.Reason,
            Withdrawn = episode.IsWithdrawn,
            Escalations = [.. posts.Select(post => new AlarmPost(post.Receiver, post.Name, post.Time, post.Failure))],
        };

    /// <summary>The rows of a line's session, each under the line that first raised it at its priority.</summary>
    private Dictionary<long, AlarmRow> RowsAround(AlarmEntry line)
    {
        (ChairId Chair, string? Session) key = (new ChairId(line.Unit, line.Chair), line.Session);
        if (!_bySession.TryGetValue(key, out Dictionary<long, AlarmRow>? rows))
        {
            rows = RowsOf(key.Chair, key.Session);
            _bySession.Add(key, rows);
        }

        return rows;
    }

    private Dictionary<long, AlarmRow> RowsOf(ChairId chair, string? session)
    {
        List<AlarmEntry> lines = AlarmLogTable.OfSession(db, chair, session);
        IReadOnlyList<AlarmEpisode> episodes =
            session is null ? StoredAlarms.FromLines(lines) : StoredAlarms.Of(db, chair, session);
        bool isStored = session is not null && SessionTable.Find(db, chair, session) is not null;
        ILookup<AlarmEpisode?, StoredEscalation> escalations = EscalationTable.OfSession(db, chair, session).ToLookup(
            spell => episodes.LastOrDefault(
                episode => episode.Name == spell.Alarm && HadBegun(episode, spell.SinceS, spell.Sounding)));

        Dictionary<long, AlarmRow> rows = [];
        foreach (AlarmEpisode episode in episodes)
        {
            bool RaisedIt(AlarmEntry line) =>
                line.Alarm == episode.Name
                && line.State == AlarmState.Raised.Name()
                && line.Priority == episode.Priority.Name()
                && HadBegun(episode, line.TimeS, line.Time)
                && !rows.ContainsKey(line.Id);

            IEnumerable<EscalationPost> posts = escalations[episode].SelectMany(spell => spell.Posts);
            if (lines.Where(RaisedIt).MinBy(line => line.TimeS ?? 0) is { } raising)
                rows[raising.Id] = RowOf(episode, raising, isStored, posts);
        }

        return rows;
    }
}
