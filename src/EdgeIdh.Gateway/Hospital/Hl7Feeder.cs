using System.Security.Cryptography;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>
/// Queues whatever makes the hospital's record agree with the store. It compares the two, and does not just pass each
/// event on, since events come in any order, a reading can be withdrawn, and a session can turn out to be another's.
/// </summary>
internal sealed class Hl7Feeder(GatewaySettings settings, TimeProvider time) : IStoreFollower
{
    // A session's start says whose it is and whether it is real, so what overtook it waits a little for it.
    private static readonly TimeSpan WaitForStart = TimeSpan.FromMinutes(1);

    public void EventsStored(Connection db, StoredSession session, IReadOnlyList<StoredEvent> events)
    {
        if (events.Any(each => each.Event is PatientRestated or SessionStarted))
            PatientNamed(db, session.Id);
        else if (events.Any(each => SessionResults.AreChangedBy(each.Event)))
            Reconcile(db, session.Id);
    }

    /// <summary>Call it in the transaction that gives a session its code, or another.</summary>
    public void PatientNamed(Connection db, long sessionId)
    {
        HospitalTable.MakeUntriedDue(db, sessionId);
        Reconcile(db, sessionId);
    }

    /// <summary>Call it in the transaction that changes any of a session's results.</summary>
    public void Reconcile(Connection db, long sessionId)
    {
        if (settings.Hl7 is not { } hl7)
            return;

        // Read afresh, for the code that another follower has just given it.
        StoredSession session = SessionTable.Find(db, sessionId)!;
        ILookup<string, HospitalMessage> filed = Filed(db, sessionId);
        foreach (SessionResult result in SessionResults.Of(db, sessionId))
            Reconcile(db, session, result, filed[result.Name], IsWanted(result, session, hl7));
    }

    /// <summary>The messages that have been queued, and not taken back, by the name of their result.</summary>
    private static ILookup<string, HospitalMessage> Filed(Connection db, long sessionId) => HospitalTable
        .OfSession(db, sessionId)
        .GroupBy(message => (message.Result, message.PatientCode), (_, messages) => messages.Last())
        .Where(message => !message.IsRetraction)
        .ToLookup(message => message.Result);

    private static bool IsWanted(SessionResult result, StoredSession session, Hl7Settings hl7)
    {
        bool isSessionWanted = SourceKinds.IsReal(session.SourceKind) || hl7.Send.Contains(Hl7Content.Simulated);
        return isSessionWanted && hl7.Send.Contains(result.Kind);
    }

    private void Reconcile(
        Connection db, StoredSession session, SessionResult result, IEnumerable<HospitalMessage> filed, bool isWanted)
    {
        bool isFiled = false;
        foreach (HospitalMessage message in filed)
        {
            bool isRight = result.Stands && message.PatientCode == session.PatientCode
                && result.Events.Contains(message.Event);
            isFiled |= isRight;
            if (isRight && isWanted)
                continue;

            // What is wrong or unwanted is not sent at all, if it can still be stopped.
            bool isStopped = HospitalTable.TryDeleteUnsent(db, message.Id);
            if (!isRight && !isStopped)
                Queue(db, session, message.Event, result.Name, message.PatientCode, isRetraction: true);
        }

        if (result.Stands && isWanted && !isFiled)
            Queue(db, session, result.Events[^1], result.Name, session.PatientCode, isRetraction: false);
    }

    private void Queue(
        Connection db, StoredSession session, MessageKey about, string result, string? code, bool isRetraction)
    {
        DateTimeOffset now = time.GetUtcNow();
        string controlId = RandomNumberGenerator.GetHexString(OruMessage.IdChars);
        var message = new HospitalMessage(session.Id, about, result, code, isRetraction, controlId, now);
        bool hasStart = session.StoredSeq > 0;
        HospitalTable.Add(db, message, due: hasStart ? DateTimeOffset.UnixEpoch : now + WaitForStart);
    }
}
