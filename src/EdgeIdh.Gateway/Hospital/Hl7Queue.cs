using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Reports.Clinical;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>A queued message that one gateway has claimed, with all that goes into its text.</summary>
/// <param name="Tries">This one included.</param>
/// <param name="WasInDoubt">An earlier try may have arrived.</param>
internal sealed record Claim(
    long Id, string ControlId, string Result, string Status, string? PatientCode, DateTimeOffset Queued, long Tries, bool WasInDoubt,
    string Unit, string Chair, string Session, string? SourceKind, string Type, DateTimeOffset Observed, Members Event);

/// <summary>The waiting messages of this gateway's units. A claim lapses by itself, so any number of gateways can share them, and any may die.</summary>
internal sealed class Hl7Queue(GatewaySettings settings, Database database, TimeProvider time)
{
    private const int MostShown = 100;
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(15);

    // Messages about one result and patient keep their order. Nothing else waits for a message that is refused.
    private static readonly Sql SameResult = $"other.session_id = h.session_id and other.result = h.result and coalesce(other.patient_code, '') = coalesce(h.patient_code, '')";

    private readonly Sql _waiting = $"""
        from hospital_messages h join sessions s on s.id = h.session_id join messages m on m.session_id = h.session_id and m.seq = h.seq
        where h.sent_ms is null {Sql.If(settings.Units.Count > 0, $"and s.unit in ({settings.Units.Aggregate((Sql)$"null", (list, unit) => $"{list}, {unit}")})")}
        """;

    /// <summary>Why the receiver could not be reached at the last try, or null.</summary>
    public string? Failure { get; set; }

    public Task<(long Waiting, bool AnyDue)> CountAsync(CancellationToken cancellation) =>
        database.ReadAsync(db => Count(db) is > 0 and var waiting ? (waiting, Next(db) is not null) : (0, false), cancellation);

    public Task<Hl7State> StateAsync(CancellationToken cancellation) => database.ReadAsync(
        db => new Hl7State(settings.Hl7?.Name, Failure, Count(db), db.Query(
            $"select h.control_id, s.unit, s.chair, s.session, h.seq, h.queued_ms, h.tries, h.failure {_waiting} order by h.id limit {MostShown}",
            row => new WaitingMessage(row.Text(0)!, row.Text(1)!, row.Text(2)!, row.Text(3)!, row.Whole(4)!.Value, row.Time(5)!.Value, row.Whole(6)!.Value, row.Text(7)))),
        cancellation);

    /// <returns>Null if none is due.</returns>
    public Task<Claim?> ClaimAsync(TimeSpan lasts, CancellationToken cancellation) => database.WriteAsync(
        db =>
        {
            // Counting the try is what makes it ours: if another gateway counted it first, no row changes.
            while (Next(db) is { } claim)
            {
                if (db.Execute($"update hospital_messages set tries = {claim.Tries}, in_doubt = 1, due_ms = {time.GetUtcNow() + lasts} where id = {claim.Id} and tries = {claim.Tries - 1}") == 1)
                    return claim;
            }

            return null;
        },
        cancellation);

    public Task AcceptedAsync(Claim claim) =>
        database.WriteAsync(db => db.Execute($"update hospital_messages set sent_ms = {time.GetUtcNow()}, in_doubt = 0, failure = null where id = {claim.Id}"));

    /// <param name="inDoubt">This try may have arrived.</param>
    public Task FailedAsync(Claim claim, string failure, bool inDoubt) => database.WriteAsync(db =>
    {
        inDoubt |= claim.WasInDoubt;
        DateTimeOffset due = time.GetUtcNow().AddSeconds(Math.Min(Math.Pow(2, claim.Tries - 1), LongestWait.TotalSeconds));
        bool isOurs = db.Execute($"update hospital_messages set failure = {failure}, in_doubt = {(inDoubt ? 1 : 0)}, due_ms = {due} where id = {claim.Id} and tries = {claim.Tries}") == 1;

        // It was taken back while it was on its way, and it never arrived: neither message is needed.
        return isOurs && !inDoubt && claim.Status == Oru.Final
            && db.Query($"select min(other.id) from hospital_messages h, hospital_messages other where h.id = {claim.Id} and other.id > h.id and {SameResult}", row => row.Whole(0)) is [{ } retraction]
            ? db.Execute($"delete from hospital_messages where id in ({claim.Id}, {retraction})")
            : 0;
    });

    private long Count(Connection db) => db.Query($"select count(*) {_waiting}", row => row.Whole(0)!.Value).Single();

    // A time too far ahead is from a clock that has since been put back.
    private Claim? Next(Connection db) => db.Query(
        $"""
        select h.id, h.control_id, h.result, h.status, h.patient_code, h.queued_ms, h.tries, h.in_doubt, s.unit, s.chair, s.session, s.source_kind, m.type, coalesce(m.time_ms, h.queued_ms), m.payload
        {_waiting} and (h.due_ms <= {time.GetUtcNow()} or h.due_ms > {time.GetUtcNow() + 2 * LongestWait})
        and not exists (select 1 from hospital_messages other where {SameResult} and other.id < h.id and other.sent_ms is null)
        order by h.due_ms, h.id limit 1
        """,
        row => new Claim(
            row.Whole(0)!.Value, row.Text(1)!, row.Text(2)!, row.Text(3)!, row.Text(4), row.Time(5)!.Value, row.Whole(6)!.Value + 1, row.Whole(7) == 1,
            row.Text(8)!, row.Text(9)!, row.Text(10)!, row.Text(11), row.Text(12)!, row.Time(13)!.Value, Members.Of(new RawJson(row.Text(14)!).Parse()))).SingleOrDefault();
}
