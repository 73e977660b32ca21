using System.Security.Cryptography;
using EdgeIdh.Contracts.Events;
using EdgeIdh.Gateway.Common;
using EdgeIdh.Gateway.Settings;
using EdgeIdh.Gateway.Store;
using EdgeIdh.Reports.Clinical;

namespace EdgeIdh.Gateway.Hospital;

/// <summary>
/// Queues whatever makes the hospital's record agree with the store. It compares the two, and does not just pass each
/// event on, since events come in any order, a reading can be withdrawn, and a session can turn out to be another patient's.
/// </summary>
internal sealed class Hl7Feeder(GatewaySettings settings, TimeProvider time) : IStoreFollower
{
    // A session's start says whose it is and whether it is real, so what overtook it waits a little for it.
    private static readonly TimeSpan WaitForStart = TimeSpan.FromMinutes(1);

    public void EventStored(Connection db, SessionKey session, SessionMessage message)
    {
        if (message.Content.Event is PatientRestated or SessionStarted)
            PatientNamed(db, session.Id);
        else if (message.Content.Event is CuffJudged or AlarmChanged)
            Review(db, session.Id, fromSeq: message.Content.Seq);
    }

    public void SessionCompleted(Connection db, SessionKey session)
    {
    }

    /// <summary>Call it in the transaction that gives a session its code, or another.</summary>
    public void PatientNamed(Connection db, long sessionId)
    {
        db.Execute($"update hospital_messages set due_ms = 0 where session_id = {sessionId} and tries = 0");
        Review(db, sessionId, fromSeq: 0);
    }

    private void Review(Connection db, long sessionId, long fromSeq)
    {
        if (settings.Hl7 is null)
            return;

        (string? patientCode, bool hasStart) = db.Query(
            $"select patient_code, (select seq from messages where session_id = {sessionId} and seq = 1) from sessions where id = {sessionId}",
            row => (row.Text(0), row.Whole(1) is not null)).Single();
        DateTimeOffset now = time.GetUtcNow(), due = hasStart ? DateTimeOffset.UnixEpoch : now + WaitForStart;
        void Queue(Result result, string? code, string status) => db.Execute($"""
            insert into hospital_messages (session_id, seq, result, patient_code, status, control_id, queued_ms, due_ms)
            values ({sessionId}, {result.Seq}, {result.Name}, {code}, {status}, {RandomNumberGenerator.GetHexString(Oru.IdChars)}, {now}, {due})
            """);

        foreach (Result result in Results(db, sessionId, fromSeq))
        {
            bool isFiled = false;
            foreach ((long id, string? code) in Standing(db, sessionId, result.Name))
            {
                // What is known to be wrong is not sent at all, if it can still be stopped.
                if (result.Holds && code == patientCode)
                    isFiled = true;
                else if (db.Execute($"delete from hospital_messages where id = {id} and sent_ms is null and in_doubt = 0") == 0)
                    Queue(result, code, Oru.Wrong);
            }

            if (result.Holds && !isFiled)
                Queue(result, patientCode, Oru.Final);
        }
    }

    /// <summary>The latest word on each reading and alarm that any event from a number on speaks of.</summary>
    private static List<Result> Results(Connection db, long sessionId, long fromSeq) =>
    [
        .. db.Query(
            $"select seq, type, payload from messages where session_id = {sessionId} and type <> 'features' and type in ('cuff', 'alarm') and seq >= {fromSeq} order by seq",
            row => ResultOf(row.Whole(0)!.Value, row.Text(1)!, Members.Of(new RawJson(row.Text(2)!).Parse())))
        .OfType<Result>().GroupBy(result => result.Name, (_, words) => words.Last()),
    ];

    private static Result? ResultOf(long seq, string type, Members members) =>
        type == "cuff" ? CuffFact.Of(members) is { } reading ? new Result($"cuff {reading.Number}", seq, !reading.IsWithdrawn) : null
        : AlarmFact.Of(members) is null ? null : new Result($"alarm {seq}", seq, Holds: true);

    /// <summary>The patients under whom a result has been queued, and not taken back.</summary>
    private static IEnumerable<(long Id, string? PatientCode)> Standing(Connection db, long sessionId, string result) => db.Query(
            $"select id, patient_code, status from hospital_messages where session_id = {sessionId} and result = {result} order by id",
            row => (Id: row.Whole(0)!.Value, PatientCode: row.Text(1), Status: row.Text(2)))
        .GroupBy(row => row.PatientCode, (_, rows) => rows.Last()).Where(row => row.Status == Oru.Final).Select(row => (row.Id, row.PatientCode));

    private sealed record Result(string Name, long Seq, bool Holds);
}
