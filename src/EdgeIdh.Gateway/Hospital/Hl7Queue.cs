using EdgeIdh.Contracts;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>A queued message that one gateway has claimed, with all that goes into its text.</summary>
/// <param name="Message">Its tries include this one.</param>
internal sealed record ClaimedMessage(HospitalMessage Message, StoredSession Session, OruContent Content);

/// <summary>
/// The waiting messages of this gateway's units. A claim lapses by itself, so any number of gateways can share them,
/// and any may die.
/// </summary>
internal sealed class Hl7Queue(GatewaySettings settings, Database database, TimeProvider time)
{
    /// <summary>A few, since some receivers answer a passing fault of their own as an error in the message.</summary>
    public const int TriesBeforeParking = 4;

    private const int MostShown = 100;

    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(15);

    /// <summary>Why the receiver could not be reached at the last try, or null.</summary>
    public string? Failure { get; set; }

    public Task<(long Waiting, bool AnyDue)> CountAsync(CancellationToken cancellation) =>
        database.ReadAsync(Count, cancellation);

    public Task<Hl7State> StateAsync(CancellationToken cancellation) => database.ReadAsync(State, cancellation);

    /// <returns>Null if none is due.</returns>
    public Task<ClaimedMessage?> ClaimAsync(TimeSpan lasts, CancellationToken cancellation) =>
        database.WriteAsync(db => Claim(db, time.GetUtcNow() + lasts), cancellation);

    public Task AcceptedAsync(HospitalMessage message) =>
        database.WriteAsync(db => HospitalTable.MarkAccepted(db, message.Id, time.GetUtcNow()));

    /// <returns>Whether it is now parked.</returns>
    public async Task<bool> RefusedAsync(HospitalMessage message, Acknowledgement answer)
    {
        bool parks = answer.FaultsContent && message.Tries >= TriesBeforeParking;
        await database.WriteAsync(db => Fail(db, message with { Failure = answer.Refusal, IsParked = parks }));
        return parks;
    }

    public Task UnansweredAsync(HospitalMessage message, string failure) =>
        database.WriteAsync(db => Fail(db, message with { Failure = failure, IsInDoubt = true }));

    /// <summary>Gives a parked message another try.</summary>
    /// <exception cref="NotFoundException">None with that id is parked.</exception>
    public async Task SendAgainAsync(string controlId, CancellationToken cancellation)
    {
        if (!await database.WriteAsync(db => HospitalTable.TryUnpark(db, settings.Units, controlId), cancellation))
            throw new NotFoundException("parked message with that control id");
    }

    private static WaitingMessage ViewOf(HospitalMessage message, ChairId chair, string session) => new(
        message.ControlId,
        chair.Unit,
        chair.Chair,
        session,
        message.Event.Seq,
        message.Queued,
        message.Tries,
        message.Failure,
        message.IsParked);

    private static StoredEvent? FindEvent(Connection db, HospitalMessage message) => message.Event.IsAmendment
        ? TreatmentTable.Amendments(db, message.SessionId).Find(amendment => amendment.Key == message.Event)
        : MessageTable.Find(db, message.SessionId, message.Event)?.DecodeEvent();

    private (long Waiting, bool AnyDue) Count(Connection db)
    {
        long waiting = HospitalTable.CountWaiting(db, settings.Units);
        return (waiting, waiting > 0 && NextDue(db) is not null);
    }

    private Hl7State State(Connection db) => new(
        settings.Hl7?.Name,
        Failure,
        HospitalTable.CountWaiting(db, settings.Units),
        HospitalTable.CountParked(db, settings.Units),
        HospitalTable.Waiting(db, settings.Units, MostShown)
            .ConvertAll(each => ViewOf(each.Message, each.Chair, each.Session)));

    private HospitalMessage? NextDue(Connection db)
    {
        DateTimeOffset now = time.GetUtcNow();
        return HospitalTable.NextDue(db, settings.Units, now, tooLate: now + 2 * LongestWait);
    }

    private ClaimedMessage? Claim(Connection db, DateTimeOffset until)
    {
        while (NextDue(db) is { } due)
        {
            if (!HospitalTable.TryClaim(db, due, until))
                continue;

            HospitalMessage claimed = due with { Tries = due.Tries + 1 };
            StoredSession session = SessionTable.Find(db, due.SessionId)!;
            if (FindEvent(db, due) is { } reported && OruContent.Of(reported, due.Result, session) is { } content)
                return new ClaimedMessage(claimed, session, content);

            // An earlier release queued it, by looser rules.
            Fail(db, claimed with { Failure = "its event cannot be read", IsParked = true });
        }

        return null;
    }

    private bool Fail(Connection db, HospitalMessage message)
    {
        double waitS = Math.Min(Math.Pow(2, message.Tries - 1), LongestWait.TotalSeconds);
        bool isOurs = HospitalTable.TryMarkFailed(db, message, due: time.GetUtcNow().AddSeconds(waitS));

        // If it was taken back while it was on its way, and it never arrived, neither message is needed.
        if (isOurs && !message.IsInDoubt && !message.IsRetraction)
            HospitalTable.DeleteIfRetracted(db, message.Id);
        return isOurs;
    }
}
