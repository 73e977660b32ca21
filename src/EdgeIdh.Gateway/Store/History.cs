using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Reports.Summaries;

namespace EdgeIdh.Gateway.Store;

/// <param name="Complete">It has ended, and nothing of it is missing or in conflict.</param>
/// <param name="Lost">How many of its messages the chair no longer had.</param>
/// <param name="Conflicts">How many came under a number that other content had taken. Both are kept.</param>
/// <param name="Summary">So far, if it is open. Null while very many wait to be summed up.</param>
internal sealed record SessionView(
    string Unit,
    string Chair,
    string Session,
    DateTimeOffset Started,
    DateTimeOffset? Ended,
    double DurationS,
    string? PatientCode,
    string? Access,
    string? SourceKind,
    long StoredSeq,
    bool Complete,
    long Lost,
    long Conflicts,
    SessionFigures? Summary)
{
    /// <summary>Its recording is on the gateway.</summary>
    public bool Recording { get; init; }

    /// <summary>In the order given.</summary>
    public static List<SessionView> Of(Connection db, IReadOnlyList<StoredSession> sessions) => SummaryTable
        .Completed(db, SummaryTable.Of(db, sessions), isWanted: _ => true)
        .ConvertAll(each => Of(each.Session, each.Figures));

    private static SessionView Of(StoredSession stored, SessionFigures? summary) => new(
        stored.Chair.Unit,
        stored.Chair.Chair,
        stored.Session,
        stored.Started,
        stored.Ended,
        stored.DurationS,
        stored.PatientCode,
        stored.Access,
        stored.SourceKind,
        stored.StoredSeq,
        stored.IsComplete,
        stored.Lost,
        stored.Conflicts,
        summary);
}

/// <summary>Reads sessions and alarms for the API.</summary>
internal sealed class History(GatewaySettings settings, Database database)
{
    /// <summary>Newest first.</summary>
    public Task<Page<SessionView>> SessionsAsync(
        Filter filter, string? patientCode, string? after, int limit, CancellationToken cancellation)
    {
        return database.ReadAsync(Read, cancellation);

        Page<SessionView> Read(Connection db)
        {
            Page<StoredSession> page = SessionTable.Page(db, filter, patientCode, after, limit);
            return new Page<SessionView>(ViewsOf(db, page.Items), page.Next);
        }
    }

    /// <exception cref="NotFoundException">There is no such session.</exception>
    public Task<SessionView> SessionAsync(ChairId chair, string session, CancellationToken cancellation) =>
        database.ReadAsync(db => ViewsOf(db, [SessionTable.Get(db, chair, session)])[0], cancellation);

    /// <summary>A session's features or events, by <c>seq</c>.</summary>
    /// <exception cref="NotFoundException">There is no such session.</exception>
    public Task<Page<RawJson>> MessagesAsync(
        ChairId chair, string session, Topic topic, long afterSeq, int limit, CancellationToken cancellation)
    {
        return database.ReadAsync(Read, cancellation);

        Page<RawJson> Read(Connection db)
        {
            long id = SessionTable.Get(db, chair, session).Id;
            Page<StoredMessage> page = MessageTable.Page(db, id, topic, afterSeq, limit);
            return new Page<RawJson>([.. page.Items.Select(message => message.Payload)], page.Next);
        }
    }

    /// <summary>Newest first.</summary>
    public Task<Page<AlarmEntry>> AlarmsAsync(
        Filter filter, string? after, int limit, CancellationToken cancellation) =>
        database.ReadAsync(db => AlarmLogTable.Page(db, filter, after, limit), cancellation);

    private List<SessionView> ViewsOf(Connection db, IReadOnlyList<StoredSession> sessions) =>
        SessionView.Of(db, sessions).ConvertAll(view => view with { Recording = HasRecording(view) });

    private bool HasRecording(SessionView view) =>
        new ChairFiles(settings.DataPath, new ChairId(view.Unit, view.Chair)).FindRecording(view.Session) is not null;
}
