using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;

namespace EdgeIdh.Gateway.Store;

/// <param name="Complete">It has ended, and nothing of it is missing or in conflict.</param>
/// <param name="Lost">How many of its messages the chair no longer had.</param>
/// <param name="Conflicts">How many came under a number that other content had taken. Both are kept.</param>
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
    long Conflicts)
{
    public static SessionView Of(StoredSession stored) => new(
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
        stored.Conflicts);
}

/// <summary>Reads sessions and alarms for the API.</summary>
internal sealed class History(Database database)
{
    /// <summary>Newest first.</summary>
    public async Task<Page<SessionView>> SessionsAsync(
        Filter filter, string? patientCode, string? after, int limit, CancellationToken cancellation)
    {
        Page<StoredSession> page =
            await database.ReadAsync(db => SessionTable.Page(db, filter, patientCode, after, limit), cancellation);
        return new Page<SessionView>([.. page.Items.Select(SessionView.Of)], page.Next);
    }

    /// <exception cref="NotFoundException">There is no such session.</exception>
    public Task<SessionView> SessionAsync(ChairId chair, string session, CancellationToken cancellation) =>
        database.ReadAsync(db => SessionView.Of(SessionTable.Get(db, chair, session)), cancellation);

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
}
